package selftuning_test

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

var usual = selftuning.Options{Smoothing: true, Tolerance: 1e-10, MaxSteps: 1000}

func with(change func(*selftuning.Options)) selftuning.Options {
	options := usual
	change(&options)
	return options
}

type problem struct {
	data *tensor.Dense
	op   ops.Operator
}

// sampled observes each entry that is not NaN with this chance.
func sampled(s tensortest.Source, data *tensor.Dense, share float64) problem {
	var observed []int
	for position, value := range data.Data {
		if !math.IsNaN(value) && s.Float64() < share {
			observed = append(observed, position)
		}
	}
	if observed == nil {
		observed = []int{0}
	}
	return problem{data, ops.Entries(len(data.Data), observed)}
}

func (p problem) measure(x *tensor.Dense) []float64 {
	rows, _ := p.op.Dims()
	y := make([]float64, rows)
	p.op.Apply(y, x.Data)
	return y
}

type outcome struct {
	*selftuning.Solver
	x                 tensor.Tucker
	steps, iterations int
	// The errors are on the gaps, where there are any.
	relative, rmse float64
}

func (p problem) solve(t *testing.T, options selftuning.Options) outcome {
	t.Helper()
	o := outcome{Solver: selftuning.New(p.op, p.measure(p.data), p.data.Shape, options)}
	for ; !o.Done(); o.steps++ {
		o.Step()
		o.iterations += o.IterationsOfStep()
	}
	o.Iterate(&o.x)
	tensortest.Sound(t, &o.x)
	var misses, values []float64
	observed := ops.StructureOf(p.op).Observed
	for position, fitted := range o.x.Full().Data {
		if _, known := slices.BinarySearch(observed, position); !known && !math.IsNaN(p.data.Data[position]) {
			misses, values = append(misses, fitted-p.data.Data[position]), append(values, p.data.Data[position])
		}
	}
	o.relative, o.rmse = kernel.Norm(misses)/kernel.Norm(values), kernel.Norm(misses)/math.Sqrt(float64(len(misses)))
	return o
}

func (o outcome) checkEstimate(t *testing.T) {
	t.Helper()
	o.checkEstimateUpTo(t, 1.4)
}

func (o outcome) checkEstimateUpTo(t *testing.T, most float64) {
	t.Helper()
	e := o.Estimate()
	for _, ratio := range []float64{e.Error / o.relative, e.RMSE / o.rmse} {
		if !(ratio > 0.7 && ratio < most) {
			t.Errorf("%+v, for an error of %g and an RMSE of %g", e, o.relative, o.rmse)
		}
	}
}

func rms(x *tensor.Dense) float64 { return x.Norm() / math.Sqrt(float64(len(x.Data))) }

func noisy(s tensortest.Source, x *tensor.Dense, level float64) *tensor.Dense {
	kernel.Axpy(x.Data, level*rms(x), s.Dense(x.Shape...).Data)
	return x
}

func shifted(x *tensor.Dense, offset, scale float64) *tensor.Dense {
	moved := tensor.New(x.Shape...)
	for i, value := range x.Data {
		moved.Data[i] = (value + offset) * scale
	}
	return moved
}

func TestExactDataComesBackAtItsOwnRank(t *testing.T) {
	for seed, c := range []struct {
		shape, rank []int
		share       float64
	}{
		{[]int{60, 50}, []int{5, 5}, 0.5},
		{[]int{50, 40}, []int{12, 12}, 0.85},
		{[]int{18, 18, 18}, []int{3, 3, 3}, 0.2},
		{[]int{24, 16, 10}, []int{5, 3, 2}, 0.3},
		{[]int{30, 1, 20}, []int{2, 1, 2}, 0.7},
		{[]int{20, 15, 12}, []int{1, 1, 1}, 0.2},
		{[]int{9, 8, 9, 8}, []int{2, 3, 2, 2}, 0.25},
		{[]int{6, 5, 5, 6, 5}, []int{2, 2, 2, 2, 2}, 0.35},
		{[]int{600, 5, 5}, []int{2, 2, 2}, 0.7},
	} {
		s := tensortest.Seeded(seed)
		truth := s.Tucker(c.shape, c.rank).Full()
		for _, moved := range []struct{ offset, scale float64 }{{0, 1e-200}, {0, -1e200}, {2, 1}, {1e3, 1e5}, {-1e7, 1}} {
			want := slices.Clone(c.rank)
			for k := range want {
				if moved.offset != 0 {
					want[k] = min(want[k]+1, c.shape[k])
				}
			}
			o := sampled(s, shifted(truth, moved.offset*rms(truth), moved.scale), c.share).solve(t, usual)
			if !slices.Equal(o.Rank(), want) || !(o.relative < 1e-9) || !(o.rmse < 1e-6*rms(truth)*math.Abs(moved.scale)) {
				t.Errorf("%v, %+v: rank %v, error %g", c, moved, o.Rank(), o.relative)
			}
		}
	}
}

