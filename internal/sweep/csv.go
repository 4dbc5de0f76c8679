package sweep

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/stats"
)

// CSV returns what the figure draws: a row for each point or, where the sweep
// kept curves, for each point of a curve. Every cell is a number or one of
// our own words, so none needs quoting or can run as a formula.
func (s *Summary) CSV() []byte {
	const seriesColumns = "shape,rank,ensemble,kind,m,method,p,"
	text := []byte(seriesColumns + "trials,recovered,rate,rate_low,rate_high," +
		"iterations,iterations_low,iterations_high,error,error_low,error_high,seconds\n")
	appendRows := appendEstimates
	if s.CurveSeconds > 0 {
		text, appendRows = []byte(seriesColumns+"seed,seconds,error\n"), appendCurves
	}
	for _, panel := range s.Panels {
		for _, series := range panel.Series {
			m := ""
			if series.Kind == TwoStage {
				m = strconv.Itoa(series.M)
			}
			for _, point := range series.Points {
				start := []string{join(panel.Shape, "x"), join(panel.Rank, "x"), panel.Ensemble, series.Kind, m, series.Method, strconv.Itoa(point.P)}
				text = appendRows(text, strings.Join(start, ","), point)
			}
		}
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
