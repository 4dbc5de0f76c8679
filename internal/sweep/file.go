// Package sweep describes experiments over many runs: the sweep file, the
// trials that it stands for, the results format and its summary. It solves
// nothing itself; package experiment does that.
package sweep

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/strictjson"
)

// version is that of the sweep file and of the results.
const version = 1

// The paper's protocol.
const (
	defaultTrials        = 20
	defaultTargetError   = 1e-2
	defaultMaxIterations = 1000
)

// TwoStage is the one kind of operator in a sweep that has an m.
const TwoStage = "two-stage"

// The choices, in the order of legends. The first of each is the default.
var (
	ensembles = []string{"sors", "gaussian", "rademacher"}
	kinds     = []string{TwoStage, "vectorized", "entries"}
	methods   = []string{"weighted-rgd", "rgd", "tiht", "cg", "auto"}
)

// File is a sweep file: every series is run on every panel.
type File struct {
	Title    string
	Protocol Protocol
	// Text is the file on one line.
	Text json.RawMessage

	firstSeed int64
	panels    []panelPlan
	series    []seriesPlan
}

// Setting is what the trials of one panel of a figure have in common.
type Setting struct {
	Shape    []int  `json:"shape"`
	Rank     []int  `json:"rank"`
	Ensemble string `json:"ensemble"`
}

type panelPlan struct {
	Setting
	m, p []int
}

type seriesPlan struct {
	kind    string
	methods []string
	trials  int
	m, p    []int // nil: the panel's
}

var byteOrderMark = []byte("\uFEFF")

// Parse reads a sweep file. It checks the file's own keys and its size;
// whether each run is possible is for the planner to say.
func Parse(text []byte) (*File, error) {
	text = bytes.TrimPrefix(text, byteOrderMark)
	var (
		file           File
		stated         int
		panels, series []json.RawMessage
		spec           = json.RawMessage("{}")
	)
	o := strictjson.Open(text, "a sweep file")
	if o.Take("version", &stated, "1") && stated > version {
		return nil, fmt.Errorf("this sweep file has version %d, and needs a newer Modewise", stated)
	}
	o.Require(stated == version, "version", "1")
	o.Take("title", &file.Title, "text")
	trials := o.Count("trials", limits.MaxSweepTrials)
	if trials == 0 {
		trials = defaultTrials
	}
	file.Protocol.CurveSeconds = strictjson.OrZero(o.Positive("curveSeconds"))
	o.Take("spec", &spec, "a JSON object, {…}")
	const wantPanels = `a list such as [{"shape": [10, 10, 10, 10], "rank": 2, "m": 50, "p": [200, 400]}]`
	const wantSeries = `a list such as [{"kind": "two-stage", "methods": ["weighted-rgd", "rgd"]}]`
	o.Take("panels", &panels, wantPanels)
	o.Require(len(panels) > 0, "panels", wantPanels)
	o.Take("series", &series, wantSeries)
	o.Require(len(series) > 0, "series", wantSeries)
	if err := o.Close(); err != nil {
		return nil, err
	}
	if err := file.readSpec(spec); err != nil {
		return nil, err
	}
	if err := file.readGrid(panels, series, trials); err != nil {
		return nil, err
	}
	var line bytes.Buffer
	if err := json.Compact(&line, text); err != nil {
		return nil, err
	}
	file.Text = line.Bytes()
	return &file, nil
}

func (f *File) readGrid(panels, series []json.RawMessage, trials int) error {
	for i, text := range panels {
		panel, err := readPanel(strictjson.OpenPart(text, fmt.Sprintf("panels[%d]", i)))
		if err != nil {
			return err
		}
		f.panels = append(f.panels, panel)
	}
	for i, text := range series {
		plan, err := readSeries(strictjson.OpenPart(text, fmt.Sprintf("series[%d]", i)), trials)
		if err != nil {
			return err
		}
		f.series = append(f.series, plan)
	}
	return f.checkSize()
}

func readPanel(o *strictjson.Object) (panelPlan, error) {
	var panel panelPlan
	panel.Shape = o.Counts("shape", limits.MaxSize)
	order := len(panel.Shape)
	o.Require(order >= limits.MinOrder && order <= limits.MaxOrder, "shape",
		fmt.Sprintf("a list of %d to %d sizes", limits.MinOrder, limits.MaxOrder))
	panel.Rank = o.Counts("rank", limits.MaxSize)
	if len(panel.Rank) == 1 {
		rank := panel.Rank[0]
		panel.Rank = nil
		for _, size := range panel.Shape {
			panel.Rank = append(panel.Rank, min(rank, size))
		}
	}
	o.Require(len(panel.Rank) == order, "rank", "one number, or one for each mode")
	panel.Ensemble = cmp.Or(o.Choice("ensemble", ensembles...), ensembles[0])
	panel.m = distinct(o.Counts("m", limits.MaxMeasurements))
	panel.p = distinct(o.Counts("p", limits.MaxMeasurements))
	o.Require(panel.p != nil, "p", "given: the numbers of measurements to try")
	return panel, o.Close()
}

func readSeries(o *strictjson.Object, trials int) (seriesPlan, error) {
	series := seriesPlan{kind: cmp.Or(o.Choice("kind", kinds...), kinds[0]), trials: trials}
	want := "a list of one or more of " + strings.Join(methods, ", ")
	o.Take("methods", &series.methods, want)
	unknown := slices.ContainsFunc(series.methods, func(name string) bool { return !slices.Contains(methods, name) })
	o.Require(len(series.methods) > 0 && !unknown, "methods", want)
	if own := o.Count("trials", limits.MaxSweepTrials); own != 0 {
		series.trials = own
	}
	series.m = distinct(o.Counts("m", limits.MaxMeasurements))
	o.Require(series.m == nil || series.kind == TwoStage, "m", "left out, since only a two-stage operator has an m")
	series.p = distinct(o.Counts("p", limits.MaxMeasurements))
	return series, o.Close()
}

func distinct(values []int) []int {
	slices.Sort(values)
	return slices.Compact(values)
}

// axes returns the values of m and p at which the series runs on a panel.
func (s seriesPlan) axes(panel panelPlan) (m, p []int) {
	m, p = panel.m, panel.p
	if s.m != nil {
		m = s.m
	}
	if s.kind != TwoStage {
		m = []int{0}
	}
	if s.p != nil {
		p = s.p
	}
	return m, p
}

// checkSize counts in floating point, where nothing overflows, and before the grid is expanded.
func (f *File) checkSize() error {
	var points, solves float64
	for i, panel := range f.panels {
		for _, series := range f.series {
			m, p := series.axes(panel)
			if m == nil {
				return fmt.Errorf("panels[%d].m must be given: the rows of the first stage, one number or a list", i)
			}
			added := float64(len(m)) * float64(len(p)) * float64(len(series.methods))
			points += added
			solves += added * float64(series.trials)
			if points > limits.MaxSweepPoints {
				return fmt.Errorf("the sweep has over %d points (panels × m × p × methods); split it into several", limits.MaxSweepPoints)
			}
			if f.firstSeed+int64(series.trials)-1 > limits.MaxSeed {
				return fmt.Errorf("spec.seed must be lower: each trial adds 1 to it, and a seed is at most %d", int64(limits.MaxSeed))
			}
		}
	}
	if solves > limits.MaxSweepTrials {
		return fmt.Errorf("the sweep has %.0f runs, and the limit is %d; lower trials, or split it into several", solves, limits.MaxSweepTrials)
	}
	return nil
}
