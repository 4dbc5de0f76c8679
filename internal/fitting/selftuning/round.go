package selftuning

const (
	// A model is balanced afresh after this many iterations.
	stretch = 20
	// A held-out error is steady if three iterations lower it by less than this share. The fit then settles sooner, by this factor.
	steady    = 0.005
	looseness = 4.0
	// A fit gives up if so many times its last fall would still leave it behind its rival.
	lookAhead = 4.0
	// A column is dropped once its strength is below this share of λ: the penalty has all but removed it.
	deadStrength = 0.01
)

// An effort bounds the iterations of one fit.
type effort struct {
	least, most int
	// gain is the share of the squared residual that three iterations must gain for the fit to go on.
	gain float64
}

// A round fits a candidate on each of its folds in turn, an iteration at a time.
type round struct {
	candidate *candidate
	folds     []*fold
	effort
	// grow adds columns first. fromSpectrum replaces a model of rank 1 by the spectral start, which may be shaken.
	grow, fromSpectrum, shaken bool
	// rival, unless nil, lets a fit give up once it is behind this candidate and not catching up.
	rival *candidate
	// then is called when the round is over, and begins the next.
	then func()

	fold    int
	history []progress
}

// progress is the state after an iteration.
type progress struct{ value, held float64 }

// fitter runs rounds.
type fitter struct {
	round
	minimiser minimiser
	balancer  balancer
	grower    grower
	// floor is the squared residual at which a fit is exact.
	floor float64
}

func (f *fitter) start(r round) {
	r.history = f.history[:0]
	f.round = r
}

// advance does one iteration, and tells whether the round is over.
func (f *fitter) advance() bool {
	c, m := f.candidate, &f.minimiser
	x, on := &c.models[f.fold], f.folds[f.fold]
	if len(f.history) == 0 {
		f.prepare(x, on)
		f.history = append(f.history, progress{m.value, x.heldSum})
	}
	moved := m.iterate()
	f.history = append(f.history, progress{m.value, x.heldSum})
	finished := !moved || f.settled() || (c.lambda == 0 && x.fittedSquare <= f.floor)
	if !finished && (len(f.history)-1)%stretch != 0 {
		return false
	}
	m.end()
	f.balancer.balance(&x.Tucker, c.penalty, deadStrength*c.lambda/on.gain)
	if !finished {
		m.begin(x, on, c.penalty)
		return false
	}
	f.fold, f.history = f.fold+1, f.history[:0]
	return f.fold == len(f.folds)
}

func (f *fitter) prepare(x *model, on *fold) {
	pen := f.candidate.penalty
	if f.fromSpectrum {
		f.minimiser.begin(x, on, pen)
		f.grower.startSpectrally(x, f.minimiser.residual, on, f.shaken)
	}
	if f.grow {
		f.minimiser.begin(x, on, pen)
		f.grower.grow(x, f.grower.nextRank(x), f.minimiser.residual, on, pen)
	}
	f.balancer.balance(&x.Tucker, pen, 0)
	f.minimiser.begin(x, on, pen)
}

func (f *fitter) settled() bool {
	done := len(f.history) - 1
	if done >= f.most || done < f.least {
		return done >= f.most
	}
	now, earlier, gain := f.history[done], f.history[done-3], f.gain
	if f.rival != nil {
		fall := max(0, earlier.held-now.held)
		// New columns first fit noise, and get time to recover from it.
		if (!f.grow || done >= stretch) && now.held-lookAhead*fall > (1+steady)*f.rival.models[f.fold].heldSum {
			return true
		}
		if fall < steady*now.held {
			gain *= looseness
		}
	}
	return earlier.value-now.value < gain*f.minimiser.model.fittedSquare/2
}

func (f *fitter) begun() bool { return f.fold > 0 || len(f.history) > 0 }

// wrapUp ends the round with one more iteration on each fold that is left.
func (f *fitter) wrapUp() {
	f.effort = effort{}
	for !f.advance() {
	}
}
