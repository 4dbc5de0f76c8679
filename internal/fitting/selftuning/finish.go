package selftuning

var finalEffort = effort{least: 10, most: 40, gain: 1e-3}

// finish fits all the measurements under the best penalty.
func (s *Solver) finish() {
	s.validated = s.bestTensor()
	s.finishing = true
	if s.plain {
		s.done, s.stale = true, true
		return
	}
	s.current.set(&s.best)
	s.current.models = s.current.models[:1]
	r := round{candidate: &s.current, folds: []*fold{s.data.newFold(nil)}, effort: finalEffort}
	if s.best.lambda == 0 {
		r.effort = exactEffort
	}
	end := func() {
		s.keepFinal()
		s.done, s.stale = true, true
	}
	r.then = func() {
		if !s.startMayCompete() {
			end()
			return
		}
		s.keepFinal()
		s.takeStart(&s.current.models[0])
		r.then = end
		s.fitter.start(r)
	}
	s.fitter.start(r)
}

// keepFinal keeps a fit of all the measurements, unless an earlier one reached a lower value.
func (s *Solver) keepFinal() {
	if value := s.fitter.minimiser.value; value < s.finalValue {
		s.best.models[0].set(&s.current.models[0])
		s.finalValue, s.stale = value, true
	}
}

// startMayCompete tells whether a second final fit begins at the caller's start. The search
// never does: a start can know the held-out measurements, and would flatter the estimate.
func (s *Solver) startMayCompete() bool {
	if s.options.Start == nil || s.best.lambda == 0 {
		return false
	}
	for k, r := range s.options.Start.Core.Shape {
		if r > s.fitter.grower.most[k] {
			return false
		}
	}
	return true
}

func (s *Solver) takeStart(x *model) {
	x.Set(s.options.Start.Orthonormal())
	for i := range x.Core.Data {
		x.Core.Data[i] /= s.data.unit
	}
	if s.data.centred {
		x.Set(trimmed(withConstant(&x.Tucker, -s.data.offset).Orthonormal(), 0))
		for k, most := range s.fitter.grower.most {
			s.fitter.balancer.truncate(&x.Tucker, k, most)
		}
	}
}
