package selftuning

import "github.com/modewise/modewise/internal/fitting/penalised"

// A notch is the next penalty in some direction, if there is one.
type notch func(penalised.Penalty) (penalised.Penalty, bool)

// refine is step 4. It moves the smoothing of each ordered mode for as long as that helps, and then tries rows that are all alike.
func (s *search) refine() {
	if s.best.Lambda == 0 {
		return
	}
	for k, n := range s.shape {
		if _, ordered := agreement(s.best.models[0].Factors[k].Mat()); s.options.Smoothing && n >= leastSmoothed && (ordered || s.best.Style(k).Mu > 0) {
			s.walk(restyle(k, n, smoother), restyle(k, n, rougher))
			s.walk(restyle(k, n, stiffer), restyle(k, n, looser))
		}
	}
	s.walk(func(pen penalised.Penalty) (penalised.Penalty, bool) {
		sized := pen.Style(0).Sized
		for k := range s.shape {
			pen = pen.With(k, penalised.Style{Mu: pen.Style(k).Mu, Stiffness: pen.Style(k).Stiffness})
		}
		return pen, sized
	})
}

// walk takes the first of these directions that helps, and follows it for as long as it does.
func (s *search) walk(directions ...notch) {
	for _, next := range directions {
		helped := false
		for !s.isOver() && s.tryNotch(next) {
			helped = true
		}
		if helped {
			return
		}
	}
}

func (s *search) tryNotch(next notch) bool {
	pen, ok := next(s.best.Penalty)
	if !ok {
		return false
	}
	s.trial.set(&s.best)
	s.trial.Penalty = pen
	s.try(&s.trial, round{effort: notchEffort, rival: &s.best})
	return s.offer(&s.trial)
}

func restyle(k, n int, m move) notch {
	return func(pen penalised.Penalty) (penalised.Penalty, bool) {
		st, ok := m(pen.Style(k), n)
		return pen.With(k, st), ok
	}
}
