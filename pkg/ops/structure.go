package ops

// Structured is an operator that tells the solvers how it is built. They then work on a
// Tucker tensor's factors and never form the tensor, instead of calling Apply and Adjoint.
// No other method of an operator selects a fast path.
type Structured interface {
	Operator
	// Structure must describe the same map that Apply computes.
	Structure() Structure
}

// Structure describes an operator in one of three ways, or in none.
type Structure struct {
	// Modewise holds the matrices of a first stage, as [Modewise] takes them.
	// Then is what follows that stage, or nil.
	Modewise []Operator
	Then     Operator

	// Observed holds the ascending positions of the entries that are read, each times Scale.
	Observed []int
	Scale    float64

	// Signs and Kept are what [FromSORS] takes.
	Signs []float64
	Kept  []int
}

// StructureOf is the zero Structure unless the operator is [Structured].
func StructureOf(op Operator) Structure {
	if structured, ok := op.(Structured); ok {
		return structured.Structure()
	}
	return Structure{}
}
