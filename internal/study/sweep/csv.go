package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/study/stats"
)

// CSV returns what the figure draws: a row for each point or, where the sweep kept curves,
// for each point of a curve. The axis, labels and solver keys have columns where there are any.
func (s *Summary) CSV() []byte {
	columns := []string{"shape", "rank", "ensemble", "kind", "m", "method", "p"}
	labelled := slices.ContainsFunc(s.Panels, func(panel *Panel) bool {
		return slices.ContainsFunc(panel.Series, func(series *Series) bool { return !series.IsPlain() })
	})
	if labelled {
		columns = append(columns, "label", "solver")
	}
	if s.Axis != "" {
		columns = append(columns, "axis", "value")
	}
	measures, appendRows := "trials,recovered,rate,rate_low,rate_high,iterations,iterations_low,iterations_high,error,error_low,error_high,seconds", appendEstimates
	if s.CurveSeconds > 0 {
		measures, appendRows = "seed,seconds,error", appendCurves
	}
	text := []byte(strings.Join(columns, ",") + "," + measures + "\n")
	for _, panel := range s.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				m := ""
				if point.M > 0 {
					m = strconv.Itoa(point.M)
				}
				start := []string{join(panel.Shape, "x"), join(panel.Rank, "x"), panel.Ensemble, series.Kind, m, series.Name, strconv.Itoa(point.P)}
				if labelled {
					start = append(start, textCell(series.Label), textCell(string(series.Keys)))
				}
				if s.Axis != "" {
					start = append(start, s.Axis, Number(point.X))
				}
				text = appendRows(text, strings.Join(start, ","), point)
			}
		}
	}
	return text
}

// textCell quotes a user's text, and keeps a spreadsheet from running it as a formula.
func textCell(text string) string {
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		text = "'" + text
	}
	if strings.ContainsAny(text, `,;"`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func appendEstimates(text []byte, start string, point *Point) []byte {
	text = fmt.Appendf(text, "%s,%d,%d,", start, len(point.Runs), point.Recovered)
	for _, estimate := range []*stats.Estimate{&point.Rate, &point.Iterations, point.Error} {
		if estimate == nil {
			text = append(text, ",,,"...)
		} else {
			text = fmt.Appendf(text, "%.6g,%.6g,%.6g,", estimate.Value, estimate.Low, estimate.High)
		}
	}
	if point.Seconds != nil {
		text = fmt.Appendf(text, "%.6g", *point.Seconds)
	}
	return append(text, '\n')
}

func appendCurves(text []byte, start string, point *Point) []byte {
	for _, run := range point.Runs {
		for _, at := range run.Curve {
			text = fmt.Appendf(text, "%s,%d,%.6g,%.6g\n", start, run.Seed, at[0], at[1])
		}
	}
	return text
}
