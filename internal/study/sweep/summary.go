package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
)

// Summary is what a figure draws. It does not depend on the order of the outcomes.
type Summary struct {
	Protocol
	// Recovery says in words when a run has recovered the tensor.
	Recovery string `json:"recovery"`
	// Title, Data, Sweep, Trials and Missing describe the sweep of the last header.
	Title  string          `json:"title"`
	Data   string          `json:"data"`
	Sweep  json.RawMessage `json:"sweep"`
	Trials int             `json:"trials"`
	// Missing counts the trials still to run.
	Missing int      `json:"missing"`
	Headers []Header `json:"headers"`
	Panels  []*Panel `json:"panels"`
}

// Panel holds the results for one setting.
type Panel struct {
	Setting
	// X holds the values of the axis that are planned or measured, and M and P those that tell series apart. All ascend.
	X      []float64 `json:"x"`
	M      []int     `json:"m"`
	P      []int     `json:"p"`
	Series []*Series `json:"series"`
}

// Series is one method on one kind of operator, along the axis.
type Series struct {
	Curve
	Points []*Point `json:"points"`
}

// Curve tells the series of a panel apart. M and P are 0 where they are left to the spec, or vary along the axis.
type Curve struct {
	Kind string `json:"kind"`
	M    int    `json:"m,omitempty"`
	P    int    `json:"p,omitempty"`
	Method
}

// Summarize aggregates all outcomes read so far.
func (r *Results) Summarize() (*Summary, error) {
	file := r.latest
	if file == nil {
		return nil, fault.Errorf(codeNotResults, nil, "the results are empty")
	}
	summary := &Summary{
		Protocol: file.Protocol, Title: file.Title, Data: file.Data, Sweep: file.Text,
		Trials: file.Count(), Missing: file.Count() - r.finished(), Headers: r.headers, Panels: r.panels(),
	}
	for _, panel := range summary.Panels {
		panel.X, panel.M, panel.P = distinct(panel.X), distinct(panel.M), distinct(panel.P)
		for _, series := range panel.Series {
			for _, point := range series.Points {
				point.estimate()
			}
		}
	}
	summary.Recovery = summary.recovery()
	return summary, nil
}

// recovery names the target and the cap only where every point has the sweep's own.
func (s *Summary) recovery() string {
	target, most := "error "+Number(s.TargetError), fmt.Sprint(s.MaxIterations, " iterations")
	caveat := ""
	for _, panel := range s.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				if point.TargetError != s.TargetError {
					target = "the point's target error"
				}
				if point.estimated {
					caveat = " Where self-tuning saw every known entry, the error is its own estimate."
				}
				if point.MaxIterations != s.MaxIterations {
					most = "the point's cap on iterations"
				}
			}
		}
	}
	if s.ByVerdict {
		target = "a verdict of success"
	}
	return fmt.Sprintf("Recovered means %s within %s; a failure counts as that many.%s", target, most, caveat)
}

// place returns the curve that a problem lies on, and where. Along p, a problem
// without one lies at its number of measurements; so one-stage operators make one curve over all m.
func (p Protocol) place(problem Problem, method Method, measurements int) (curve Curve, x float64) {
	curve = Curve{Kind: problem.Kind, M: problem.M, Method: method}
	if p.Axis != "" {
		curve.P = problem.P
		return curve, *problem.Value
	}
	if problem.Kind == catalogue.OneStage {
		curve.M = 0
	}
	return curve, float64(cmp.Or(problem.P, measurements))
}

// placed is an outcome with its place in a figure.
type placed struct {
	*Outcome
	curve Curve
	x     float64
}

