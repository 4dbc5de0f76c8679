package fill

import "github.com/modewise/modewise/pkg/tensor"

// Result is a tensor with its gaps filled.
type Result struct {
	// Values has the known entries as they were, and NaN only in the gaps that Report.Left lists.
	Values *tensor.Dense
	// Low and High bound a 90% interval for each fill. At a known entry both are its value.
	Low, High *tensor.Dense
	Report    Report
	// Validation is what the report's errors rest on.
	Validation Validation
}

// Validation lists known entries that were hidden and then filled, as a test.
type Validation struct {
	// Positions are indices into Values.Data, and Fills what those entries were filled with.
	Positions []int
	Fills     []float64
}

// Report says what was done, and how far to trust it.
type Report struct {
	Gaps   int `json:"gaps"`
	Filled int `json:"filled"`
	// Left lists the gaps that stay empty, by reason.
	Left []Left `json:"left"`
	// Outliers are known entries that were kept out of the fit. They are unchanged in Values.
	Outliers []Outlier `json:"outliers"`
	// Weights gives each guess's share in the fills, by its name. They sum to 1.
	Weights   map[string]float64 `json:"weights"`
	Variables []Variable         `json:"variables"`
	// VariablesMode is the mode whose slices are the variables, from 0, or OneUnit.
	VariablesMode int `json:"variablesMode"`
	// HeldOut is the number of known entries that were hidden as a test.
	HeldOut int `json:"heldOut"`
	// Notes say what was decided, in words for the user.
	Notes []Note `json:"notes"`
}

// Note is a message with a fixed code.
type Note struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Left is a group of gaps that stay empty for one reason.
type Left struct {
	// Reason is "mask", "max-gap", "never-known" or "no-data".
	Reason  string `json:"reason"`
	Message string `json:"message"`
	Count   int    `json:"count"`
	// At gives the indices of the first 1000 of them.
	At [][]int `json:"at"`
}

// Outlier is a known value far from what the others predict.
type Outlier struct {
	At       []int   `json:"at"`
	Value    float64 `json:"value"`
	Expected float64 `json:"expected"`
}

// Variable is the account of one variable, in its own units.
type Variable struct {
	Name   string `json:"name"`
	Gaps   int    `json:"gaps"`
	Filled int    `json:"filled"`
	// RMSE is the expected error of a fill, and Baseline that of the best plain guess. Both are nil if it could not be tested.
	RMSE     *float64 `json:"rmse"`
	Baseline *float64 `json:"baseline"`
	// BaselineGuess is "mean" or "lines".
	BaselineGuess string `json:"baselineGuess"`
	// Trusted is false where the fill could not be shown to predict the variable. Warning then says why.
	Trusted bool   `json:"trusted"`
	Warning string `json:"warning,omitempty"`
}
