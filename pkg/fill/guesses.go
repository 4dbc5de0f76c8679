package fill

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/field"
	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	meanGuess = iota
	linesGuess
	cyclesGuess
	fieldGuess
	tuckerGuess
	tuckerFieldGuess
)

var guessNames = []string{"mean", "lines", "cycles", "field", "tucker", "tucker-field"}

// trial holds the guesses of some entries, made from the known ones.
type trial struct {
	known     *tensor.Dense
	positions []int
	// guesses has standard values, in the order of guessNames. Where no Tucker fit can be made, the last two are absent.
	guesses [][]float64
	// counts tells how many folds each guess is the mean of.
	counts []float64
}

// newTrial makes the guesses that need no fit.
func (p *problem) newTrial(known *tensor.Dense, positions []int) *trial {
	t := &trial{known: known, positions: positions}
	var means []float64
	for _, values := range knownOfSlices(known, p.variables) {
		var m moments
		for _, z := range values {
			m.add(z)
		}
		means = append(means, m.mean)
	}
	p.record(t, meanGuess, func(i int) float64 { return means[p.variableAt(i)] })
	lines := clone(known)
	series.Lines(lines, p.last(), p.places)
	p.record(t, linesGuess, func(i int) float64 {
		if math.IsNaN(lines.Data[i]) {
			return means[p.variableAt(i)]
		}
		return lines.Data[i]
	})
	cycles := p.cycles(known)
	p.record(t, cyclesGuess, func(i int) float64 { return cycles[i] })
	return t
}

// record adds a guess to a trial, or averages it with those of earlier folds.
func (p *problem) record(t *trial, guess int, at func(position int) float64) {
	if guess == len(t.guesses) {
		t.guesses, t.counts = append(t.guesses, make([]float64, len(t.positions))), append(t.counts, 0)
	}
	t.counts[guess]++
	for j, i := range t.positions {
		t.guesses[guess][j] += (p.scales[p.variableAt(i)].bounded(at(i)) - t.guesses[guess][j]) / t.counts[guess]
	}
}

// cycles fills every gap of x with its slices' means, what repeats in time, and straight lines through the rest. A
// series with no known value is filled in the same way along another mode.
func (p *problem) cycles(x *tensor.Dense) []float64 {
	means, rest := series.SliceMeans(x), clone(x)
	for i, mean := range means {
		rest.Data[i] -= mean
	}
	for k := p.last(); k >= 0 && slices.ContainsFunc(rest.Data, math.IsNaN); k-- {
		periods, places := p.periods, p.places
		if k < p.last() {
			periods, places = nil, nil
			if period := series.Period(rest, k); period > 0 && k != p.variables {
				periods = []float64{float64(period)}
			}
		}
		repeated, _ := series.Cycles(rest, k, periods, p.variableAt)
		irregular := clone(rest)
		for i, value := range repeated {
			irregular.Data[i] -= value
		}
		if p.ordered[k] {
			series.Lines(irregular, k, places)
		}
		for i, value := range irregular.Data {
			if math.IsNaN(value) && repeated[i] != 0 {
				value = 0
			}
			rest.Data[i] = repeated[i] + value
		}
	}
	for i, value := range rest.Data {
		if !math.IsNaN(value) {
			means[i] += value
		}
	}
	return means
}

// showFirstGuess gives the caller something to draw while the models are fitted.
func (p *problem) showFirstGuess(x *tensor.Dense) {
	if p.stage = "first-guess"; p.report != nil {
		p.show(x.Data, p.cycles(p.standard))
	}
}

func (p *problem) show(given, standard []float64) {
	guess := slices.Clone(given)
	for i, wanted := range p.wanted {
		if wanted {
			guess[p.sources[i]] = p.scales[p.variableAt(i)].value(standard[i])
		}
	}
	p.tell(guess)
}

