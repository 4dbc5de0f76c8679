package fill

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/pkg/tensor"
)

// unfilled decides which gaps to fill, and returns the result as it stands before any is.
func (p *problem) unfilled(x *tensor.Dense, o Options) *Result {
	const listed = 1000
	r := &Result{Values: clone(x), Low: clone(x), High: clone(x)}
	report := &r.Report
	*report = Report{Left: []Left{}, Outliers: []Outlier{}, Weights: map[string]float64{}, Notes: []Note{}, VariablesMode: OneUnit}
	for v := range p.variableCount() {
		report.Variables = append(report.Variables, Variable{Name: p.nameOf(v, o), BaselineGuess: "mean", Trusted: true})
	}
	if p.variables != OneUnit {
		report.VariablesMode = p.modes[p.variables]
		if o.Variables == nil {
			report.note("variables-found", "Each of the %d variables is filled and judged in its own units.", p.variableCount())
		}
	}

	reasons := []struct {
		Left
		holds func(position int) bool
	}{
		{Left{Reason: "mask", Message: "A mask excludes them, or their cells hold text."}, func(i int) bool { return o.Leave != nil && o.Leave[p.sources[i]] }},
		{Left{Reason: "never-known", Message: "Their place has no known value at any time."}, p.neverKnown()},
		{Left{Reason: "no-data", Message: "Their row, column or variable has no known value, and no neighbour that is like it."}, p.inEmptySlice()},
		{Left{Reason: "max-gap", Message: fmt.Sprintf("They lie in runs of more than %d gaps.", o.MaxGap)}, p.inLongRun(o.MaxGap)},
	}
	p.wanted = make([]bool, len(p.sources))
gaps:
	for i, value := range p.raw.Data {
		if !math.IsNaN(value) || p.sources[i] < 0 {
			continue
		}
		variable := &report.Variables[p.variableAt(i)]
		report.Gaps++
		variable.Gaps++
		for j := range reasons {
			if reason := &reasons[j]; reason.holds(i) {
				if reason.Count++; reason.Count <= listed {
					reason.At = append(reason.At, indexOf(int(p.sources[i]), x.Shape))
				}
				continue gaps
			}
		}
		p.wanted[i] = true
		report.Filled++
		variable.Filled++
	}
	for _, reason := range reasons {
		if reason.Count > 0 {
			report.Left = append(report.Left, reason.Left)
		}
	}
	for v := range report.Variables {
		if variable := &report.Variables[v]; variable.Gaps > 0 && variable.Filled == 0 {
			variable.Trusted, variable.Warning = false, "None of its gaps was filled."
		}
	}
	return r
}

func (l *layout) nameOf(variable int, o Options) string {
	if l.variables == OneUnit {
		return cmp.Or(o.Name, "values")
	}
	if k := l.modes[l.variables]; k < len(o.Labels) && variable < len(o.Labels[k]) {
		return o.Labels[k][variable]
	}
	return fmt.Sprint("variable ", variable+1)
}

// neverKnown finds the cells of a grid that are missing at every time, as land is in a map of the sea.
func (p *problem) neverKnown() func(position int) bool {
	gridModes := 0
	for _, ordered := range p.ordered[:p.last()] {
		if ordered {
			gridModes++
		}
	}
	var empty []bool
	for values := range slices.Chunk(p.raw.Data, p.times()) {
		empty = append(empty, p.timed && gridModes >= 2 && !slices.ContainsFunc(values, isFinite))
	}
	return func(i int) bool { return empty[i/p.times()] }
}

// inEmptySlice finds the slices with no known value, in the modes that have neither an order nor a cycle.
func (p *problem) inEmptySlice() func(position int) bool {
	empty := series.InEmptySlice(p.raw, func(k int) bool {
		// The columns beside a table's times are things of their own, even where neighbours are alike.
		apart := k == p.variables || p.timed && len(p.shape) == 2 && k == 0 || !slices.ContainsFunc(p.raw.Data, isFinite)
		return apart || !p.ordered[k] && series.Period(levelled(p.raw, p.variables), k) == 0
	})
	return func(i int) bool { return empty[i] }
}

func (p *problem) inLongRun(longest int) func(position int) bool {
	long := make([]bool, len(p.raw.Data))
	for start := 0; longest > 0 && start < len(long); start += p.times() {
		for first, end := range series.Runs(p.raw.Data[start : start+p.times()-p.padding]) {
			for i := first; i < end; i++ {
				long[start+i] = end-first > longest
			}
		}
	}
	return func(i int) bool { return long[i] }
}
