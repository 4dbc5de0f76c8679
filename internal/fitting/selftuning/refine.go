package selftuning

const (
	// Another pass follows one that lowers the held-out error by this share.
	passGain = 0.08
	// At the end λ moves by this finer notch.
	fineRatio = 1.5
)

var trialEffort = effort{least: 5, most: 20, gain: 1e-2}

// A change alters a candidate's penalty by one notch, if there is one.
type change func(c *candidate) bool

// An axis is the changes that exclude each other: more, or less.
type axis []change

// refine tries changes to the best penalty, each by a short fit.
func (s *Solver) refine() {
	if s.plain || s.best.lambda == 0 || s.isCloseEnough() {
		s.finish()
		return
	}
	var axes []axis
	for k := range s.data.shape {
		if s.maySmooth(&s.best, k) {
			axes = append(axes, axis{s.restyle(k, smoother), s.restyle(k, rougher)}, axis{s.restyle(k, stiffer), s.restyle(k, looser)})
		}
	}
	if s.structured {
		axes = append(axes, axis{func(c *candidate) bool { return s.setPower(c, 0) }})
	}
	axes = append(axes, axis{func(c *candidate) bool {
		c.lambda /= fineRatio
		return c.lambda > leastLambda*s.lambdaUnit
	}, func(c *candidate) bool {
		// The descent has tried the higher ones, up to its first.
		c.lambda *= fineRatio
		return c.lambda > s.firstLambda()
	}})
	before := s.best.score
	s.walk(axes, func() {
		if s.best.score < (1-passGain)*before {
			s.refine()
		} else {
			s.finish()
		}
	})
}

// walk takes each axis in turn. It repeats the first of its changes that helps, for as long as that does.
func (s *Solver) walk(axes []axis, then func()) {
	for len(axes) > 0 {
		if len(axes[0]) == 0 {
			axes = axes[1:]
			continue
		}
		s.current.set(&s.best)
		if !axes[0][0](&s.current) {
			axes[0] = axes[0][1:]
			continue
		}
		r := round{effort: trialEffort, rival: &s.best}
		if s.current.lambda < s.best.lambda {
			r.effort, r.grow = levelEffort, true
		}
		margin := s.margin()
		if s.structured && s.current.isSmootherThan(s.best.penalty) {
			// The real gaps are often wider than the boxes, and gain more.
			margin = leastGain
		}
		s.try(r, func() {
			if s.offer(1 - margin) {
				axes[0] = axes[0][:1]
			} else {
				axes[0] = axes[0][1:]
			}
			s.walk(axes, then)
		})
		return
	}
	then()
}

func (s *Solver) restyle(k int, m move) change {
	return func(c *candidate) bool {
		st, ok := m(c.roughness[k].style, s.data.shape[k])
		if ok {
			c.roughness[k] = newRoughness(s.data.sizes[k], st)
		}
		return ok
	}
}

// setPower sets it for every mode, and tells whether that is a change.
func (s *Solver) setPower(c *candidate, power float64) bool {
	changed := c.roughness[0].power != power
	for k, q := range c.roughness {
		c.roughness[k] = newRoughness(s.data.sizes[k], style{q.mu, q.stiffness, power})
	}
	return changed
}
