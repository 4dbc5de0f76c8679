package formula

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/modewise/modewise/internal/numeric/random"
)

var (
	names  = []string{"l", "d", "k", "s", "mean"}
	values = []float64{7, 4, 0, 0.3, 1.25}
)

func eval(t *testing.T, text string) float64 {
	t.Helper()
	formula, err := Parse(text, names...)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return formula.Eval(values, random.New(1))
}

func same(a, b float64) bool { return a == b || (math.IsNaN(a) && math.IsNaN(b)) }

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"1+2*3": 7, "8/4/2": 1, "8-4-2": 2, "2^3^2": 512, "-2^2": -4, "2^-1": 0.5, "2^-1*4": 2, "2*-3": -6, "(-1)^l": -1,
		" .5e1 +\t1. + 2E-1*5\n": 7, "+s": 0.3, "--d": 4, "k==0 ? 2 : 1": 2, "k ? 1 : l>9 ? 2 : 3": 3, "1 ? 0 ? 5 : 6 : 7": 6,
		"1+1 < 3": 1, "min(3, d, 2) + max(1, 2)": 4, "log(exp(1))": 1, "sqrt(abs(-d))": 2, "1/k": math.Inf(1),
		"log(-1) ? 1 : 2": math.NaN(), "max(sqrt(-1), 1)": math.NaN(),
		strings.Repeat("(", MaxNesting) + "1" + strings.Repeat(")", MaxNesting): 1,
		strings.Repeat("1+", MaxLength/2-1) + "1 ":                              MaxLength / 2,
	} {
		if got := eval(t, text); !same(got, want) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

// The mistake's place is marked with «».
func TestMistakesAreShownAtTheirPlace(t *testing.T) {
	for _, marked := range []string{
		"«»", "«  »", "s^«»", "s + «*» 2", "«(»s+1", "s«)»", "(«)»", "2«s»", "s «2»", "s«(»2)", "(s «2»)", "«S»", "1+«eta»",
		"«sin»(s)", "«sqrt» s", "«sqrt»()", "«sqrt»(1,2)", "sqrt«(»", "«min»(1)", "min(1,«)»", "«random»", "«random»(1)",
		"0«,»9", "«1.2.3»", "«.»", "«1e999»", "1«e»", "0«x10»", "s«**»2", "s«²»", "«−»s", "s«😀»", "s«\x1b»", "k«=»0", "s«[»0]",
		"k «?» 1", "(k «?» 1)", "k ? 1 «2»", "k ? 1 :«»", "1 «:» 2", "0<k«<»3", "l«%»2", "«x» + é",
		strings.Repeat("(", MaxNesting+1) + "«1»", strings.Repeat("-", MaxNesting+1) + "«1»",
		strings.Repeat("1", MaxLength) + "«11»",
	} {
		before, rest, _ := strings.Cut(marked, "«")
		inside, after, _ := strings.Cut(rest, "»")
		_, err := Parse(before+inside+after, names...)
		mistake, ok := errors.AsType[*Error](err)
		if !ok || mistake.Position != len(before) || mistake.Length != len(utf16.Encode([]rune(inside))) {
			t.Errorf("%s: got %+v", marked, mistake)
		} else if strings.Contains(mistake.Message, "\x1b") {
			t.Errorf("%q: the message holds a control character", marked)
		}
	}
}

// sample is a random formula's text, and its value worked out without the parser.
type sample struct {
	text  string
	value float64
	level int // of precedence: 0 for a choice, up to 6 for what needs no brackets
}

func (s sample) atLeast(level int) string {
	if s.level < level {
		return "(" + s.text + ")"
	}
	return s.text
}

func draw(r *rand.Rand, depth int) sample {
	if depth == 0 {
		if i := r.IntN(2 * len(names)); i < len(names) {
			return sample{names[i], values[i], 6}
		}
		number := float64(r.IntN(40)) / 8
		return sample{fmt.Sprintf([]string{"%g", "%e"}[r.IntN(2)], number), number, 6}
	}
	a, b, c := draw(r, r.IntN(depth)), draw(r, depth-1), draw(r, 0)
	x, y := a.value, b.value
	infix := func(sign string, level int, value float64) sample {
		return sample{a.atLeast(level) + sign + b.atLeast(level+1), value, level}
	}
	compare := func(sign string, holds bool) sample {
		return sample{a.atLeast(2) + sign + b.atLeast(2), map[bool]float64{true: 1}[holds], 1}
	}
	call := func(name string, value float64) sample { return sample{name + "(" + b.text + ")", value, 6} }
	chosen := c.value
	if math.IsNaN(x) {
		chosen = x
	} else if x != 0 {
		chosen = y
	}
	options := []sample{
		infix("+", 2, x+y), infix(" - ", 2, x-y), infix("*", 3, x*y), infix("/", 3, x/y),
		{a.atLeast(6) + "^" + b.atLeast(4), math.Pow(x, y), 5}, {"-" + b.atLeast(4), -y, 4},
		compare("<", x < y), compare("<=", x <= y), compare(">", x > y), compare(">=", x >= y), compare("==", x == y), compare("!=", x != y),
		call("sqrt", math.Sqrt(y)), call("exp", math.Exp(y)), call("log", math.Log(y)), call("abs", math.Abs(y)),
		{"min(" + a.text + "," + b.text + ")", min(x, y), 6}, {"max(" + a.text + "," + b.text + "," + c.text + ")", max(x, y, c.value), 6},
		{a.atLeast(1) + "?" + b.text + ":" + c.text, chosen, 0},
	}
	return options[r.IntN(len(options))]
}

func TestRandomFormulasHaveTheValueOfTheirTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		if want := draw(r, 1+r.IntN(4)); !same(eval(t, want.text), want.value) {
			t.Fatalf("%s = %v, want %v", want.text, eval(t, want.text), want.value)
		}
	}
}

func TestRandomDrawsInOrderAndOnlyInTheChosenBranch(t *testing.T) {
	stream := random.New(1)
	first, second := stream.Uniform(), stream.Uniform()
	if got := eval(t, "(k ? random() : 0) + random() - random()"); got != first-second {
		t.Errorf("got %v, want %v", got, first-second)
	}
}

func TestEvalDoesNotAllocate(t *testing.T) {
	formula, err := Parse("k == 0 ? min(s^2, mean, 3) * random() : sqrt(l)", names...)
	if err != nil {
		t.Fatal(err)
	}
	stream := random.New(1)
	if count := testing.AllocsPerRun(10, func() { formula.Eval(values, stream) }); count != 0 {
		t.Errorf("%v allocations", count)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"s^2", "k==0 ? 1e-3 : -min(s, mean, 2)/(l+1)", "0.8+0.4*random()", "((", "1e", "s²\xff", "max(1,"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := Parse(text, names...)
		if err != nil {
			mistake, ok := errors.AsType[*Error](err)
			if !ok || mistake.Message == "" || mistake.Position < 0 || mistake.Position+mistake.Length > len(utf16.Encode([]rune(text))) {
				t.Fatalf("%q: %+v", text, mistake)
			}
			return
		}
		value := formula.Eval(values, random.New(1))
		if negated, err := Parse("-("+text+")", names...); err == nil && !same(negated.Eval(values, random.New(1)), -value) {
			t.Fatalf("%q changes its value in brackets", text)
		}
	})
}
