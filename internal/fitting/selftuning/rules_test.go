package selftuning_test

import (
	"math"
	"os"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

type source = tensortest.Source

func even(s source, rank int, shape ...int) *tensor.Tucker {
	return s.Tucker(shape, slices.Repeat([]int{rank}, len(shape)))
}

// fading makes each column of every factor weaker than the last by this ratio.
func fading(x *tensor.Tucker, ratio float64) *tensor.Tucker {
	for _, factor := range x.Factors {
		for at := range factor.Data {
			factor.Data[at] *= math.Pow(ratio, float64(at%factor.Shape[1]))
		}
	}
	return x
}

// wavy makes the factors of these modes smooth.
func wavy(x *tensor.Tucker, modes ...int) *tensor.Tucker {
	for _, k := range modes {
		n, r := x.Factors[k].Shape[0], x.Factors[k].Shape[1]
		for at := range x.Factors[k].Data {
			x.Factors[k].Data[at] = math.Sin(float64(at/r*(1+at%r))*6/float64(n) + float64(at%r))
		}
	}
	return x
}

// uneven gives the slices of mode 0 sizes that differ by about this power of e.
func uneven(s source, x *tensor.Dense, power float64) *tensor.Dense {
	sizes := s.Dense(x.Shape[0]).Data
	for at := range x.Data {
		x.Data[at] *= math.Exp(power * sizes[at/(len(x.Data)/x.Shape[0])])
	}
	return x
}

func where(data *tensor.Dense, known func(position int) bool) problem {
	return problem{data, ops.Entries(len(data.Data), positionsWhere(len(data.Data), known))}
}

// inRuns keeps runs of entries along the last mode, each with this chance.
func inRuns(s source, data *tensor.Dense, length int, share float64) problem {
	known := false
	return where(data, func(position int) bool {
		if position%length == 0 {
			known = s.Float64() < share
		}
		return known
	})
}

func sample(t *testing.T, file string) *tensor.Dense {
	t.Helper()
	content, err := os.ReadFile("../../../site/samples/" + file)
	if err != nil {
		t.Fatal(err)
	}
	data, err := tensorio.Read(content, file, tensorio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return data.Tensor
}

// Each family needs some rules of the search, and breaks a bound without any one of them. The bounds are on the
// geometric mean of the errors and on the sum of the iterations.
func TestTheRulesOfTheSearchEarnTheirPlace(t *testing.T) {
	for _, c := range []struct {
		family, needs     string
		seeds, iterations int
		error             float64
		draw              func(s source) problem
	}{
		{"il2", "guessing μ, rescaling the columns, and ending steady fits", 2, 660, 0.1245, func(s source) problem { return sampled(s, sample(t, "il2.npy"), 0.5) }},
		{"scarce", "a true rank, smoothing only ordered modes", 3, 2080, 0.152, func(s source) problem { return sampled(s, noisy(s, even(s, 3, 20, 20, 20).Full(), 0.1), 0.07) }},
		{"much noise", "giving up behind a rival, but not behind a poor one", 2, 640, 0.345, func(s source) problem { return sampled(s, noisy(s, even(s, 3, 70, 60).Full(), 0.3), 0.3) }},
		{"mostly noise", "no true rank that could fit anything", 3, 2500, 0.853, func(s source) problem { return sampled(s, noisy(s, even(s, 1, 200, 6).Full(), 1), 0.8) }},
		{"high rank", "faster growth", 1, 270, 0.076, func(s source) problem {
			return sampled(s, noisy(s, fading(even(s, 30, 90, 80), 0.95).Full(), 0.03), 0.7)
		}},
		{"offset", "no true rank that cuts needed columns", 2, 760, 0.0255, func(s source) problem {
			x := noisy(s, fading(even(s, 8, 20, 18, 16), 0.6).Full(), 0.05)
			return sampled(s, shifted(x, 3*rms(x), 1), 0.3)
		}},
		{"smooth", "smooth new columns", 2, 980, 0.34, func(s source) problem {
			return sampled(s, noisy(s, wavy(even(s, 3, 20, 120, 15), 1).Full(), 0.3), 0.04)
		}},
		{"smooth and rare", "a second descent, stiffness, and a margin for luck", 1, 1450, 0.19, func(s source) problem {
			return sampled(s, noisy(s, wavy(even(s, 3, 40, 40, 40), 0, 1, 2).Full(), 0.1), 0.005)
		}},
		{"own units", "sized rows, careful levels, and an end once the fit interpolates", 3, 16500, 0.41, func(s source) problem {
			return inRuns(s, uneven(s, noisy(s, even(s, 4, 10, 150).Full(), 0.05), 2), 5, 0.85)
		}},
		{"smooth in runs", "a try of rows that are all alike", 3, 9500, 0.3, func(s source) problem {
			return inRuns(s, noisy(s, wavy(even(s, 3, 60, 80), 0, 1).Full(), 0.1), 8, 0.15)
		}},
		{"exact and faint", "patience while the penalty lets nothing in", 3, 8000, 1e-8, func(s source) problem {
			return sampled(s, fading(even(s, 2, 30, 30), 0.003).Full(), 0.6)
		}},
		{"blocks", "no copies of large gaps", 4, 10500, 0.0075, func(s source) problem {
			return where(noisy(s, even(s, 3, 40, 30).Full(), 0.005), func(at int) bool { return (at/30 >= 16 || at%30 < 15) && (at/30 < 24 || at%30 >= 15) })
		}},
		{"exact and scarce", "dropping folds that stall", 8, 14000, 1e-08, func(s source) problem { return sampled(s, even(s, 3, 40, 40).Full(), 0.3) }},
	} {
		logs, iterations := 0.0, 0
		for seed := range c.seeds {
			o := c.draw(tensortest.Seeded(seed)).solve(t, usual)
			logs, iterations = logs+math.Log(max(o.relative, 1e-9)), iterations+o.iterations
		}
		if mean := math.Exp(logs / float64(c.seeds)); !(mean <= c.error) || iterations > c.iterations {
			t.Errorf("%s, which needs %s: error %.4g after %d iterations", c.family, c.needs, mean, iterations)
		}
	}
}

func TestALowCapStillFindsWhatALargeMeanHides(t *testing.T) {
	s := tensortest.Seeded(1)
	x := noisy(s, even(s, 2, 20, 18, 16).Full(), 0.05)
	if o := sampled(s, shifted(x, 500*rms(x), 1), 0.4).solve(t, with(func(o *selftuning.Options) { o.MaxRank = 5 })); o.rmse > 0.07*rms(x) {
		t.Errorf("an RMSE of %g, for noise of 0.05", o.rmse/rms(x))
	}
}

func TestTheEstimateBehindOneStageIsNotLow(t *testing.T) {
	tensortest.Trials(t, 4, func(s source) {
		x := noisy(s, fading(even(s, 5, 10, 10, 10, 10), 0.4).Full(), 0.05)
		if o := (problem{x, ops.OneStage(ops.SORS, x.Shape, 2, []int{40, 40}, s.Uint64())}).solve(t, usual); o.Estimate().Error < 0.85*o.relative {
			t.Errorf("%+v, for an error of %g", o.Estimate(), o.relative)
		}
	})
}

func TestOutagesThatSensorsShareAreSearched(t *testing.T) {
	s := tensortest.Seeded(1)
	x, down := noisy(s, wavy(even(s, 2, 300, 8), 0).Full(), 0.05), s.Dense(50).Data
	p := where(x, func(at int) bool { return down[at/48] < 1 || s.Float64() < 0.3 })
	for _, validation := range [][]int{nil, {}} {
		o := p.solve(t, with(func(o *selftuning.Options) { o.Validation = validation }))
		if o.checkEstimate(t); !o.Estimate().Structured || o.relative > 0.08 {
			t.Errorf("error %g, %+v", o.relative, o.Estimate())
		}
	}
}

func TestEmptySlicesDoNotMakeRandomGapsStructured(t *testing.T) {
	tensortest.Trials(t, 20, func(s source) {
		share := 0.02 + 0.9*s.Float64()
		p := where(s.Dense(60, 90), func(at int) bool { return at >= 20*90 && s.Float64() < share })
		if selftuning.New(p.op, p.measure(p.data), p.data.Shape, usual).Estimate().Structured {
			t.Errorf("at a share of %g", share)
		}
	})
}

func TestASolverThatIsDroppedMidwayIsCollected(t *testing.T) {
	// A caller's goroutine may be locked to its thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	p := decaying(tensortest.Seeded(1))
	start := even(tensortest.Seeded(1), 2, p.data.Shape...)
	held := weak.Make(start)
	selftuning.New(p.op, p.measure(p.data), p.data.Shape, with(func(o *selftuning.Options) { o.Start = start })).Step()
	for tries := 0; held.Value() != nil; tries++ {
		if tries == 10000 {
			t.Fatal("its search still holds the options")
		}
		runtime.GC()
	}
}

func TestTheRankStaysWithinWhatAFirstStageKeeps(t *testing.T) {
	s := tensortest.Seeded(1)
	x := noisy(s, fading(even(s, 8, 12, 12, 12, 12), 0.7).Full(), 0.01)
	if rank := (problem{x, ops.TwoStage(ops.SORS, x.Shape, 2, []int{24, 24}, 500, 1)}).solve(t, usual).Rank(); rank[0]*rank[1] > 24 {
		t.Errorf("rank %v from 24 rows", rank)
	}
}
