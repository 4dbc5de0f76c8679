package figures

import (
	"errors"
	"slices"

	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/pkg/experiment"
)

// ScalesRequest adds one problem to a comparison of step scales. The page keeps the earlier trials, so that it can show each as it comes.
type ScalesRequest struct {
	Spec experiment.Spec `json:"spec"`
	// Scales must include 1, and Goals are errors, descending.
	Scales []float64 `json:"scales"`
	Goals  []float64 `json:"goals"`
	Trials []Trial   `json:"trials"`
}

// Trial holds one problem's iterations, by goal and then by scale. A run that never got there counts as 1000, as in the paper.
type Trial struct {
	Plain    [][]float64 `json:"plain"`
	Weighted [][]float64 `json:"weighted"`
}

// Scales holds all the trials so far, and what they come to at each goal.
type Scales struct {
	Trials []Trial      `json:"trials"`
	Goals  []GoalScales `json:"goals"`
}

// GoalScales compares RGD without and with the weights.
type GoalScales struct {
	Plain    ByScale `json:"plain"`
	Weighted ByScale `json:"weighted"`
}

// ByScale holds a number for each scale.
type ByScale struct {
	// Low, Median and High are the quartiles of the iterations.
	Low    []float64 `json:"low"`
	Median []float64 `json:"median"`
	High   []float64 `json:"high"`
	// Sooner and Later count the problems that took fewer and more iterations than the paper's method: the weights at scale 1.
	Sooner []int `json:"sooner"`
	Later  []int `json:"later"`
}

// CompareScales runs RGD on the spec's problem at every scale, without and with the weights.
func CompareScales(r ScalesRequest) (*Scales, error) {
	exact := slices.Index(r.Scales, 1)
	if exact < 0 || slices.Min(r.Scales) <= 0 {
		return nil, errors.New("the scales must be above 0, and include 1")
	}
	problem, err := draw(r.Spec)
	if err != nil {
		return nil, err
	}
	plain, errPlain := problem.iterationsByScale(r, noWeights)
	weighted, errWeighted := problem.iterationsByScale(r, paperWeights)
	if err := errors.Join(errPlain, errWeighted); err != nil {
		return nil, err
	}
	s := &Scales{Trials: append(r.Trials, Trial{plain, weighted})}
	for goal := range r.Goals {
		var plain, weighted [][]float64
		var paper []float64
		for _, trial := range s.Trials {
			plain, weighted = append(plain, trial.Plain[goal]), append(weighted, trial.Weighted[goal])
			paper = append(paper, trial.Weighted[goal][exact])
		}
		s.Goals = append(s.Goals, GoalScales{summarise(plain, paper), summarise(weighted, paper)})
	}
	return s, nil
}

func (d drawn) iterationsByScale(r ScalesRequest, weights weighting) ([][]float64, error) {
	counts, score := make([][]float64, len(r.Goals)), scorer{truth: d.truth}
	for _, scale := range r.Scales {
		solver, err := descend(d.posed, stepRule{weights: weights, scale: scale}, nil, stepsToTry)
		if err != nil {
			return nil, err
		}
		for i, goal := range r.Goals {
			count := stepsToTry
			if score.stepUntil(solver, goal) {
				count = solver.Iteration()
			}
			counts[i] = append(counts[i], float64(count))
		}
	}
	return counts, nil
}

// summarise takes iterations by problem and then by scale, and the paper's method's by problem.
func summarise(iterations [][]float64, paper []float64) (s ByScale) {
	for scale := range iterations[0] {
		var counts []float64
		sooner, later := 0, 0
		for problem, byScale := range iterations {
			counts = append(counts, byScale[scale])
			if byScale[scale] < paper[problem] {
				sooner++
			} else if byScale[scale] > paper[problem] {
				later++
			}
		}
		slices.Sort(counts)
		half := (len(counts) + 1) / 2
		s.Low, s.High = append(s.Low, stats.Median(counts[:half])), append(s.High, stats.Median(counts[len(counts)-half:]))
		s.Median, s.Sooner, s.Later = append(s.Median, stats.Median(counts)), append(s.Sooner, sooner), append(s.Later, later)
	}
	return s
}
