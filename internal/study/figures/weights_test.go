package figures

// What the article says under "Why the weights help" and "Why pairs of modes" holds for the problems that it draws.

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/linearised"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
)

const zigzagProblem = `{"shape":[12,12,12,12],"rank":3,"operator":{"m":72,"p":700}}`

func TestRGDZigzagsAndTheOtherRulesBreakFree(t *testing.T) {
	spec := parse(zigzagProblem)
	for seed := range int64(8) {
		spec.Seed = new(seed + 1)
		z := must(TraceZigzag(ZigzagRequest{spec, 0.9}))
		plain, weighted, shorter, best := z.Paths[0], z.Paths[1], z.Paths[2], z.Paths[3]
		for l := 2; l < pathSteps; l++ {
			near(t, "RGD's step, against the last but one", plain.Alphas[l]/plain.Alphas[l-2], 1, 0.01)
			near(t, "1/α + 1/α over the spectrum's ends", (1/plain.Alphas[l]+1/plain.Alphas[l-1])/(z.Slowest+z.Fastest), 1, 0.02)
			if plain.Fast[l]*plain.Fast[l-1] >= 0 || best.Fast[l]*best.Fast[l-1] >= 0 {
				t.Errorf("seed %d: step %d does not cross the valley", seed+1, l)
			}
		}
		end := func(p Path) float64 { return p.Errors[pathSteps] }
		leap := func(p Path) float64 { return slices.Max(p.Alphas) / slices.Max(plain.Alphas) }
		t.Logf("seed %d: errors %.2g, %.2g, %.2g, %.2g; longest steps over RGD's %.1f, %.1f", seed+1,
			end(plain), end(weighted), end(shorter), end(best), leap(weighted), leap(shorter))
		for claim, holds := range map[string]bool{
			"the weights beat RGD":                           end(weighted) < end(plain),
			"the shorter step beats the weights":             end(shorter) < end(weighted),
			"the best weights gain a little":                 end(best) < end(plain) && end(best) > 0.75*end(plain),
			"the best weights lose to the paper's":           end(best) > end(weighted),
			"the best weights take no long step":             leap(best) < 1.5,
			"both rules take some steps far longer than RGD": leap(weighted) > 2.5 && leap(shorter) > 2.5,
		} {
			if !holds {
				t.Errorf("seed %d: it is not so that %s", seed+1, claim)
			}
		}
	}
}

func TestNoPathsPartWhereRGDFails(t *testing.T) {
	spec := parse(`{"shape":[5,5,5,5],"rank":2,"operator":{"m":12,"p":30}}`)
	if z := must(TraceZigzag(ZigzagRequest{spec, 0.9})); len(z.Paths) > 0 {
		t.Error("there are paths, from fewer measurements than unknowns")
	}
}

func TestDirectionsAreStretchedByTheirEigenvalues(t *testing.T) {
	problem := must(draw(parse(smallRandom)))
	pairs := linearised.New(problem.posed.Operator, problem.truth).Eigenpairs(lanczosSteps)
	image := make([]float64, len(problem.posed.Y))
	for _, i := range []int{0, len(pairs.Values) - 1} {
		direction := pairs.Direction(i)
		problem.posed.Operator.Apply(image, direction.Data)
		near(t, "the length", direction.Norm(), 1, 1e-10)
		near(t, "the stretch", kernel.Dot(image, image), pairs.Values[i], 1e-10)
	}
}

func TestTheBestWeightsLeaveNothingForAnyBlockToGain(t *testing.T) {
	for _, text := range []string{smallRandom, smallPicture} { // The picture's colour block is zero.
		p := must(draw(parse(text))).posed
		solver, err := descend(p, stepRule{scale: 1}, nil, 1)
		if err != nil {
			t.Fatal(err)
		}
		x := solver.Iterate(nil)
		blocks, stepped := must(abwrgd.GradientBlocks(p, x)), x.Full()
		for k, weight := range linearised.New(p.Operator, x).BestWeights(p.Y) {
			kernel.Axpy(stepped.Data, -weight, blocks[k].Full().Data)
		}
		_, gradient := ambientGradient(p, stepped)
		for _, block := range blocks {
			near(t, "the misfit's slope along a block", kernel.Dot(gradient.Data, block.Full().Data)/kernel.Dot(p.Y, p.Y), 0, 1e-10)
		}
	}
}

// With -v this prints the table of docs/theory.md.
func TestAShorterStepBeatsTheWeightsWhichBeatRGD(t *testing.T) {
	const problems, muchShorter, shorter, exact, longer = 20, 0, 1, 2, 3
	spec, s := parse(`{"shape":[10,10,10,10],"rank":2,"operator":{"m":50,"p":400}}`), &Scales{}
	for seed := range int64(problems) {
		spec.Seed = new(seed + 1)
		s = must(CompareScales(ScalesRequest{spec, []float64{0.5, 0.9, 1, 1.1}, []float64{1e-2, 1e-6}, s.Trials}))
	}
	for _, goal := range s.Goals {
		t.Logf("RGD %v, sooner %v, later %v; weighted %v, sooner %v",
			goal.Plain.Median, goal.Plain.Sooner, goal.Plain.Later, goal.Weighted.Median, goal.Weighted.Sooner)
	}
	rough, fine := s.Goals[0], s.Goals[1]
	paper := fine.Weighted.Median[exact]
	for claim, holds := range map[string]bool{
		"the weights beat RGD at both goals":      rough.Plain.Later[exact] >= 18 && fine.Plain.Later[exact] >= 18,
		"the shorter step wins at 1e-6":           fine.Plain.Sooner[shorter] >= 18 && fine.Plain.Median[shorter] < 0.8*paper,
		"so does half the step":                   fine.Plain.Median[muchShorter] < paper,
		"the gap is small at 1e-2":                math.Abs(rough.Plain.Median[shorter]-rough.Weighted.Median[exact]) <= 2,
		"a longer step is no help":                fine.Plain.Median[longer] >= fine.Plain.Median[exact],
		"weights slow the shorter step, at 1e-6 ": fine.Weighted.Median[shorter] > fine.Plain.Median[shorter],
	} {
		if !holds {
			t.Errorf("it is not so that %s", claim)
		}
	}

	// The figure counts what a run of the same spec counts.
	spec.Method, spec.TargetError = "weighted-rgd", 1e-6
	trace := must(must(draw(spec)).solve(spec)).Trace()
	near(t, "the last problem's iterations", s.Trials[problems-1].Weighted[1][exact], float64(trace[len(trace)-1].Iteration), 0)
}

func TestSingleModesAreBlindWherePairsAreNot(t *testing.T) {
	problem := must(draw(parse(smallRandom)))
	least := func(groups, rows, cols int) float64 {
		matrices := make([]ops.Operator, groups)
		for i := range matrices {
			matrices[i] = ops.Gaussian(rows, cols, uint64(i))
		}
		p := problem.posed
		p.Operator, p.Y = ops.Modewise(matrices...), make([]float64, 7*7*7*7)
		return must(abwrgd.TangentSpectrum(p, problem.truth, lanczosSteps))[0]
	}
	if single, paired := least(4, 7, 10), least(2, 49, 100); single > 1e-10 || paired < 0.05 {
		t.Errorf("from as many measurements, the least stretch is %g for single modes and %g for pairs", single, paired)
	}
}
