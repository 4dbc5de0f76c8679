package fill

import (
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/blend"
)

// The intervals are fitted to the entries that they are calibrated on, so they aim a little above 90%.
const coverage = 0.91

// account blends the guesses as the trials advise, and writes the fills, their intervals and the report.
func (p *problem) account(r *Result, trials []*trial, final *trial) {
	tallies := make([]tally, len(p.scales))
	weights, spread := p.learn(r, trials, len(final.guesses), tallies)
	around, shares := p.surroundingsOf(final), make([]float64, len(final.guesses))
	for j, i := range final.positions {
		v, source := p.variableAt(i), p.sources[i]
		s, w := &p.scales[v], weights[v][around.depth(j)]
		fill, signs := p.blended(final, around, j, w)
		reach := spread.HalfWidth(v, signs)
		if !p.wanted[i] {
			// The blend may explain what the first, rough field could not.
			if value := p.raw.Data[i]; math.Abs(s.standard(value)-fill) > 3*reach {
				r.Report.Outliers = append(r.Report.Outliers, Outlier{At: indexOf(int(source), r.Values.Shape), Value: value, Expected: s.value(fill)})
			}
			continue
		}
		r.Values.Data[source], r.Low.Data[source], r.High.Data[source] = s.value(fill), s.value(fill-reach), s.value(fill+reach)
		tallies[v].predictedGaps.add(square(spread.Size(v, signs)))
		for g, weight := range w {
			shares[g] += weight / float64(r.Report.Filled)
		}
	}
	for g, share := range shares {
		r.Report.Weights[final.names[g]] += share
	}
	for v := range tallies {
		if variable := &r.Report.Variables[v]; variable.Filled > 0 {
			tallies[v].judge(variable, &p.scales[v])
		}
	}
	p.addNotes(&r.Report)
}

func square(value float64) float64 { return value * value }

// learn fits the weights and the intervals to the held-out entries.
func (p *problem) learn(r *Result, trials []*trial, guesses int, tallies []tally) (blend.Weights, *blend.Spread) {
	var samples []blend.Sample
	around := make([]surroundings, len(trials))
	for n, t := range trials {
		around[n] = p.surroundingsOf(t)
		for j, evidence := range p.evidenceOf(t.positions) {
			i, errors := t.positions[j], make([]float64, len(t.guesses))
			for g, guess := range t.guesses {
				errors[g] = guess[j] - p.standard.Data[i]
			}
			samples = append(samples, blend.Sample{Errors: errors, Variable: p.variableAt(i), Depth: around[n].depth(j), Evidence: evidence})
		}
	}
	if len(samples) == 0 {
		return p.untested(guesses)
	}
	weights := blend.Fit(samples, p.priorWeights(guesses), len(p.scales), len(depthEdges)+1)
	outcomes, seen := make([]blend.Outcome, 0, len(samples)), make([]bool, len(p.wanted))
	for n, t := range trials {
		for j, i := range t.positions {
			s := samples[len(outcomes)]
			fill, signs := p.blended(t, around[n], j, weights[s.Variable][s.Depth])
			outcomes = append(outcomes, blend.Outcome{Error: fill - p.standard.Data[i], Signs: signs, Variable: s.Variable, Evidence: s.Evidence})
			if !seen[i] {
				seen[i], tallies[s.Variable].evidence = true, tallies[s.Variable].evidence+s.Evidence
				r.Validation.Positions = append(r.Validation.Positions, int(p.sources[i]))
				r.Validation.Fills = append(r.Validation.Fills, p.scales[s.Variable].value(fill))
			}
		}
	}
	r.Report.HeldOut = len(r.Validation.Positions)
	spread := blend.FitSpread(outcomes, len(p.scales), coverage)
	p.tallyBursts(trials, tallies)
	rowLinesGuess := linesGuess + len(p.spacings()) - 1
	for j, o := range outcomes {
		t, errors := &tallies[o.Variable], samples[j].Errors
		t.blend.add(square(o.Error))
		t.mean.add(square(errors[meanGuess]))
		t.lines.add(square(errors[linesGuess]))
		t.rowLines.add(square(errors[rowLinesGuess]))
		t.gain.add(math.Abs(errors[meanGuess]) - math.Abs(o.Error))
		t.predictedHeld.add(square(spread.Size(o.Variable, o.Signs)))
	}
	return weights, spread
}

// priorWeights favour straight lines along time, so that a short test does not leave them without good cause.
func (p *problem) priorWeights(guesses int) []float64 {
	favour := 0.0
	if p.ordered[p.last()] {
		favour = 0.75
	}
	weights := slices.Repeat([]float64{(1 - favour) / float64(guesses)}, guesses)
	for g, ways := 0, len(p.spacings()); g < ways; g++ {
		weights[linesGuess+g] += favour / float64(ways)
	}
	return weights
}

// untested serves data too small to hide any of: straight lines, which may be off by twice the spread.
func (p *problem) untested(guesses int) (blend.Weights, *blend.Spread) {
	errors := slices.Repeat([]float64{1}, guesses)
	errors[linesGuess] = 0
	return blend.Fit([]blend.Sample{{Errors: errors, Evidence: 1}}, p.priorWeights(guesses), len(p.scales), len(depthEdges)+1),
		blend.FitSpread([]blend.Outcome{{Error: 2, Signs: []float64{1, 0, 0, 0, 0, 0}, Evidence: 1}}, len(p.scales), coverage)
}

func (p *problem) addNotes(r *Report) {
	if len(p.periods) > 0 {
		steps := fmt.Sprintf("%.4g", p.periods[0])
		for _, period := range p.periods[1:] {
			steps += fmt.Sprintf(" and %.4g", period)
		}
		r.note("cycles", "The values repeat every %s steps, and the guesses use that.", steps)
	}
	if len(r.Outliers) > 0 {
		r.note("outliers", "Known values that are far from what the others predict: %d. They were kept out of the fit, and are unchanged.", len(r.Outliers))
	}
	r.note("intervals", "The errors and the 90%% intervals come from known values that were hidden as a test. "+
		"They cannot see a reason why values are missing, such as being too large to measure.")
}

func (r *Report) note(code, format string, args ...any) {
	r.Notes = append(r.Notes, Note{Code: code, Message: fmt.Sprintf(format, args...)})
}
