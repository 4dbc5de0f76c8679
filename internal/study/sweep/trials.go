package sweep

import (
	"cmp"
	"iter"
	"slices"
)

// Trial is one problem, and the methods that share it.
type Trial struct {
	Problem
	// Methods must not be changed.
	Methods []Method
	// Number is its place among the trials of the sweep.
	Number int
	// Round counts the earlier trials whose problems differ from this one only in the seed.
	Round int
	// Cell numbers that group of problems among those of the sweep.
	Cell int
}

// grid holds the trials of a sweep in the room of its points, however many there are.
//
// Trials are numbered round by round, so that a sweep cut short has about as
// many at every point. Round t has the first seed plus t, whoever runs it.
type grid struct {
	cells     []cell
	cellByKey map[cellKey]int
	stretches []stretch
	count     int
}

// cell is a problem less its seed, with the methods that run on it.
type cell struct {
	problem Problem
	// panel is the first of the file that has this cell.
	panel   int
	entries []entry
	methods []Method // those of the entries
	rounds  int
}

// entry is a method in a cell, with the first series that put it there.
type entry struct {
	Method
	trials, series int
}

// stretch is a range of rounds that have the same cells.
type stretch struct {
	firstTrial, firstRound, endRound int
	cells                            []int
}

func (c cell) entry(method Method) entry {
	return c.entries[slices.Index(c.methods, method)]
}

func (f *File) layOut() {
	f.cellByKey = map[cellKey]int{}
	values := make([]*float64, max(len(f.values), 1))
	for i := range f.values {
		values[i] = &f.values[i]
	}
	for s, series := range f.series {
		for i, panel := range f.panels {
			ms, ps := series.rows(panel)
			for _, m := range ms {
				for _, p := range ps {
					for _, value := range values {
						f.add(Problem{Setting: panel.Setting, Kind: series.kind, M: m, P: p, Value: value}, i, s)
					}
				}
			}
		}
	}
	var ends []int
	for i := range f.cells {
		c := &f.cells[i]
		slices.SortStableFunc(c.entries, func(a, b entry) int { return cmp.Compare(a.place(), b.place()) })
		for _, entry := range c.entries {
			c.methods, c.rounds = append(c.methods, entry.Method), max(c.rounds, entry.trials)
		}
		ends = append(ends, c.rounds)
	}
	round := 0
	for _, end := range distinct(ends) {
		next := stretch{firstTrial: f.count, firstRound: round, endRound: end}
		for i, c := range f.cells {
			if c.rounds >= end {
				next.cells = append(next.cells, i)
			}
		}
		f.stretches = append(f.stretches, next)
		f.count, round = f.count+(end-round)*len(next.cells), end
	}
}

func (f *File) add(problem Problem, panel, series int) {
	key := problem.cellKey()
	if _, seen := f.cellByKey[key]; !seen {
		f.cellByKey[key] = len(f.cells)
		f.cells = append(f.cells, cell{problem: problem, panel: panel})
	}
	c, plan := &f.cells[f.cellByKey[key]], f.series[series]
	for _, method := range plan.methods {
		if at := slices.IndexFunc(c.entries, func(e entry) bool { return e.Method == method }); at >= 0 {
			c.entries[at].trials = max(c.entries[at].trials, plan.trials)
		} else {
			c.entries = append(c.entries, entry{method, plan.trials, series})
		}
	}
}

// Count returns the number of trials.
func (f *File) Count() int { return f.count }

// Cells returns the number of cells. The first round has a trial of each, in order, with all of its methods.
func (f *File) Cells() int { return len(f.cells) }

// Trial returns the trial with a number from 0 to Count()−1.
func (f *File) Trial(number int) Trial {
	at, exact := slices.BinarySearchFunc(f.stretches, number, func(s stretch, n int) int { return cmp.Compare(s.firstTrial, n) })
	if !exact {
		at--
	}
	s := f.stretches[at]
	number -= s.firstTrial
	return f.trialIn(s, s.firstRound+number/len(s.cells), number%len(s.cells))
}

// trialIn returns the trial at a place in one of a stretch's rounds.
func (f *File) trialIn(s stretch, round, place int) Trial {
	c := &f.cells[s.cells[place]]
	trial := Trial{Problem: c.problem, Methods: c.methods, Round: round, Cell: s.cells[place]}
	trial.Number = s.firstTrial + (round-s.firstRound)*len(s.cells) + place
	trial.Seed = f.firstSeed + int64(round)
	isOver := func(e entry) bool { return round >= e.trials }
	if slices.ContainsFunc(c.entries, isOver) {
		trial.Methods = nil
		for _, entry := range c.entries {
			if !isOver(entry) {
				trial.Methods = append(trial.Methods, entry.Method)
			}
		}
	}
	return trial
}

// Shard yields, in order, the trials of the first so many rounds that fall to one of so many
// shards, from 0. Each cell's trials rotate among the shards, so that none is left with all the slow ones.
func (f *File) Shard(shard, shards, rounds int) iter.Seq[Trial] {
	return func(yield func(Trial) bool) {
		for _, s := range f.stretches {
			for round := s.firstRound; round < min(s.endRound, rounds); round++ {
				for place, index := range s.cells {
					if (index+round)%shards == shard && !yield(f.trialIn(s, round, place)) {
						return
					}
				}
			}
		}
	}
}

// trialOf returns the trial that has a problem, if the sweep has one.
func (f *File) trialOf(problem Problem) (trial Trial, found bool) {
	index, found := f.cellByKey[problem.cellKey()]
	round := problem.Seed - f.firstSeed
	if !found || round < 0 || round >= int64(f.cells[index].rounds) {
		return Trial{}, false
	}
	at, _ := slices.BinarySearchFunc(f.stretches, int(round), func(s stretch, r int) int { return cmp.Compare(s.endRound-1, r) })
	place, _ := slices.BinarySearch(f.stretches[at].cells, index)
	return f.trialIn(f.stretches[at], int(round), place), true
}