func TestEveryOperatorIsFittedAtAnyGain(t *testing.T) {
	s, shape, rank := tensortest.Seeded(1), []int{6, 6, 7, 6}, []int{2, 2, 2, 2}
	truth, loud := s.Tucker(shape, rank).Full(), s.Dense(400, tensor.Size(shape))
	kernel.Scale(loud.Data, 1e4)
	withNoise := noisy(s, shifted(truth, 0, 1), 0.1)
	for name, op := range map[string]ops.Operator{
		"two-stage":  ops.TwoStage(ops.SORS, shape, 2, []int{28, 32}, 500, 1),
		"one-stage":  ops.OneStage(ops.SORS, shape, 2, []int{30, 35}, 1),
		"vectorized": ops.Vectorized(ops.SORS, shape, 400, 1),
		"a user's":   ops.FromMatrix(loud),
	} {
		if o := (problem{truth, op}).solve(t, usual); !slices.Equal(o.Rank(), rank) || !(o.relative < 1e-9) {
			t.Errorf("%s: rank %v, error %g", name, o.Rank(), o.relative)
		}
		most := 1.4
		if name == "one-stage" {
			// The estimate errs high where the first stage has few rows to spare.
			most = 1.6
		}
		problem{withNoise, op}.solve(t, usual).checkEstimateUpTo(t, most)
	}
}

func TestNoiseIsLeftOutAndEstimated(t *testing.T) {
	tensortest.Trials(t, 12, func(s tensortest.Source) {
		shape := [][]int{{70, 60}, {20, 18, 16}, {9, 9, 8, 8}}[s.IntN(3)]
		level := math.Pow(10, -3*s.Float64()) / 2
		o := sampled(s, noisy(s, s.Tucker(shape, slices.Repeat([]int{3}, len(shape))).Full(), level), 0.5).solve(t, usual)
		if o.checkEstimate(t); o.relative > 1.25*level || o.Estimate().Structured {
			t.Errorf("%v at noise %g: error %g, rank %v, %+v", shape, level, o.relative, o.Rank(), o.Estimate())
		}
	})
}

func TestPureNoiseIsNoBetterThanTheMean(t *testing.T) {
	tensortest.Trials(t, 6, func(s tensortest.Source) {
		o := sampled(s, shifted(s.Dense(20, 15, 12), []float64{0, 1, 200}[s.IntN(3)], 1), 0.7).solve(t, usual)
		if e := o.Estimate(); e.Error != e.Baseline || o.rmse > 1.06 {
			t.Errorf("%+v, RMSE %g", e, o.rmse)
		}
	})
}

func TestOnlyTheOrderedModeIsSmoothed(t *testing.T) {
	s := tensortest.Seeded(1)
	x := s.Tucker([]int{20, 120, 15}, []int{3, 3, 3})
	for at := range x.Factors[1].Data {
		x.Factors[1].Data[at] = math.Sin(float64(at/3)*float64(1+at%3)/20 + float64(at%3))
	}
	p := sampled(s, noisy(s, x.Full(), 0.3), 0.04)
	smooth, rough := p.solve(t, usual), p.solve(t, with(func(o *selftuning.Options) { o.Smoothing = false }))
	if !slices.Equal(smooth.Smoothed(), []bool{false, true, false}) || slices.Contains(rough.Smoothed(), true) || smooth.relative > 0.9*rough.relative {
		t.Errorf("smoothed %v, error %g; without smoothing %v, %g", smooth.Smoothed(), smooth.relative, rough.Smoothed(), rough.relative)
	}
}

func TestTheSamplesAreFilled(t *testing.T) {
	for _, c := range []struct {
		file        string
		share, most float64
	}{{"il2.npy", 0.5, 0.16}, {"kinetic.npy", 0.05, 0.027}} {
		o := sampled(tensortest.Seeded(1), sample(t, c.file), c.share).solve(t, usual)
		if o.checkEstimate(t); o.relative > c.most {
			t.Errorf("%s: error %g", c.file, o.relative)
		}
	}
}

