package selftuning

var (
	// A model is balanced afresh after this many iterations.
	stretch = 10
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
	grow bool
	// then is called when the round is over, and begins the next.
	then func()

	fold   int
	values []float64
}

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
	r.values = f.values[:0]
	f.round = r
}

// advance does one iteration, and tells whether the round is over.
func (f *fitter) advance() bool {
	c, m := f.candidate, &f.minimiser
	x, on := &c.models[f.fold], f.folds[f.fold]
	if len(f.values) == 0 {
		f.prepare(x, on)
		f.values = append(f.values, m.value)
	}
	moved := m.iterate()
	f.values = append(f.values, m.value)
	finished := !moved || f.settled() || (c.lambda == 0 && x.fittedSquare <= f.floor)
	if !finished && (len(f.values)-1)%stretch != 0 {
		return false
	}
	m.end()
	f.balancer.balance(&x.Tucker, c.penalty, deadStrength*c.lambda/on.gain)
	if !finished {
		m.begin(x, on, c.penalty)
		return false
	}
	f.fold, f.values = f.fold+1, f.values[:0]
	return f.fold == len(f.folds)
}

func (f *fitter) prepare(x *model, on *fold) {
	pen := f.candidate.penalty
	if f.grow {
		passes := growthPasses
		if x.Core.Norm() == 0 {
			passes = startPasses
		}
		f.minimiser.begin(x, on, pen)
		f.grower.grow(x, f.grower.nextRank(x), f.minimiser.residual, on, pen, passes)
	}
	f.balancer.balance(&x.Tucker, pen, 0)
	f.minimiser.begin(x, on, pen)
}

func (f *fitter) settled() bool {
	done := len(f.values) - 1
	return done >= f.most || (done >= max(3, f.least) && f.values[done-3]-f.values[done] < f.gain*f.minimiser.model.fittedSquare/2)
}
