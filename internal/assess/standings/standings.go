// Package standings says who won a race between runs on one problem.
package standings

import "slices"

// Moment is a point of a run.
type Moment struct {
	Iteration int     `json:"iteration"`
	Seconds   float64 `json:"seconds"`
}

// Entrant is a run as it stands.
type Entrant struct {
	// Status is "" while the run goes on.
	Status string `json:"status"`
	// Verdict and Success are its verdict's code, and whether that is a success.
	Verdict string `json:"verdict"`
	Success bool   `json:"success"`
	Now     Moment `json:"now"`
	// AtGoal is when it first reached the goal, if it has.
	AtGoal *Moment `json:"atGoal"`
	// Error is the true error and Estimate the run's own. Each is nil where there is none.
	Error    *float64 `json:"error"`
	Estimate *float64 `json:"estimate"`
	Residual float64  `json:"residual"`
}

// The reasons for a result. There is none while the result is open, or where it cannot be told.
const (
	FirstToGoal, OnlySuccess, LowestError, NoSuccess = "first-to-goal", "only-success", "lowest-error", "no-success"
)

// Standings names entrants by their places in the list.
type Standings struct {
	// Winners has several in a tie.
	Winners []int  `json:"winners"`
	Reason  string `json:"reason,omitempty"`
	// ConvergesFirst is set where that is not the one winner: curves may cross below the goal.
	ConvergesFirst *int `json:"convergesFirst,omitempty"`
	// Best ended closest to the truth, a success before any failure. It is set once all have ended.
	Best *int `json:"best,omitempty"`
}

// Final errors that agree to this share are a tie.
const sameError = 0.02

// Judge names the winner once that is certain: the first to the goal or, where none reached one, the success that ends lowest.
func Judge(entrants []Entrant, byTime bool) Standings {
	r := race{entrants, byTime}
	s := Standings{Winners: []int{}}
	successes := r.where(func(e Entrant) bool { return e.Success })
	ended := len(entrants) > 0 && len(r.where(Entrant.isRunning)) == 0
	if ended {
		candidates := successes
		if len(candidates) == 0 {
			candidates = r.where(func(Entrant) bool { return true })
		}
		s.Best = &r.leaders(candidates, Entrant.distance, 0)[0]
	}
	switch arrived := r.where(Entrant.hasArrived); {
	case len(arrived) > 0:
		first := r.leaders(arrived, r.cost, 0)
		mayOvertake := func(e Entrant) bool { return e.isRunning() && r.cost(e) < r.cost(entrants[first[0]]) }
		if slices.ContainsFunc(entrants, mayOvertake) {
			break
		}
		s.Winners, s.Reason = first, FirstToGoal
		converged := r.where(func(e Entrant) bool { return e.Success && e.Status == "converged" })
		quickest := r.leaders(converged, func(e Entrant) float64 { return r.clock(e.Now) }, 0)
		if ended && len(quickest) == 1 && !slices.Equal(quickest, first) {
			s.ConvergesFirst = &quickest[0]
		}
	case !ended || len(entrants) < 2:
	case len(successes) == 0:
		s.Reason = NoSuccess
	case len(successes) == 1:
		s.Winners, s.Reason = successes, OnlySuccess
	case len(r.where(func(e Entrant) bool { return e.Success && e.Error == nil })) == 0:
		s.Winners, s.Reason = r.leaders(successes, Entrant.distance, sameError), LowestError
	}
	return s
}

func (e Entrant) isRunning() bool { return e.Status == "" }

func (e Entrant) hasArrived() bool {
	return e.Success && (e.Verdict == "recovered" || e.Verdict == "fits")
}

func (e Entrant) distance() float64 {
	switch {
	case e.Error != nil:
		return *e.Error
	case e.Estimate != nil:
		return *e.Estimate
	}
	return e.Residual
}

type race struct {
	entrants []Entrant
	byTime   bool
}

func (r race) clock(m Moment) float64 {
	if r.byTime {
		return m.Seconds
	}
	return float64(m.Iteration)
}

// cost is what an entrant took to reach the goal, or has taken so far.
func (r race) cost(e Entrant) float64 {
	if e.hasArrived() && e.AtGoal != nil {
		return r.clock(*e.AtGoal)
	}
	return r.clock(e.Now)
}

func (r race) where(holds func(Entrant) bool) (places []int) {
	for i, e := range r.entrants {
		if holds(e) {
			places = append(places, i)
		}
	}
	return places
}

// leaders keeps the places whose score is within a share of the least.
func (r race) leaders(places []int, score func(Entrant) float64, share float64) []int {
	return slices.DeleteFunc(slices.Clone(places), func(i int) bool {
		return slices.ContainsFunc(places, func(j int) bool { return score(r.entrants[j])*(1+share) < score(r.entrants[i]) })
	})
}
