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

// A field is learned in a few rounds. Each draw of the gaps, their mean, and its update once the held-out entries are
// back take so many steps of conjugate gradients. More of any of them gains about 1%.
const (
	roundsFromCycles, roundsFromTucker = 5, 4
	drawSteps, meanSteps, finalSteps   = 8, 20, 8
)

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
	for _, places := range p.spacings() {
		lines := clone(known)
		series.Lines(lines, p.last(), places)
		p.record(t, "lines", func(i int) float64 {
			if math.IsNaN(lines.Data[i]) {
				return means[p.variableAt(i)]
			}
			return lines.Data[i]
		})
	}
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

// miss is the squared error of a guess of held-out entries.
func (p *problem) miss(t *trial, guess int) (sum float64) {
	for j, i := range t.positions {
		sum += square(t.guesses[guess][j] - p.standard.Data[i])
	}
	return sum
}

// showIfBest shows the latest guess if it has done better than all before it.
func (p *problem) showIfBest(t, final *trial) {
	if latest := len(t.guesses) - 1; p.miss(t, latest) < p.leastMiss {
		p.leastMiss = p.miss(t, latest)
		p.show(final.positions, final.guesses[latest])
	}
}

// show gives the caller something to draw while the work goes on.
func (p *problem) show(positions []int, standard []float64) {
	if p.report == nil {
		return
	}
	guess := slices.Clone(p.given)
	for j, i := range positions {
		if p.wanted[i] {
			guess[p.sources[i]] = p.scales[p.variableAt(i)].value(standard[j])
		}
	}
	p.tell(guess)
}

// addModels adds the fitted guesses to a trial, and those of the same models given all known entries to the final one.
func (p *problem) addModels(t, final *trial, stream *random.Stream, done, width float64) error {
	views := p.views()
	next := func() {
		p.showIfBest(t, final)
		goal := done + width/float64(len(views)+2)
		p.begin("validation", done, goal)
		done = goal
	}
	next()
	b := p.newBend(0)
	if err := p.addField(t, final, "field", b, p.cycles(b.all(t.known)), roundsFromCycles, stream); err != nil || views == nil {
		return err
	}
	start, least := clone(t.known), math.Inf(1)
	for _, v := range views {
		next()
		fit, err := p.addTucker(t, final, v, stream)
		if err != nil {
			return err
		}
		if miss := p.miss(t, len(t.guesses)-1); miss < least {
			b, least = v.bend, miss
			for _, i := range gapsOf(t.known.Data) {
				s := &p.scales[p.variableAt(i)]
				start.Data[i] = clamp(fit[i], s.least, s.most)
			}
		}
	}
	next()
	return p.addField(t, final, "tucker-field", b, b.all(start).Data, roundsFromTucker, stream)
}

// addField learns a field from x, which is bent and has a first guess in its gaps.
func (p *problem) addField(t, final *trial, name string, b bend, x []float64, rounds int, stream *random.Stream) error {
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
	err := f.Condition(x, gapsOf(p.standard.Data), finalSteps)
	p.record(final, name, back)
	return err
}
