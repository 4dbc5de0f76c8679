package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Problem names a truth with its measurements.
type Problem struct {
	Setting
	Kind string `json:"kind"`
	M    int    `json:"m,omitempty"`
	P    int    `json:"p"`
	Seed int64  `json:"seed"`
}

// Trial is one problem, and the methods that share it.
type Trial struct {
	Problem
	Methods []string
	// Round counts the earlier trials with the same setting, kind, m and p.
	Round int
	// Cell numbers that combination among those of the sweep.
	Cell int
}

// cell is a problem less its seed, with the number of trials that each method gets there.
type cell struct {
	problem Problem
	trials  map[string]int
}

// Trials lists the trials round by round, so that a sweep cut short has about
// as many at every point. Round t has the first seed plus t, whoever runs it.
func (f *File) Trials() []Trial {
	cells := f.cells()
	var trials []Trial
	for index, c := range cells {
		for round := 0; ; round++ {
			trial := Trial{Problem: c.problem, Round: round, Cell: index}
			trial.Seed = f.firstSeed + int64(round)
			for _, method := range methods {
				if round < c.trials[method] {
					trial.Methods = append(trial.Methods, method)
				}
			}
			if trial.Methods == nil {
				break
			}
			trials = append(trials, trial)
		}
	}
	slices.SortStableFunc(trials, func(a, b Trial) int { return cmp.Compare(a.Round, b.Round) })
	return trials
}

func (f *File) cells() []cell {
	var cells []cell
	index := map[string]int{}
	add := func(problem Problem, series seriesPlan) {
		key := problem.String()
		if _, seen := index[key]; !seen {
			index[key] = len(cells)
			cells = append(cells, cell{problem, map[string]int{}})
		}
		trials := cells[index[key]].trials
		for _, method := range series.methods {
			trials[method] = max(trials[method], series.trials)
		}
	}
	for _, series := range f.series {
		for _, panel := range f.panels {
			ms, ps := series.axes(panel)
			for _, m := range ms {
				for _, p := range ps {
					add(Problem{Setting: panel.Setting, Kind: series.kind, M: m, P: p}, series)
				}
			}
		}
	}
	return cells
}

// Shard says which of so many shards, from 0, runs the trial. Each cell's
// trials rotate among them, so that no shard is left with all the slow ones.
func (t Trial) Shard(shards int) int {
	return (t.Cell + t.Round) % shards
}

// String gives the setting in words, such as "SORS, 40×40×40×40, rank (6,6,6,6)".
func (s Setting) String() string {
	name := map[string]string{"sors": "SORS", "gaussian": "Gaussian", "rademacher": "Rademacher"}[s.Ensemble]
	return fmt.Sprintf("%s, %s, rank (%s)", name, join(s.Shape, "×"), join(s.Rank, ","))
}

// String gives all of the problem but its seed in words.
func (p Problem) String() string {
	if p.Kind == TwoStage {
		return fmt.Sprintf("%v, m %d, p %d", p.Setting, p.M, p.P)
	}
	return fmt.Sprintf("%v, %s, p %d", p.Setting, p.Kind, p.P)
}

func join(values []int, separator string) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = strconv.Itoa(value)
	}
	return strings.Join(words, separator)
}
