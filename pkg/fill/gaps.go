package fill

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/holdout"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// problem is a tensor in its working layout.
type problem struct {
	*layout
	*progress
	// raw holds the values as given, and standard those that the guesses may use, in each variable's scale.
	raw, standard *tensor.Dense
	scales        []scale
	// wanted marks the gaps to fill. The targets are these and the outliers, ascending.
	wanted  []bool
	targets []int
	// given has the caller's entries, and leastMiss the held-out error of the last guess shown.
	given     []float64
	leastMiss float64
}

// Gaps fills the NaN entries of x, which may have any order from 1 up, and which it does not change. If ctx ends first,
// it returns ctx's error.
func Gaps(ctx context.Context, x *tensor.Dense, options Options) (*Result, error) {
	if err := errors.Join(ctx.Err(), check(x, options)); err != nil {
		return nil, err
	}
	p := &problem{layout: newLayout(x, options), progress: &progress{ctx: ctx, report: options.OnProgress, stage: "first-guess"}}
	p.given, p.leastMiss = x.Data, math.Inf(1)
	if err := checkMemory(x, p.shape, options.Budget); err != nil {
		return nil, err
	}
	p.raw = p.gather(x.Data)
	result := p.unfilled(x, options)
	if result.Report.Filled == 0 {
		return result, nil
	}

	suspects := p.suspects()
	p.standardise(suspects, options)
	p.findPeriods()
	p.show(p.targets, pick(p.cycles(p.standard), p.targets))
	outliers, err := p.confirm(suspects)
	if err != nil {
		return nil, err
	}
	p.standardise(outliers, options)

	trials, final, err := p.compete(options.Seed)
	if err != nil {
		return nil, err
	}
	p.account(result, trials, final)
	p.begin("final", 1, 1)
	return result, nil
}

// compete makes every guess of some hidden entries, and then of the targets.
func (p *problem) compete(seed uint64) (trials []*trial, final *trial, err error) {
	const start, end = 0.05, 0.98
	plain := p.newTrial(p.standard, p.targets)
	final = plain
	folds := p.folds()
	for fold := range folds {
		stream := random.New(random.Split(seed, fold))
		held := p.holdOut(p.standard, stream)
		if len(held) == 0 {
			continue
		}
		t, width := p.newTrial(without(p.standard, held), held), (end-start)/float64(folds)
		all := &trial{p.standard, p.targets, slices.Clone(plain.guesses), slices.Clone(plain.names)}
		if err := p.addModels(t, all, stream, start+float64(fold)*width, width); err != nil {
			return nil, nil, err
		}
		if trials = append(trials, t); final == plain {
			final = all
		} else {
			final.average(all, len(plain.guesses), len(trials))
		}
	}
	return trials, final, nil
}

// folds is the number of times that entries are held out. One test says little of a small tensor, and costs little.
func (p *problem) folds() int {
	const enoughSize, most = 90_000, 15
	return min(most, int(math.Ceil(math.Sqrt(enoughSize/float64(len(p.wanted))))))
}

// holdOut chooses known entries to hide, in the shapes of the gaps.
func (p *problem) holdOut(known *tensor.Dense, stream *random.Stream) []int {
	pattern := holdout.Pattern{Shape: p.shape, Known: make([]bool, len(p.wanted)), Gap: p.wanted, Variables: p.variables}
	for i, value := range known.Data {
		pattern.Known[i] = !math.IsNaN(value)
	}
	return pattern.Draw(stream)
}

// without copies x, with gaps at these positions.
func without(x *tensor.Dense, positions []int) *tensor.Dense {
	rest := clone(x)
	for _, i := range positions {
		rest.Data[i] = math.NaN()
	}
	return rest
}

func clone(x *tensor.Dense) *tensor.Dense {
	return &tensor.Dense{Shape: slices.Clone(x.Shape), Data: slices.Clone(x.Data)}
}

func pick(values []float64, positions []int) []float64 {
	picked := make([]float64, len(positions))
	for j, i := range positions {
		picked[j] = values[i]
	}
	return picked
}

func gapsOf(values []float64) (gaps []int) {
	for i, value := range values {
		if math.IsNaN(value) {
			gaps = append(gaps, i)
		}
	}
	return gaps
}
