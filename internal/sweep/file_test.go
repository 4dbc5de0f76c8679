package sweep

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTrialsComeRoundByRound(t *testing.T) {
	var got []string
	for _, trial := range mustParse(t, "\uFEFF"+small).Trials() {
		got = append(got, fmt.Sprint(trial.Seed, trial.M, trial.P, trial.Methods))
	}
	want := []string{
		"7 8 40 [weighted-rgd rgd]", "7 8 60 [weighted-rgd rgd]", "7 10 40 [weighted-rgd rgd]", "7 10 60 [weighted-rgd rgd tiht]",
		"7 0 40 [rgd]", "7 0 60 [rgd]",
		"8 8 40 [weighted-rgd rgd]", "8 8 60 [weighted-rgd rgd]", "8 10 40 [weighted-rgd rgd]", "8 10 60 [weighted-rgd rgd]",
		"8 0 40 [rgd]", "8 0 60 [rgd]",
		"9 8 40 [weighted-rgd rgd]", "9 8 60 [weighted-rgd rgd]", "9 10 40 [weighted-rgd rgd]", "9 10 60 [weighted-rgd rgd]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestSpecJoinsTheSharedKeysWithTheTrials(t *testing.T) {
	file := mustParse(t, small)
	got := string(file.Protocol.Spec(file.Trials()[6].Problem, "rgd"))
	want := `{"maxIterations":1000,"method":"rgd","noise":0.001,"operator":{"ensemble":"sors","kind":"two-stage","m":8,"p":40,"q":2},` +
		`"rank":[3,3,3,2],"seed":8,"shape":[6,6,6,2],"targetError":0.01}`
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestEveryShardGetsSomeOfEveryCell(t *testing.T) {
	for _, shards := range []int{2, 3, 4, 6} {
		counts := map[[2]int]int{}
		for _, trial := range mustParse(t, edited(t, `"trials": 3`, `"trials": 12`)).Trials() {
			if trial.Kind == TwoStage {
				counts[[2]int{trial.Cell, trial.Shard(shards)}]++
			}
		}
		for place, count := range counts {
			if count != 12/shards {
				t.Errorf("%d shards: cell and shard %v have %d trials", shards, place, count)
			}
		}
	}
}

var refusals = []struct{ from, to, message string }{
	{`"version": 1,`, ``, "version must be 1"},
	{`"version": 1`, `"version": 2, "new": true`, "needs a newer Modewise"},
	{`"trials": 3`, `"trails": 3`, `unknown key "trails"; the keys here are version, title, trials`},
	{`"trials": 3`, `"Trials": 3`, `unknown key "Trials"`},
	{`"trials": 3`, `"trials": 2.5`, "trials must be a whole number from 1"},
	{`"trials": 3`, `"trials": 0`, "trials must be a whole number from 1"},
	{`"trials": 3`, `"trials": "3"`, "trials must be a whole number from 1"},
	{`"trials": 3`, `"trials": 1000000`, "the limit is 1000000; lower trials"},
	{`"trials": 3,`, `"trials": 3`, "not valid JSON: line 4"},
	{`"trials": 3`, `"curveSeconds": -1`, "curveSeconds must be a number above 0"},
	{`"seed": 7`, `"seed": 9007199254740990`, "spec.seed must be lower"},
	{`"seed": 7`, `"seed": -1`, "spec.seed must be a whole number from 0"},
	{`"seed": 7`, `"targetError": 2`, "spec.targetError must be a number between 0 and 1"},
	{`"seed": 7`, `"method": "rgd"`, "spec.method must be left out"},
	{`"q": 2`, `"p": 2`, "spec.operator.p must be left out"},
	{`0.001`, `1e999`, "out of range"},
	{`[6, 6, 6, 2]`, `[6]`, "panels[0].shape must be a list of 2 to 8 sizes"},
	{`"rank": 3`, `"rank": [3, 3]`, "panels[0].rank must be one number, or one for each mode"},
	{`"rank": 3`, `"rank": 3, "ensemble": "dct"`, "panels[0].ensemble must be one of sors, gaussian"},
	{`"m": [10, 8], `, ``, "panels[0].m must be given"},
	{`[40, 60]`, `[]`, "panels[0].p must be a list of whole numbers"},
	{`[40, 60]`, `[40, "60"]`, "panels[0].p must be a list of whole numbers"},
	{`"p": [40, 60]`, `"P": [40, 60]`, `unknown key "panels[0].P"`},
	{`"panels": [`, `"panels": [3, `, "panels[0] must be a JSON object"},
	{`["tiht"]`, `["iht"]`, "series[1].methods must be a list of one or more of weighted-rgd"},
	{`"vectorized"`, `"one-stage"`, "series[2].kind must be one of"},
	{`"vectorized"`, `"vectorized", "m": 3`, "series[2].m must be left out"},
}

func TestRefusalsNameTheKeyAndTheCure(t *testing.T) {
	for _, refusal := range refusals {
		if _, err := Parse([]byte(edited(t, refusal.from, refusal.to))); err == nil || !strings.Contains(err.Error(), refusal.message) {
			t.Errorf("with %s: got %v, want %q", refusal.to, err, refusal.message)
		}
	}
}

func TestAHugeGridIsRefusedBeforeItIsExpanded(t *testing.T) {
	values := make([]int, 50_000)
	for i := range values {
		values[i] = i + 1
	}
	list := string(mustMarshal(values))
	_, err := Parse([]byte(edited(t, `"m": [10, 8], "p": [40, 60]`, `"m": `+list+`, "p": `+list)))
	if err == nil || !strings.Contains(err.Error(), "over 10000 points") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(small)
	for _, refusal := range refusals {
		f.Add(edited(f, refusal.from, refusal.to))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse([]byte(text))
		if err != nil || slices.ContainsFunc(file.series, func(s seriesPlan) bool { return s.trials > 100 }) {
			return
		}
		trials := file.Trials()
		if !json.Valid(file.Protocol.Spec(trials[0].Problem, trials[0].Methods[0])) {
			t.Error("the spec is not JSON")
		}
		if summary := mustSummarize(t, string(file.HeaderLine("", ""))); len(summary.Pending) != len(trials) {
			t.Errorf("its own header leaves %d of %d trials to run", len(summary.Pending), len(trials))
		}
	})
}
