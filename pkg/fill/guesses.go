package fill

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/field"
	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// Every trial begins with these guesses.
const meanGuess, linesGuess = 0, 1

// trial holds the guesses of some entries, made from the known ones.
type trial struct {
	known     *tensor.Dense
	positions []int
	// guesses has standard values. Two may have one name.
	guesses [][]float64
	names   []string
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
	p.record(t, "mean", func(i int) float64 { return means[p.variableAt(i)] })
	lines := clone(known)
	series.Lines(lines, p.last(), p.places)
	p.record(t, "lines", func(i int) float64 {
		if math.IsNaN(lines.Data[i]) {
			return means[p.variableAt(i)]
		}
		return lines.Data[i]
	})
	cycles := p.cycles(known)
	p.record(t, "cycles", func(i int) float64 { return cycles[i] })
	return t
}

func (p *problem) record(t *trial, name string, at func(position int) float64) {
	guess := make([]float64, len(t.positions))
	for j, i := range t.positions {
		guess[j] = p.scales[p.variableAt(i)].bounded(at(i))
	}
	t.guesses, t.names = append(t.guesses, guess), append(t.names, name)
}

// average takes the guesses of one more fold, from the first one given, into their mean.
func (t *trial) average(other *trial, first, folds int) {
	for g := first; g < len(t.guesses); g++ {
		guess := t.guesses[g]
		kernel.Scale(guess, 1-1/float64(folds))
		kernel.Axpy(guess, 1/float64(folds), other.guesses[g])
	}
}

// cycles fills every gap of x with its slices' means, what repeats in time, and straight lines through the rest. A
// series with no known value is filled in the same way along another mode.
func (p *problem) cycles(x *tensor.Dense) []float64 {
	means := series.SliceMeans(x, func(k int, means []float64) {
		p.extend(&tensor.Dense{Shape: []int{len(means)}, Data: means}, 0, k, func(int) int { return 0 })
	})
	rest := clone(x)
	for i, mean := range means {
		rest.Data[i] -= mean
	}
	for k := p.last(); k >= 0; k-- {
		p.extend(rest, k, k, p.variableAt)
	}
	for i, value := range rest.Data {
		if !math.IsNaN(value) {
			means[i] += value
		}
	}
	return means
}

// extend fills what gaps it can along mode k of x, which stands for the given mode of the problem.
func (p *problem) extend(x *tensor.Dense, k, mode int, variableAt func(int) int) {
	if mode == p.variables || !slices.ContainsFunc(x.Data, math.IsNaN) {
		return
	}
	periods, places := p.periods, p.places
	if mode < p.last() {
		periods, places = nil, nil
		if period := series.Period(x, k); period > 0 {
			periods = []float64{float64(period)}
		}
	}
	repeated, _ := series.Cycles(x, k, periods, variableAt)
	kernel.Axpy(x.Data, -1, repeated)
	if p.ordered[mode] {
		series.Lines(x, k, places)
	}
	for i, value := range repeated {
		if math.IsNaN(x.Data[i]) && value != 0 {
			x.Data[i] = 0
		}
		x.Data[i] += value
	}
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
	views := p.views()
	next := func() {
		goal := done + width/float64(len(views)+2)
		p.begin("validation", done, goal)
		done = goal
	}
	next()
	b := p.newBend(0.0)
	if err := p.addField(t, final, "field", b, p.cycles(b.all(t.known)), 5, stream); err != nil || views == nil {
		return err
	}
	start, least := clone(t.known), math.Inf(1)
	for _, v := range views {
		next()
		fit, err := p.addTucker(t, final, v, stream)
		if err != nil {
			return err
		}
		miss := 0.0
		for _, i := range t.positions {
			miss += square(fit[i] - p.standard.Data[i])
		}
		if miss < least {
			b, least = v.bend, miss
			for _, i := range gapsOf(t.known.Data) {
				s := &p.scales[p.variableAt(i)]
				start.Data[i] = clamp(fit[i], s.least, s.most)
			}
		}
	}
	next()
	return p.addField(t, final, "tucker-field", b, b.all(start).Data, 4, stream)
}

// addField learns a field from x, which is bent and has a first guess in its gaps.
func (p *problem) addField(t, final *trial, name string, b bend, x []float64, rounds int, stream *random.Stream) error {
	drawSteps, meanSteps := 8, 20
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
	p.record(t, name, back)
	for _, i := range t.positions {
		x[i] = b.at(i, p.standard.Data[i])
	}
	err := f.Condition(x, gapsOf(p.standard.Data), 8)
	p.record(final, name, back)
	return err
}
