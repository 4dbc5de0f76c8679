package selftuning

// IterationsOfStep counts those of the last Step.
func (s *Solver) IterationsOfStep() int { return s.search.iterations }
