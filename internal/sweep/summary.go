package sweep

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"github.com/modewise/modewise/internal/stats"
)

// Summary is what a figure draws. It does not depend on the order of the outcomes.
type Summary struct {
	Protocol
	// Title, Sweep, Trials and Pending describe the sweep of the last header.
	Title  string          `json:"title"`
	Sweep  json.RawMessage `json:"sweep"`
	Trials int             `json:"trials"`
	// Pending holds the places, in File.Trials, of the trials still to run.
	Pending []int    `json:"pending"`
	Headers []Header `json:"headers"`
	Panels  []*Panel `json:"panels"`
}

// Panel holds the results for one setting.
type Panel struct {
	Setting
	// M and P hold the values that are planned or measured, ascending.
	M      []int     `json:"m"`
	P      []int     `json:"p"`
	Series []*Series `json:"series"`
}

// Series is one method on one kind of operator, against p.
type Series struct {
	Kind   string   `json:"kind"`
	M      int      `json:"m,omitempty"`
	Method string   `json:"method"`
	Points []*Point `json:"points"`
}

// Point sums up the trials of a series at one p.
type Point struct {
	P         int            `json:"p"`
	Recovered int            `json:"recovered"`
	Rate      stats.Estimate `json:"rate"`
	// Iterations is a mean in which a failure counts as MaxIterations, however early it was stopped.
	Iterations stats.Estimate `json:"iterations"`
	// Error is the geometric mean of the final errors that are finite, or nil if none is.
	Error *stats.Estimate `json:"error"`
	// Seconds is the median time to recovery of the runs that recovered, or nil if none did.
	Seconds *float64 `json:"seconds"`
	// Runs ascend by seed. Spec, with a run's seed put in, repeats that run.
	Runs []SeededRun     `json:"runs"`
	Spec json.RawMessage `json:"spec"`
}

// SeededRun is one trial of a point.
type SeededRun struct {
	Seed int64 `json:"seed"`
	Run
}

// Summarize aggregates all outcomes read so far.
func (r *Results) Summarize() (*Summary, error) {
	if r.latest == nil {
		return nil, errors.New("the results are empty")
	}
	trials := r.latest.Trials()
	summary := &Summary{
		Protocol: r.latest.Protocol, Title: r.latest.Title, Sweep: r.latest.Text,
		Trials: len(trials), Pending: []int{}, Headers: r.headers,
	}
	for index, trial := range trials {
		if !r.Finished(trial) {
			summary.Pending = append(summary.Pending, index)
		}
	}
	summary.Panels = r.panels()
	for _, panel := range summary.Panels {
		panel.M, panel.P = distinct(panel.M), distinct(panel.P)
		for _, series := range panel.Series {
			for _, point := range series.Points {
				point.estimate(summary.MaxIterations)
			}
		}
	}
	return summary, nil
}

// panels sorts the outcomes into panels, which come in the order of the sweep files.
func (r *Results) panels() []*Panel {
	var panels []*Panel
	bySetting := map[string]*Panel{}
	panelOf := func(setting Setting) *Panel {
		key := setting.String()
		if bySetting[key] == nil {
			bySetting[key] = &Panel{Setting: setting, M: []int{}, Series: []*Series{}}
			panels = append(panels, bySetting[key])
		}
		return bySetting[key]
	}
	for _, header := range r.headers {
		for _, planned := range header.file.panels {
			panelOf(planned.Setting)
		}
	}
	for _, planned := range r.latest.cells() {
		panelOf(planned.problem.Setting).span(planned.problem)
	}
	for _, outcome := range slices.SortedFunc(slices.Values(r.outcomes), inDrawingOrder) {
		panelOf(outcome.Setting).add(outcome, r.latest.Protocol)
	}
	return slices.DeleteFunc(panels, func(panel *Panel) bool { return panel.P == nil })
}

// span widens the panel's axes to hold a problem.
func (p *Panel) span(problem Problem) {
	p.P = append(p.P, problem.P)
	if problem.Kind == TwoStage {
		p.M = append(p.M, problem.M)
	}
}

func inDrawingOrder(a, b Outcome) int {
	return cmp.Or(
		slices.Compare(a.Shape, b.Shape), slices.Compare(a.Rank, b.Rank), cmp.Compare(a.Ensemble, b.Ensemble),
		cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind)),
		cmp.Compare(a.M, b.M),
		cmp.Compare(slices.Index(methods, a.Method), slices.Index(methods, b.Method)),
		cmp.Compare(a.P, b.P), cmp.Compare(a.Seed, b.Seed),
	)
}

// add takes outcomes in drawing order, so each belongs to the last series and point or begins new ones.
func (p *Panel) add(outcome Outcome, protocol Protocol) {
	if n := len(p.Series); n == 0 || !p.Series[n-1].is(outcome.Kind, outcome.M, outcome.Method) {
		p.Series = append(p.Series, &Series{Kind: outcome.Kind, M: outcome.M, Method: outcome.Method})
	}
	series := p.Series[len(p.Series)-1]
	if n := len(series.Points); n == 0 || series.Points[n-1].P != outcome.P {
		p.span(outcome.Problem)
		series.Points = append(series.Points, &Point{P: outcome.P, Spec: protocol.Spec(outcome.Problem, outcome.Method)})
	}
	point := series.Points[len(series.Points)-1]
	point.Runs = append(point.Runs, SeededRun{outcome.Seed, outcome.Run})
}

func (s *Series) is(kind string, m int, method string) bool {
	return s.Kind == kind && s.M == m && s.Method == method
}

// Find returns a series of the panel, which has no points if it was not run.
func (p *Panel) Find(kind string, m int, method string) *Series {
	for _, series := range p.Series {
		if series.is(kind, m, method) {
			return series
		}
	}
	return &Series{Kind: kind, M: m, Method: method}
}

// At returns the point at p, or nil.
func (s *Series) At(p int) *Point {
	for _, point := range s.Points {
		if point.P == p {
			return point
		}
	}
	return nil
}

// roundOff stands in for an error of exactly 0, which has no logarithm.
const roundOff = 1e-16

func (p *Point) estimate(maxIterations int) {
	var iterations, finalErrors, seconds []float64
	for _, run := range p.Runs {
		counted := maxIterations
		if run.Recovered {
			p.Recovered++
			counted = min(run.Iterations, maxIterations)
			seconds = append(seconds, run.Seconds)
		}
		iterations = append(iterations, float64(counted))
		if run.Error != nil {
			finalErrors = append(finalErrors, max(*run.Error, roundOff))
		}
	}
	p.Rate = stats.Proportion(p.Recovered, len(p.Runs))
	p.Iterations = stats.Mean(iterations)
	p.Iterations.Low, p.Iterations.High = max(p.Iterations.Low, 0), min(p.Iterations.High, float64(maxIterations))
	if finalErrors != nil {
		p.Error = new(stats.GeometricMean(finalErrors))
	}
	if seconds != nil {
		p.Seconds = new(stats.Median(seconds))
	}
}
