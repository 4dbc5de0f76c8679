package array

import "github.com/modewise/modewise/internal/base/fault"

// Options are read options by the names that the JS API gives them.
type Options = map[string]any

// Choice is one answer to a question that a file raises. A question is an error with the detail "choices".
type Choice struct {
	Label   string   `json:"label"`
	Detail  string   `json:"detail"`
	Options Options  `json:"options"`
	Preview *Preview `json:"preview,omitempty"`
}

// Preview is the tensor that a choice gives: its shape, and a header row with its first entries.
type Preview struct {
	Shape []int      `json:"shape"`
	Rows  [][]string `json:"rows"`
}

// Offer adds to a note's details the words for a button, and the options to read the file again with.
func Offer(label string, options Options, details fault.Details) fault.Details {
	details["label"], details["options"] = label, options
	return details
}
