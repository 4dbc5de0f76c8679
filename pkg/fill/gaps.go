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

// A small tensor is tested several times, each time on other entries, until about this many have taken part.
var testedSize, mostFolds = 40_000, 5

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
}

// Gaps fills the NaN entries of x, which may have any order from 1 up, and which it does not change. If ctx ends first,
// it returns ctx's error.
func Gaps(ctx context.Context, x *tensor.Dense, options Options) (*Result, error) {
	if err := errors.Join(ctx.Err(), check(x, options)); err != nil {
		return nil, err
	}
	p := &problem{layout: newLayout(x, options), progress: &progress{ctx: ctx, report: options.OnProgress}}
	if err := checkMemory(p.shape, options.Budget); err != nil {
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
	p.showFirstGuess(x)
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
	folds := min(1+testedSize/len(p.wanted), mostFolds)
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

func (p *problem) isSmall() bool { return 2*len(p.wanted) <= testedSize }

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
