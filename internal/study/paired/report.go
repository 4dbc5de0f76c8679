package paired

import (
	"cmp"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/study/sweep"
)

// Report sets every method of a sweep with one point against the first.
type Report struct {
	Trials      int          `json:"trials"`
	Baseline    string       `json:"baseline"`
	Comparisons []Comparison `json:"comparisons"`
	Method      string       `json:"method"`
}

// NewReport takes the methods in the order of the sweep's series.
func NewReport(summary *sweep.Summary) (*Report, error) {
	notOnePoint := fault.Errorf("bad-sweep", nil, "paired trials need the results of two or more methods on one problem")
	file, err := sweep.Parse(summary.Sweep)
	if err != nil {
		return nil, err
	}
	methods := file.Methods()
	if file.Cells() != 1 || len(summary.Panels) != 1 || len(methods) < 2 {
		return nil, notOnePoint
	}
	points := map[sweep.Method]*sweep.Point{}
	for _, series := range summary.Panels[0].Series {
		points[series.Method] = series.Points[0]
	}
	label := func(method sweep.Method) string { return cmp.Or(method.Label, method.String()) }
	report := &Report{Trials: summary.Trials - summary.Missing, Baseline: label(methods[0]), Method: Method}
	for _, method := range methods[1:] {
		point, baseline := points[method], points[methods[0]]
		if point == nil || baseline == nil {
			return nil, notOnePoint
		}
		report.Comparisons = append(report.Comparisons, Compare(label(method), report.Baseline, point, baseline))
	}
	return report, nil
}