func TestAnyProblemEndsSoundWithinItsBounds(t *testing.T) {
	tensortest.Trials(t, 400, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		shape, rank = shape[:min(4, len(shape))], rank[:min(4, len(shape))]
		spike := tensor.New(shape...)
		spike.Data[0] = 1
		data := []*tensor.Dense{tensor.New(shape...), spike, s.Dense(shape...), s.Tucker(shape, rank).Full()}[s.IntN(4)]
		p := sampled(s, shifted(data, float64(s.IntN(2)*s.IntN(1e4)), math.Pow(10, float64(s.IntN(400)-200))), s.Float64())
		if s.IntN(3) == 0 {
			p.op = ops.Gaussian(1+s.IntN(60), len(data.Data), 1)
		}
		options := selftuning.Options{MaxRank: s.IntN(4), Smoothing: s.IntN(2) == 0, Seed: s.Uint64(), MaxSteps: 1 + s.IntN(30)}
		if s.IntN(4) == 0 && p.data.Norm() > 0 {
			options.Start = s.Tucker(shape, rank)
			kernel.Scale(options.Start.Core.Data, p.data.Norm())
		}
		o := p.solve(t, options)
		e := o.Estimate()
		if sum := e.Error + e.RMSE + e.Baseline + o.Residual(); math.IsNaN(sum) || math.IsInf(sum, 0) || o.steps > options.MaxSteps {
			t.Errorf("%v: %+v and residual %g after %d steps", shape, e, o.Residual(), o.steps)
		}
		for k, most := range selftuning.Ranks(shape, options.MaxRank) {
			if o.Rank()[k] > most {
				t.Errorf("%v: rank %v under maxRank %d", shape, o.Rank(), options.MaxRank)
			}
		}
		y, miss := p.measure(p.data), p.measure(o.x.Full())
		if kernel.Axpy(miss, -1, y); math.Abs(kernel.Norm(miss)-o.Residual()*kernel.Norm(y)) > 1e-9*(kernel.Norm(y)+kernel.Norm(miss)) {
			t.Errorf("%v: the residual is %g, not %g", shape, kernel.Norm(miss)/kernel.Norm(y), o.Residual())
		}
	})
}

func TestConstantDataIsExact(t *testing.T) {
	for _, value := range []float64{0, 0.1, -3e150} {
		o := sampled(tensortest.Seeded(1), shifted(tensor.New(9, 8, 7), value, 1), 0.3).solve(t, usual)
		if o.rmse > 1e-14*math.Abs(value) || !slices.Equal(o.Rank(), []int{1, 1, 1}) || o.Estimate().Error > 1e-14 {
			t.Errorf("%g: RMSE %g at rank %v, %+v", value, o.rmse, o.Rank(), o.Estimate())
		}
	}
}

func decaying(s tensortest.Source) problem {
	x := s.Tucker([]int{20, 18, 16}, []int{8, 8, 8})
	for _, factor := range x.Factors {
		for at := range factor.Data {
			factor.Data[at] *= math.Pow(0.6, float64(at%8))
		}
	}
	return sampled(s, noisy(s, x.Full(), 0.05), 0.3)
}

func TestTheSeedAloneDecidesAndLookingChangesNothing(t *testing.T) {
	p := decaying(tensortest.Seeded(1))
	watched := selftuning.New(p.op, p.measure(p.data), p.data.Shape, usual)
	var x tensor.Tucker
	for !watched.Done() {
		watched.Step()
		watched.Iterate(&x)
	}
	if o := p.solve(t, usual); !reflect.DeepEqual(o.x.Full(), x.Full()) {
		t.Error("the fits differ")
	}
	if p.solve(t, with(func(o *selftuning.Options) { o.Seed = 2 })).Estimate() == watched.Estimate() {
		t.Error("another seed held out the same entries")
	}
}

func TestFewStepsStillGiveAFit(t *testing.T) {
	p := decaying(tensortest.Seeded(2))
	whole := p.solve(t, usual)
	for _, steps := range []int{1, 2, 4} {
		o := p.solve(t, with(func(o *selftuning.Options) { o.MaxSteps = steps }))
		// The final fit carries on where the search was cut, so the estimate errs high.
		if o.checkEstimateUpTo(t, 2); !o.CutShort() || whole.CutShort() || o.relative > 0.6*o.Estimate().Baseline {
			t.Errorf("%d steps: cut short %t, error %g", steps, o.CutShort(), o.relative)
		}
	}
}

