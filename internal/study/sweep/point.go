package sweep

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/study/stats"
)

// Point sums up the trials of a series at one value of the axis.
type Point struct {
	X float64 `json:"x"`
	// M is the problem's, and P its number of measurements.
	M         int            `json:"m,omitempty"`
	P         int            `json:"p"`
	Recovered int            `json:"recovered"`
	Rate      stats.Estimate `json:"rate"`
	// TargetError and MaxIterations are those of its runs.
	TargetError   float64 `json:"targetError"`
	MaxIterations int     `json:"maxIterations"`
	// Iterations is a mean in which a failure counts as MaxIterations, however early it was stopped.
	Iterations stats.Estimate `json:"iterations"`
	// Error is the geometric mean of the final errors that are finite, or nil if none is.
	Error *stats.Estimate `json:"error"`
	// Seconds is the median time of the runs that recovered, or nil if none did.
	Seconds *float64 `json:"seconds"`
	// Runs ascend by seed. Spec, with a run's seed put in, repeats that run.
	Runs []SeededRun     `json:"runs"`
	Spec json.RawMessage `json:"spec"`
	// Example is the seed of a run that ended as most did, and clearly so.
	Example int64 `json:"example"`

	givenP int
	// estimated says that Error rests on estimates.
	estimated bool
}

// SeededRun is one trial of a point.
type SeededRun struct {
	Seed int64 `json:"seed"`
	Run
}

func newPoint(run placed, protocol Protocol) *Point {
	spec := protocol.specOf(run.Problem, run.Method)
	target, _ := spec["targetError"].(float64)
	most, _ := spec["maxIterations"].(float64)
	return &Point{
		X: run.x, M: run.M, P: cmp.Or(run.P, run.Measurements), givenP: run.P,
		TargetError: target, MaxIterations: int(min(max(most, 0), math.MaxInt32)), Spec: mustMarshal(spec),
	}
}

func (p *Point) holds(run placed) bool {
	return p.X == run.x && p.M == run.M && p.givenP == run.P
}

// roundOff stands in for an error of exactly 0, which has no logarithm.
const roundOff = 1e-16

func (p *Point) estimate() {
	var iterations, finalErrors, seconds []float64
	for _, run := range p.Runs {
		counted := p.MaxIterations
		if run.Recovered {
			p.Recovered++
			counted = min(run.Needed(), p.MaxIterations)
			seconds = append(seconds, run.Seconds)
		}
		iterations = append(iterations, float64(counted))
		if run.Error != nil {
			finalErrors = append(finalErrors, max(*run.Error, roundOff))
		} else if run.Estimate > 0 {
			finalErrors, p.estimated = append(finalErrors, run.Estimate), true
		}
	}
	p.Rate = stats.Proportion(p.Recovered, len(p.Runs))
	p.Iterations = stats.Mean(iterations)
	p.Iterations.Low, p.Iterations.High = max(p.Iterations.Low, 0), min(p.Iterations.High, float64(p.MaxIterations))
	if finalErrors != nil {
		p.Error = new(stats.GeometricMean(finalErrors))
	}
	if seconds != nil {
		p.Seconds = new(stats.Median(seconds))
	}
	p.Example = p.example()
}

// example takes the run a quarter of the way down from the clearest case. One
// that only just made it, or only just missed, can end otherwise on another processor.
func (p *Point) example() int64 {
	recovered := 2*p.Recovered >= len(p.Runs)
	alike := slices.DeleteFunc(slices.Clone(p.Runs), func(run SeededRun) bool { return run.Recovered != recovered })
	closeness := func(run SeededRun) float64 {
		if recovered {
			return float64(run.Needed())
		}
		return -*cmp.Or(run.Error, new(math.Inf(1)))
	}
	slices.SortStableFunc(alike, func(a, b SeededRun) int { return cmp.Compare(closeness(a), closeness(b)) })
	return alike[(len(alike)-1)/4].Seed
}