// addModels adds the fitted guesses to a trial, and those of the same models given all known entries to the final one.
func (p *problem) addModels(t, final *trial, stream *random.Stream, done, width float64) error {
	p.begin("validation", done, done+0.25*width)
	b := p.newBend(0.0)
	if err := p.addField(t, final, fieldGuess, b, p.cycles(b.all(t.known)), stream); err != nil {
		return err
	}
	p.begin("validation", done+0.25*width, done+0.8*width)
	validated, err := p.addTucker(t, final, stream.Uint64())
	if validated == nil {
		return err
	}
	p.begin("validation", done+0.8*width, done+width)
	for i, z := range t.known.Data {
		if s := &p.scales[p.variableAt(i)]; math.IsNaN(z) {
			z = clamp(validated[i], s.least, s.most)
		}
		validated[i] = z
	}
	b = p.newBend(0.5)
	return p.addField(t, final, tuckerFieldGuess, b, b.all(p.dense(validated)).Data, stream)
}

// addField learns a field from x, which is bent and has a first guess in its gaps.
func (p *problem) addField(t, final *trial, guess int, b bend, x []float64, stream *random.Stream) error {
	rounds, drawSteps, meanSteps := 6, 10, 25
	if guess == tuckerFieldGuess {
		rounds = 4
	}
	f, gaps := field.New(p.shape, p.ordered, p.periods), gapsOf(t.known.Data)
	f.Pulse = p.pulse
	start := pick(x, gaps)
	if err := f.Learn(x, gaps, rounds, drawSteps, stream); err != nil {
		return err
	}
	for j, i := range gaps {
		x[i] = start[j]
	}
	if err := f.Condition(x, gaps, meanSteps); err != nil {
		return err
	}
	back := func(i int) float64 { return b.back(i, x[i]) }
	p.record(t, guess, back)
	for _, i := range t.positions {
		x[i] = b.at(i, p.standard.Data[i])
	}
	err := f.Condition(x, gapsOf(p.standard.Data), 15)
	p.record(final, guess, back)
	return err
}

// addTucker runs the self-tuning fit, with time folded by its cycle. It returns the fit that has not seen the trial's
// entries, or nil for a single series with no cycle.
func (p *problem) addTucker(t, final *trial, seed uint64) ([]float64, error) {
	n, padded, shape := p.times(), p.times(), p.shape
	if period := p.mainPeriod; period > 0 {
		count := (n + period - 1) / period
		padded, shape = count*period, append(slices.Clone(p.shape[:p.last()]), count, period)
	}
	if len(shape) < 2 || n < 2 {
		return nil, nil
	}
	folded := func(i int) int { return i/n*padded + i%n }
	// Taking away a mean would raise the rank of data that is in one unit.
	shift := 0.0
	if p.variables == OneUnit {
		shift = -p.scales[0].standard(0)
	}
	var observed, validation []int
	var y []float64
	for i, z := range p.standard.Data {
		if math.IsNaN(z) {
			continue
		}
		if math.IsNaN(t.known.Data[i]) {
			validation = append(validation, len(y))
		}
		observed, y = append(observed, folded(i)), append(y, z+shift)
	}
	for j := range y {
		y[j] *= math.Sqrt(float64(tensor.Size(shape)) / float64(len(y)))
	}
	solver := selftuning.New(ops.Entries(tensor.Size(shape), observed), y, shape,
		selftuning.Options{Smoothing: true, Seed: seed, Validation: validation, Tolerance: 1e-11, MaxSteps: 0})
	for !solver.Done() {
		solver.Step()
		if err := p.pulse(); err != nil {
			return nil, err
		}
	}
	var fit tensor.Tucker
	solver.Iterate(&fit)
	full := fit.Full().Data
	p.record(final, tuckerGuess, func(i int) float64 { return full[folded(i)] - shift })
	full = solver.Validated().Full().Data
	for i := range p.wanted {
		full[i] = full[folded(i)] - shift
	}
	p.record(t, tuckerGuess, func(i int) float64 { return full[i] })
	return full[:len(p.wanted)], nil
}