func TestAStartIsIterateZeroAndCannotFlatterTheEstimate(t *testing.T) {
	p := decaying(tensortest.Seeded(3))
	options := with(func(o *selftuning.Options) { o.Start = tensor.HOSVD(p.data, p.data.Shape) })
	if s := selftuning.New(p.op, p.measure(p.data), p.data.Shape, options); s.Residual() > 1e-12 {
		t.Errorf("iterate 0 has residual %g", s.Residual())
	}
	started, plain := p.solve(t, options), p.solve(t, usual)
	if started.Estimate() != plain.Estimate() || started.relative > 1.05*plain.relative {
		t.Errorf("with the start %+v and error %g; without it %+v and %g", started.Estimate(), started.relative, plain.Estimate(), plain.relative)
	}
}

func TestBytesBoundsWhatIsHeld(t *testing.T) {
	held := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, shape := range [][]int{{2, 2, 30000}, {30, 30, 30}} {
		s, maxRank := tensortest.Seeded(1), 14
		rank := selftuning.Ranks(shape, maxRank)
		p := sampled(s, noisy(s, s.Tucker(shape, rank).Full(), 0.1), 0.9)
		y := p.measure(p.data)
		before := held()
		solver := selftuning.New(p.op, y, shape, with(func(o *selftuning.Options) { o.MaxRank, o.MaxSteps = maxRank, 8 }))
		for !solver.Done() {
			solver.Step()
		}
		solver.Rank()
		used, bound := held()-before, selftuning.Bytes(shape, maxRank, float64(len(y)))+factored.SampledBytes(shape, rank, float64(len(y)))
		if used > bound {
			t.Errorf("%v holds %g bytes, over the estimate of %g", shape, used, bound)
		}
		runtime.KeepAlive([]any{solver, p, y})
	}
}

func TestColumnsDoNotHideFromATightFirstStage(t *testing.T) {
	for _, c := range []struct {
		shape, m []int
		rank, p  int
	}{{[]int{16, 19, 13, 26}, []int{60, 64}, 1, 800}, {[]int{6, 9, 5, 7, 5}, []int{24, 22, 5}, 1, 420}, {[]int{40, 40, 40, 40}, []int{90, 90}, 3, 4000}} {
		tensortest.Trials(t, 3, func(s tensortest.Source) {
			truth := s.Tucker(c.shape, slices.Repeat([]int{c.rank}, len(c.shape))).Orthonormal()
			op, x := ops.TwoStage(ops.SORS, c.shape, 2, c.m, c.p, s.Uint64()), &tensor.Tucker{}
			y, evaluator := make([]float64, c.p), factored.New(op, c.shape)
			evaluator.Bind(truth.Factors)
			evaluator.Apply(y, truth.Core)
			solver := selftuning.New(op, y, c.shape, usual)
			for !solver.Done() {
				solver.Step()
			}
			if solver.Iterate(x); tensor.Distance(x, truth) > 1e-9*truth.Core.Norm() {
				t.Errorf("%v: off by %g at rank %v, with %+v", c.shape, tensor.Distance(x, truth)/truth.Core.Norm(), solver.Rank(), solver.Estimate())
			}
		})
	}
}

func TestTheCallersValidationSetIsHeldOut(t *testing.T) {
	p := decaying(tensortest.Seeded(4))
	y := p.measure(p.data)
	validation := positionsWhere(len(y), func(i int) bool { return i%7 == 0 })
	o := p.solve(t, with(func(o *selftuning.Options) { o.Validation = validation }))
	rmse := func(x *tensor.Tucker) float64 {
		image, sum := p.measure(x.Full()), 0.0
		for _, i := range validation {
			sum += (image[i] - y[i]) * (image[i] - y[i])
		}
		return math.Sqrt(sum / float64(len(validation)) * float64(len(y)) / float64(len(p.data.Data)))
	}
	e, validated := o.Estimate(), rmse(o.Validated())
	if !o.Searched() || e.HeldOut != len(validation) || math.Abs(validated/e.RMSE-1) > 1e-6 || rmse(&o.x) > 0.95*validated {
		t.Errorf("%+v; the validated fit is off by %g there, and the final one by %g", e, validated, rmse(&o.x))
	}
}

func positionsWhere(size int, known func(position int) bool) (positions []int) {
	for position := range size {
		if known(position) {
			positions = append(positions, position)
		}
	}
	return positions
}
