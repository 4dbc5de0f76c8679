package sweep

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSummaryCountsAFailureAsTheCap(t *testing.T) {
	summary := mustSummarize(t, invented(mustParse(t, small)))
	if len(summary.Panels) != 1 || len(summary.Panels[0].Series) != 6 || len(summary.Pending) != 0 {
		t.Fatalf("got %s", mustMarshal(summary))
	}
	point := summary.Panels[0].Find(TwoStage, 8, "rgd").At(60)
	if point.Recovered != 2 || point.Rate.Value != 2.0/3 || *point.Seconds != 8.5 {
		t.Errorf("got %s", mustMarshal(point))
	}
	if got := point.Iterations; got.Value != (1000+80+90)/3 || got.Low != 0 || got.High != 1000 {
		t.Errorf("iterations: got %v", got)
	}
	if got := point.Error.Value; math.Abs(got-0.01) > 1e-15 {
		t.Errorf("error: got %v, want the cube root of 1e-6", got)
	}
}

func TestSummaryIgnoresOrderRepeatsAndLineEndings(t *testing.T) {
	text := invented(mustParse(t, small))
	lines := slices.Collect(strings.Lines(text))
	header, outcomes := lines[0], lines[1:]
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(outcomes), reflect.Swapper(outcomes))
	first, second := header+strings.Join(outcomes[:20], ""), header+strings.Join(outcomes[10:], "")
	want := mustMarshal(mustSummarize(t, text))
	for name, texts := range map[string][]string{
		"two files":  {first, second},
		"joined":     {second + first},
		"merged":     {string(mustRead(t, first, second).Merged())},
		"on Windows": {"\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n") + "\r\n"},
	} {
		if !bytes.Equal(mustMarshal(mustSummarize(t, texts...)), want) {
			t.Errorf("%s: the summary differs", name)
		}
	}
}

func TestAFileCutAnywhereKeepsItsWholeLines(t *testing.T) {
	text := invented(mustParse(t, small))[:1200]
	for cut := range len(text) {
		var results Results
		whole, err := results.Read([]byte(text[:cut]))
		want := strings.LastIndex(text[:cut], "\n") + 1
		if text[cut] == '\n' {
			want = cut
		}
		if err != nil || whole != want {
			t.Fatalf("cut at %d: got %d, %v; want %d", cut, whole, err, want)
		}
	}
}

func TestAnExtendedSweepLacksOnlyWhatIsNew(t *testing.T) {
	longer := mustParse(t, edited(t, `"trials": 3`, `"trials": 4`))
	summary := mustSummarize(t, invented(mustParse(t, small)), string(longer.HeaderLine("", "")))
	if !slices.Equal(summary.Pending, []int{16, 17, 18, 19}) {
		t.Errorf("got %v", summary.Pending)
	}
}

func TestWhatIsNotOurResultsIsRefused(t *testing.T) {
	good := invented(mustParse(t, small))
	change := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for text, message := range map[string]string{
		"some notes with no newline":             "line 1: this is not the output",
		small:                                    "line 1: this is not the output",
		good[strings.Index(good, "\n")+1:]:       "line 1: this is not the output",
		change(`"version":1`, `"version":2`):     "need a newer Modewise",
		change(`"trials":3`, `"trials":0`):       "line 1: the header's sweep is damaged",
		change(`"method":"rgd"`, `"method":"="`): "line 3: the line is damaged",
		change(`"iterations":50`, `"iter`):       "line 2: the line is damaged",
		change(`"error":1`, `"error":-1`):        "line 2: the line is damaged",
		good + change(`0.001`, `0.1`):            "cannot be pooled",
	} {
		if _, err := new(Results).Read([]byte(text)); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
}

func TestALineHoldsOnlyFiniteNumbersAndAShortCurve(t *testing.T) {
	outcome := Outcome{Run: Run{Error: new(math.Inf(1))}}
	for i := range 1000 {
		outcome.Curve = append(outcome.Curve, [2]float64{float64(i), 1.0 / 3})
	}
	outcome.Curve[7][1] = math.NaN()
	var got Outcome
	if err := json.Unmarshal(outcome.Line(), &got); err != nil {
		t.Fatal(err)
	}
	if n := len(got.Curve); got.Error != nil || n > curvePoints+1 || got.Curve[0][0] != 0 || got.Curve[n-1] != [2]float64{999, 0.333333} {
		t.Errorf("got %v", got)
	}
}

func FuzzRead(f *testing.F) {
	tiny := `{"version":1,"trials":2,"curveSeconds":1,"spec":{"seed":7},"panels":[{"shape":[4,4],"rank":1,"m":3,"p":3}],"series":[{"methods":["rgd"]}]}`
	good := invented(mustParse(f, tiny))
	f.Add(good)
	f.Add(good + good[:50])
	f.Add(strings.ReplaceAll(good, `"seconds":8`, `"seconds":1.7e308,"curve":[[1,2]]`))
	f.Add(strings.ReplaceAll(good, `"error":1`, `"error":1.7976931348623157e308`))
	f.Fuzz(func(t *testing.T, text string) {
		var results Results
		if _, err := results.Read([]byte(text)); err != nil || results.latest == nil {
			return
		}
		if slices.ContainsFunc(results.latest.series, func(s seriesPlan) bool { return s.trials > 100 }) {
			return
		}
		summary, err := results.Summarize()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := json.Marshal(summary); err != nil {
			t.Fatal(err)
		}
		again := mustSummarize(t, string(results.Merged()))
		if len(again.CSV()) != len(summary.CSV()) || !slices.Equal(again.Pending, summary.Pending) {
			t.Error("merging changed the results")
		}
	})
}
