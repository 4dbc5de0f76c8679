package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/base/strictjson"
)

// maxLabel bounds the characters of a label, so that it fits a legend.
const maxLabel = 80

// panelPlan is a panel as the file gives it.
type panelPlan struct {
	Setting
	m, p []int
}

// seriesPlan is a series as the file gives it.
type seriesPlan struct {
	kind    string
	methods []Method
	trials  int
	m, p    []int // nil: the panel's
}

func (f *File) readGrid(panels, series []json.RawMessage, trials int) error {
	for i, text := range panels {
		o := strictjson.OpenPart(text, fmt.Sprintf("panels[%d]", i))
		f.panels = append(f.panels, f.readPanel(o))
		if err := o.Close(); err != nil {
			return err
		}
	}
	for i, text := range series {
		o := strictjson.OpenPart(text, fmt.Sprintf("series[%d]", i))
		f.series = append(f.series, f.readSeries(o, trials))
		if err := o.Close(); err != nil {
			return err
		}
	}
	return f.checkSize()
}

// leaveToAxis refuses the key of an object that would set the same key of the spec as the axis does.
func (f *File) leaveToAxis(o *strictjson.Object, key, specKey string) {
	o.Require(specKey != f.axisKey || !o.Has(key), key, "left out, since the axis sets it")
}

func (f *File) readPanel(o *strictjson.Object) panelPlan {
	f.leaveToAxis(o, "shape", "shape")
	f.leaveToAxis(o, "rank", "rank")
	panel := f.shared.panelPlan
	panel.Shape = firstGiven(o.Counts("shape", limits.MaxSize), panel.Shape)
	order := len(panel.Shape)
	if f.axisKey == "shape" {
		panel.Order = int(strictjson.OrZero(o.Whole("order", limits.MinOrder, limits.MaxOrder)))
		o.Require(panel.Order > 0, "order", "given: the number of modes, each of which gets the axis's size")
	} else if f.version == 1 || order > 0 {
		o.Require(order >= limits.MinOrder && order <= limits.MaxOrder, "shape",
			fmt.Sprintf("a list of %d to %d sizes", limits.MinOrder, limits.MaxOrder))
	}
	panel.Rank = firstGiven(o.Counts("rank", limits.MaxSize), panel.Rank)
	if len(panel.Rank) == 1 && order > 0 {
		panel.Rank = f.spreadRank(o, panel.Rank[0], panel.Shape)
	}
	leftToPlanner := f.version > 1 && (order == 0 || panel.Rank == nil)
	o.Require(len(panel.Rank) == order || leftToPlanner, "rank", "one number, or one for each mode")
	panel.Ensemble = cmp.Or(o.Choice("ensemble", ensembles...), panel.Ensemble, ensembles[0])
	m, p := f.readRows(o)
	panel.m, panel.p = firstGiven(m, panel.m), firstGiven(p, panel.p)
	o.Require(panel.p != nil || f.version > 1, "p", "given: the numbers of measurements to try")
	return panel
}

// spreadRank gives a single number to every mode, by the rule of a spec. Version 1 lowers even one that exceeds them all.
func (f *File) spreadRank(o *strictjson.Object, rank int, shape []int) (spread []int) {
	for _, size := range shape {
		spread = append(spread, min(rank, size))
	}
	o.Require(rank <= slices.Max(shape) || f.version == 1, "rank", fmt.Sprintf("at most %d, the size of the largest mode", slices.Max(shape)))
	if rank > slices.Min(shape) {
		f.Notes = append(f.Notes, fault.Notef(codeRankLowered, fault.Details{"rank": spread},
			"A mode's rank is at most its size, so rank %d on shape %s is %s.", rank, limits.List(shape), limits.List(spread)))
	}
	return spread
}

func (f *File) readRows(o *strictjson.Object) (m, p []int) {
	f.leaveToAxis(o, "m", "operator.m")
	f.leaveToAxis(o, "p", "operator.p")
	return distinct(o.Counts("m", limits.MaxMeasurements)), distinct(o.Counts("p", limits.MaxMeasurements))
}