// panels sorts the outcomes into panels, which come in the order of the sweep files.
func (r *Results) panels() []*Panel {
	protocol := r.latest.Protocol
	var panels []*Panel
	bySetting, used := map[string]*Panel{}, map[*Panel]bool{}
	panelOf := func(setting Setting) *Panel {
		key := setting.String()
		if bySetting[key] == nil {
			bySetting[key] = &Panel{Setting: setting, X: []float64{}, M: []int{}, P: []int{}, Series: []*Series{}}
			panels = append(panels, bySetting[key])
		}
		return bySetting[key]
	}
	for _, header := range r.headers {
		for _, planned := range header.file.panels {
			panelOf(planned.Setting)
		}
	}
	for _, planned := range r.latest.cells {
		panel := panelOf(planned.problem.Setting)
		used[panel] = true
		curve, x := protocol.place(planned.problem, Method{}, 0)
		panel.span(curve, x, protocol)
	}
	runs := make([]placed, len(r.outcomes))
	for i := range runs {
		run := &runs[i]
		run.Outcome = &r.outcomes[i]
		run.curve, run.x = protocol.place(run.Problem, run.Method, run.Measurements)
	}
	slices.SortFunc(runs, r.drawingOrder())
	for _, run := range runs {
		panel := panelOf(run.Setting)
		used[panel] = true
		panel.add(run, protocol)
	}
	return slices.DeleteFunc(panels, func(panel *Panel) bool { return !used[panel] })
}

// span widens the panel's lists to hold a place. Along p, an x of 0 is not known yet.
func (p *Panel) span(curve Curve, x float64, protocol Protocol) {
	if x != 0 || protocol.Axis != "" {
		p.X = append(p.X, x)
	}
	if curve.M > 0 {
		p.M = append(p.M, curve.M)
	}
	if curve.P > 0 {
		p.P = append(p.P, curve.P)
	}
}

// drawingOrder puts the methods that are not plain in the order of the latest file's series.
func (r *Results) drawingOrder() func(a, b placed) int {
	listed := map[Method]int{}
	for i, series := range slices.Backward(r.latest.series) {
		for _, method := range series.methods {
			listed[method] = i
		}
	}
	byMethod := func(a, b Method) int {
		if a == b {
			return 0
		}
		return cmp.Or(
			cmp.Compare(a.place(), b.place()), cmp.Compare(listed[a], listed[b]),
			cmp.Compare(slices.Index(methods, a.Name), slices.Index(methods, b.Name)),
			cmp.Compare(a.Label, b.Label), cmp.Compare(a.Keys, b.Keys),
		)
	}
	return func(a, b placed) int {
		return cmp.Or(
			slices.Compare(a.Shape, b.Shape), cmp.Compare(a.Order, b.Order), slices.Compare(a.Rank, b.Rank), cmp.Compare(a.Ensemble, b.Ensemble),
			cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind)),
			cmp.Compare(a.curve.M, b.curve.M), cmp.Compare(a.curve.P, b.curve.P), byMethod(a.Method, b.Method),
			cmp.Compare(a.x, b.x), cmp.Compare(a.M, b.M), cmp.Compare(a.P, b.P), cmp.Compare(a.Seed, b.Seed),
		)
	}
}

// add takes runs in drawing order, so each belongs to the last series and point or begins new ones.
func (p *Panel) add(run placed, protocol Protocol) {
	if n := len(p.Series); n == 0 || p.Series[n-1].Curve != run.curve {
		p.Series = append(p.Series, &Series{Curve: run.curve})
	}
	series := p.Series[len(p.Series)-1]
	if n := len(series.Points); n == 0 || !series.Points[n-1].holds(run) {
		p.span(run.curve, run.x, protocol)
		series.Points = append(series.Points, newPoint(run, protocol))
	}
	point := series.Points[len(series.Points)-1]
	point.Runs = append(point.Runs, SeededRun{run.Seed, run.Run})
}

// Heading names a panel, with the sweep's data.
func (s *Summary) Heading(panel *Panel) string {
	words := panel.words(len(panel.Series) == 0 || slices.ContainsFunc(panel.Series, func(s *Series) bool { return s.Kind != catalogue.Entries }))
	if s.Data != "" {
		words = slices.Insert(words, 0, s.Data)
	}
	return strings.Join(words, ", ")
}

// Find returns a series of the panel, which has no points if it was not run.
func (p *Panel) Find(curve Curve) *Series {
	for _, series := range p.Series {
		if series.Curve == curve {
			return series
		}
	}
	return &Series{Curve: curve}
}

// At returns the point at a value of the axis, or nil.
func (s *Series) At(x float64) *Point {
	for _, point := range s.Points {
		if point.X == x {
			return point
		}
	}
	return nil
}
