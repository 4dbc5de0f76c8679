package sweep

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/catalogue"
)

func TestSummaryCountsAFailureAsTheCap(t *testing.T) {
	summary := mustSummarize(t, invented(mustParse(t, small)))
	if len(summary.Panels) != 1 || len(summary.Panels[0].Series) != 6 || summary.Missing != 0 {
		t.Fatalf("got %s", mustMarshal(summary))
	}
	point := summary.Panels[0].Find(Curve{Kind: catalogue.TwoStage, M: 8, Method: Method{Name: "rgd"}}).At(60)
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
	longer := mustParse(t, edited(t, small, `"trials": 3`, `"trials": 4`))
	summary := mustSummarize(t, invented(mustParse(t, small)), string(longer.HeaderLine("", "")))
	if summary.Missing != 4 || summary.Trials != 20 {
		t.Errorf("%d of %d are missing", summary.Missing, summary.Trials)
	}
}

func TestAFileStandsForTheSweepThatLastExtendedIt(t *testing.T) {
	first, longer := mustParse(t, small), mustParse(t, edited(t, small, `"trials": 3`, `"trials": 4`))
	text := invented(first) + string(longer.HeaderLine("", ""))
	added, err := mustRead(t, text).Extend([]byte(invented(first)))
	if err != nil || bytes.Count(added, []byte("\n")) != 1 || mustSummarize(t, text+string(added)).Missing != 0 {
		t.Errorf("added %s, %v", added, err)
	}
}

func TestAnotherAxisMakesACurveOfEachP(t *testing.T) {
	text := strings.ReplaceAll(invented(mustParse(t, alongNoise)), `"kind":"one-stage","m"`, `"measurements":100,"kind":"one-stage","m"`)
	summary := mustSummarize(t, text)
	var got []string
	for _, series := range summary.Panels[0].Series {
		got = append(got, fmt.Sprint(series.Kind, " ", series.P, " ", series.Keys, " ", series.Points[0].X, series.Points[1].X))
	}
	want := []string{
		"two-stage 40  0 0.1", "two-stage 40 stepScale 0.9 0 0.1", "two-stage 60  0 0.1", "two-stage 60 stepScale 0.9 0 0.1", "one-stage 0  0 0.1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	rows, err := csv.NewReader(bytes.NewReader(summary.CSV())).ReadAll()
	if err != nil || len(rows) != 11 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	if got := rows[4][6:12]; !slices.Equal(got, []string{"40", `'=short, "ours"`, `{"stepScale":0.9}`, "noise", "0.1", "2"}) {
		t.Errorf("got %q", got)
	}
}

func TestTheExampleEndedAsMostRunsDid(t *testing.T) {
	for _, recovered := range [][]bool{{false, true, true}, {true, false, false}, {false, true}, {false}} {
		point := Point{MaxIterations: 10}
		for seed, success := range recovered {
			point.Runs = append(point.Runs, SeededRun{int64(seed), Run{Recovered: success}})
		}
		if point.estimate(); recovered[point.Example] != (point.Rate.Value >= 0.5) {
			t.Errorf("of %v it takes %d", recovered, point.Example)
		}
	}
}

func TestWhatIsNotOurResultsIsRefused(t *testing.T) {
	good := invented(mustParse(t, small))
	change := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for text, code := range map[string]string{
		"some notes with no newline":             codeNotResults,
		small:                                    codeNotResults,
		good[strings.Index(good, "\n")+1:]:       codeNotResults,
		change(`"version":1`, `"version":3`):     codeNewer,
		change(`"trials":3`, `"trials":0`):       codeDamaged,
		change(`"method":"rgd"`, `"method":"="`): codeDamaged,
		change(`"iterations":50`, `"iter`):       codeDamaged,
		change(`"error":1`, `"error":-1`):        codeDamaged,
		strings.ReplaceAll(good, "\n", "\r"):     codeNotResults,
		good + change(`0.001`, `0.1`):            codeUnpoolable,
	} {
		if _, err := new(Results).Read([]byte(text)); codeAndKey(err) != code {
			t.Errorf("got %v, want %q", err, code)
		}
	}
}

func TestAnotherFileIsNotTakenForTheRestOfTheLast(t *testing.T) {
	for _, text := range []string{"a,b\n", "notes with no newline", "{}\n"} {
		if _, err := mustRead(t, invented(mustParse(t, small))).Read([]byte(text)); codeAndKey(err) != codeNotResults {
			t.Errorf("%q: got %v", text, err)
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
	f.Add(invented(mustParse(f, edited(f, alongNoise, "one-stage", "vectorized"))))
	f.Add(good + good[:50])
	f.Add(strings.ReplaceAll(good, `"seconds":8`, `"seconds":1.7e308,"curve":[[1,2]]`))
	f.Add(strings.ReplaceAll(good, `"error":1`, `"error":1.7976931348623157e308`))
	f.Fuzz(func(t *testing.T, text string) {
		var results Results
		if _, err := results.Read([]byte(text)); err != nil || results.latest == nil {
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
		if len(again.CSV()) != len(summary.CSV()) || again.Missing != summary.Missing {
			t.Error("merging changed the results")
		}
	})
}