func (f *File) readSeries(o *strictjson.Object, trials int) seriesPlan {
	series := seriesPlan{kind: cmp.Or(o.Choice("kind", kinds...), f.shared.kind, kinds[0])}
	o.Require(series.kind != catalogue.OneStage || f.version > 1, "kind", `another, unless "version" is 2`)
	var names []string
	want := "a list of one or more of " + strings.Join(methods, ", ")
	o.Take("methods", &names, want)
	unknown := slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(methods, name) })
	o.Require(len(names) > 0 && !unknown, "methods", want)
	series.trials = cmp.Or(o.Count("trials", limits.MaxSweepTrials), trials)
	series.m, series.p = f.readRows(o)
	o.Require(series.m == nil || hasM(series.kind), "m", "left out, since only a modewise operator has an m")
	o.Require(series.p == nil || series.kind != catalogue.OneStage, "p", "left out, since m decides it for a one-stage operator")

	var method Method
	wantLabel := fmt.Sprintf("text on one line, of up to %d characters", maxLabel)
	o.Take("label", &method.Label, wantLabel)
	o.Require(isLabel(method.Label), "label", wantLabel)
	o.Take("spec", &method.Keys, wantObject)
	f.needVersion2(o, "label", "spec")
	foreign := method.Keys.foreign()
	o.Require(foreign == "", "spec", "made of solver keys, such as stepScale or weights, and "+foreign+" is none")
	for _, name := range names {
		series.methods = append(series.methods, Method{name, method.Label, method.Keys.usedBy(name)})
	}
	return series
}

func isLabel(text string) bool {
	return utf8.RuneCountInString(text) <= maxLabel && !strings.ContainsFunc(text, unicode.IsControl)
}

// firstGiven returns the first list that is not nil.
func firstGiven(lists ...[]int) []int {
	for _, list := range lists {
		if list != nil {
			return list
		}
	}
	return nil
}

// rows returns the values of m and p at which the series runs on a panel. A 0 leaves one to the spec.
func (s seriesPlan) rows(panel panelPlan) (m, p []int) {
	m, p = []int{0}, []int{0}
	if hasM(s.kind) {
		m = firstGiven(s.m, panel.m, m)
	}
	if s.kind != catalogue.OneStage {
		p = firstGiven(s.p, panel.p, p)
	}
	return m, p
}

// checkSize counts in floating point, where nothing overflows, and before the grid is expanded.
func (f *File) checkSize() error {
	var points, solves float64
	for i, panel := range f.panels {
		for _, series := range f.series {
			m, p := series.rows(panel)
			if f.version == 1 && series.kind == catalogue.TwoStage && m[0] == 0 {
				return refuse(fmt.Sprintf("panels[%d].m", i), "must be given: the rows of the first stage, one number or a list")
			}
			added := float64(len(m)) * float64(len(p)) * float64(max(len(f.values), 1)) * float64(len(series.methods))
			points += added
			solves += added * float64(series.trials)
			if points > limits.MaxSweepPoints {
				return tooLarge("the sweep has over %d points (panels × m × p × axis values × methods); split it into several", limits.MaxSweepPoints)
			}
			if f.firstSeed+int64(series.trials)-1 > limits.MaxSeed {
				return refuse("spec.seed", fmt.Sprintf("must be lower: each trial adds 1 to it, and a seed is at most %d", int64(limits.MaxSeed)))
			}
		}
	}
	if solves > limits.MaxSweepTrials {
		return tooLarge("the sweep has %.0f runs, and the limit is %d; lower trials, or split it into several", solves, limits.MaxSweepTrials)
	}
	return nil
}

// Methods lists those of all series, in the file's order.
func (f *File) Methods() (all []Method) {
	for _, series := range f.series {
		all = append(all, series.methods...)
	}
	return all
}
