package standings

import (
	"encoding/json"
	"testing"
)

func recovered(atGoal, end int, seconds float64) Entrant {
	return Entrant{
		Status: "converged", Verdict: "recovered", Success: true, Error: new(1e-10 * float64(end)),
		AtGoal: &Moment{atGoal, seconds}, Now: Moment{end, 2 * seconds},
	}
}

func ended(success bool, err float64) Entrant {
	return Entrant{Status: "max-iterations", Verdict: "near-floor", Success: success, Error: &err}
}

func TestJudge(t *testing.T) {
	running := func(iteration int) Entrant { return Entrant{Now: Moment{Iteration: iteration}} }
	blind := func(estimate float64) Entrant {
		return Entrant{Status: "converged", Verdict: "estimated", Success: true, Estimate: &estimate}
	}
	for name, c := range map[string]struct {
		entrants []Entrant
		byTime   bool
		want     string
	}{
		"nobody":           {nil, false, `{"winners":[]}`},
		"first to goal":    {[]Entrant{recovered(20, 90, 1), recovered(10, 50, 3)}, false, `{"winners":[1],"reason":"first-to-goal","best":1}`},
		"on time":          {[]Entrant{recovered(20, 90, 1), recovered(10, 50, 3)}, true, `{"winners":[0],"reason":"first-to-goal","best":1}`},
		"curves cross":     {[]Entrant{recovered(10, 90, 1), recovered(20, 50, 1)}, false, `{"winners":[0],"reason":"first-to-goal","convergesFirst":1,"best":1}`},
		"a tie":            {[]Entrant{recovered(10, 50, 1), recovered(10, 50, 2)}, false, `{"winners":[0,1],"reason":"first-to-goal","best":0}`},
		"may be overtaken": {[]Entrant{recovered(10, 50, 1), running(9)}, false, `{"winners":[]}`},
		"out of reach":     {[]Entrant{recovered(10, 50, 1), running(10)}, false, `{"winners":[0],"reason":"first-to-goal"}`},
		"no goal, running": {[]Entrant{ended(true, 0.1), running(99)}, false, `{"winners":[]}`},
		"no success":       {[]Entrant{ended(false, 0.9), ended(false, 0.5)}, false, `{"winners":[],"reason":"no-success","best":1}`},
		"one success":      {[]Entrant{ended(true, 0.2), ended(false, 0.1)}, false, `{"winners":[0],"reason":"only-success","best":0}`},
		"lowest errors":    {[]Entrant{ended(true, 0.101), ended(true, 0.1), ended(true, 0.11)}, false, `{"winners":[0,1],"reason":"lowest-error","best":1}`},
		"no true errors":   {[]Entrant{blind(0.2), blind(0.1)}, false, `{"winners":[],"best":1}`},
	} {
		if got, _ := json.Marshal(Judge(c.entrants, c.byTime)); string(got) != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
