package experiment_test

import (
	"regexp"
	"strconv"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
)

var namedCure = regexp.MustCompile(`; (make the tensor smaller|.*? left out|[\w.]+)(?: of)? ?(\d*)`)

func TestARefusalForMemoryNamesACureThatWorks(t *testing.T) {
	s := tensortest.Seeded(1)
	gappy := hidden(s, s.Dense(60, 60, 60), 0.1)
	for _, c := range []struct {
		spec      string
		megabytes int64
		cure      string
	}{
		{`{"rank": 1, "method": "auto"}`, 25, "operator.p"},
		{`{"rank": 1, "method": "auto"}`, 15, "make the tensor smaller"},
		{`{"rank": 50, "method": "auto"}`, 80, "rank"},
		{`{"rank": 1, "maxIterations": 1000000}`, 80, "maxIterations left out"},
		{`{"method": "self-tuning", "maxRank": 60}`, 120, "maxRank left out"},
	} {
		spec := parsed(t, "%s", c.spec)
		_, err := experiment.NewPlan(spec, gappy, c.megabytes<<20)
		if codeOf(err) != "over-budget" {
			t.Fatalf("%s: %v", c.spec, err)
		}
		if _, raised := experiment.NewPlan(spec, gappy, int64(fault.Describe(err).Details["needed"].(float64))); raised != nil {
			t.Errorf("%s, with the budget raised: %v", c.spec, raised)
		}
		cure := namedCure.FindStringSubmatch(err.Error())
		if cure[1] != c.cure {
			t.Errorf("%s: %v", c.spec, err)
		}
		switch number, _ := strconv.Atoi(cure[2]); c.cure {
		case "operator.p":
			spec.Operator.P = number
		case "rank":
			spec.Rank = experiment.Sizes{number}
		case "maxIterations left out", "maxRank left out":
			spec.MaxIterations, spec.MaxRank = nil, 0
		default:
			continue
		}
		if _, cured := experiment.NewPlan(spec, gappy, c.megabytes<<20); cured != nil {
			t.Errorf("%s: after %q: %v", c.spec, cure[0], cured)
		}
	}
}
