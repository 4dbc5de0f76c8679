package diagnosis

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/limits"
)

// A rule is one row of a table of verdicts or of advice.
type rule struct {
	code string
	when func(run) bool
	// Each $name in the message stands for one of the phrases.
	message string
	remedy  Remedy
}

func always(run) bool { return true }

// first gives the first rule that applies. It gives no code if none does.
func (r run) first(rules []rule) Finding {
	for _, rule := range rules {
		if rule.when(r) {
			return Finding{rule.code, r.write(rule.message), rule.remedy}
		}
	}
	return Finding{}
}

func (r run) all(rules []rule) (found []Finding) {
	for _, rule := range rules {
		if rule.when(r) {
			found = append(found, Finding{rule.code, r.write(rule.message), rule.remedy})
		}
	}
	return found
}

func (r run) write(message string) string {
	return os.Expand(message, func(name string) string { return fmt.Sprint(phrases[name](r)) })
}

var phrases = map[string]func(run) any{
	"level":          func(r run) any { return r.level() },
	"iteration":      func(r run) any { return r.Iteration },
	"iterations":     func(r run) any { return iterations(r.Iteration) },
	"reached":        func(r run) any { return iterations(r.Reached) },
	"misfit":         func(r run) any { return number(r.misfit) },
	"baseline":       func(r run) any { return number(r.baseline) },
	"floor":          func(r run) any { return number(r.floor()) },
	"ruleError":      func(r run) any { return r.RuleError },
	"step":           func(r run) any { return r.FixedStep },
	"tolerance":      func(r run) any { return r.Tolerance },
	"maxRank":        func(r run) any { return r.Tuning.MaxRank },
	"m":              func(r run) any { return limits.List(r.Design.M) },
	"shortRows":      func(r run) any { return ShortRows(r.Design) },
	"unmeasuredMode": func(r run) any { return r.unmeasuredMode() },
	"oversampling":   func(r run) any { return r.describeOversampling() },
	"unfillable":     func(r run) any { return r.Unfillable().Describe(r.Names) },
	"smallSlices":    func(r run) any { return r.SmallSlices().Describe(r.Names) },
	"spikes":         func(r run) any { return r.Spikes() },
	"outliers":       func(r run) any { return r.Misses().Outliers() },
}

// level is how far off the run is, by the best measure that there is.
func (r run) level() string {
	switch expected := r.hasEstimate() && (r.Error == nil || r.gapsAreHarder()); {
	case expected && r.Estimate.Structured:
		return "an expected error of " + number(r.Estimate.Error) + " or more"
	case expected:
		return "an expected error of " + number(r.Estimate.Error)
	case r.Error == nil:
		return "residual " + number(r.Residual)
	case r.Design.Samples():
		return "error " + number(*r.Error) + " on the unseen entries"
	}
	return "error " + number(*r.Error)
}

// number writes three digits, with no zero before an exponent's digit.
func number(x float64) string {
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(x, 'g', 3, 64))
}

func iterations(count int) string {
	if count == 1 {
		return "1 iteration"
	}
	return strconv.Itoa(count) + " iterations"
}
