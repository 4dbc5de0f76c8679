package sweep

import "github.com/modewise/modewise/internal/base/catalogue"

// The choices, in the order of legends.
var ensembles, kinds, methods = catalogue.Ensembles.Names(), catalogue.Kinds.Names(), catalogue.Methods.Names()

// axisKeys lists the numeric keys of a spec. The seed is the trials' to vary, and a number for weights changes nothing.
func axisKeys() (names []string) {
	for _, key := range catalogue.Keys {
		if key.Type != catalogue.Choice && key.Type != catalogue.Flag && key.Name != "seed" && key.Name != "weights" {
			names = append(names, key.Name)
		}
	}
	return names
}

func isSolverKey(name string) bool {
	return catalogue.KeyNamed(name).Solver && name != "method"
}

func hasM(kind string) bool {
	return catalogue.Kinds.Named(kind).Uses("operator.m")
}
