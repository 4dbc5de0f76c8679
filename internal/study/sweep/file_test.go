package sweep

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/catalogue"
)

func TestTrialsComeRoundByRound(t *testing.T) {
	var got []string
	for _, trial := range trialsOf(mustParse(t, "\uFEFF"+small)) {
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
	got := string(file.Protocol.Spec(file.Trial(6).Problem, Method{Name: "rgd"}))
	want := `{"maxIterations":1000,"method":"rgd","noise":0.001,"operator":{"ensemble":"sors","kind":"two-stage","m":8,"p":40,"q":2},` +
		`"rank":[3,3,3,2],"seed":8,"shape":[6,6,6,2],"targetError":0.01}`
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestTheAxisAndTheSeriesSetTheirKeys(t *testing.T) {
	along := func(key, values string) string {
		return edited(t, alongNoise, `"noise", "values": [0.1, 0, 0.1]`, `"`+key+`", "values": `+values)
	}
	for text, want := range map[string]string{
		alongNoise:                                                              `"noise":0,`,
		along("truth.condition", "[10]"):                                        `"truth":{"condition":10,"core":"uniform"}`,
		along("maxIterations", "[5]"):                                           `"maxIterations":5,`,
		along("stepScale", "[0.5]"):                                             `"stepScale":0.9,`,
		edited(t, along("rank", "[3]"), `"rank": 2, `, ""):                      `"rank":3,`,
		edited(t, along("operator.m", "[12]"), `"m": 10, `, ""):                 `"m":12,`,
		edited(t, along("shape", "[5]"), `"shape": [6, 6, 6, 6]`, `"order": 3`): `"shape":[5,5,5],`,
	} {
		file := mustParse(t, text)
		trial := file.Trial(0)
		if got := string(file.Protocol.Spec(trial.Problem, trial.Methods[1])); !strings.Contains(got, want) || !strings.Contains(got, `"stepScale":0.9`) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAMethodHasOnlyTheKeysThatItUses(t *testing.T) {
	text := edited(t, alongNoise, `["rgd"], "spec": {`, `["rgd", "cg"], "spec": {"tolerance": 0, `)
	if got := mustParse(t, text).Methods(); got[0].Keys != `{"stepScale":0.9,"tolerance":0}` || got[1].Keys != `{"tolerance":0}` {
		t.Errorf("got %v", got)
	}
}

func TestShardsShareOutTheTrialsAndEveryCell(t *testing.T) {
	file := mustParse(t, edited(t, small, `"trials": 3`, `"trials": 12`))
	for _, shards := range []int{1, 2, 3, 4, 6} {
		seen := make([]int, file.Count())
		for shard := range shards {
			counts := map[int]int{}
			for trial := range file.Shard(shard, shards, 99) {
				seen[trial.Number]++
				found, _ := file.trialOf(trial.Problem)
				if !reflect.DeepEqual(trial, file.Trial(trial.Number)) || !reflect.DeepEqual(trial, found) {
					t.Fatalf("trial %d is not found again by its number or its problem", trial.Number)
				}
				if trial.Kind == catalogue.TwoStage {
					counts[trial.Cell]++
				}
			}
			if got := slices.Collect(maps.Values(counts)); !slices.Equal(got, slices.Repeat([]int{12 / shards}, 4)) {
				t.Errorf("shard %d of %d has %v trials of the cells", shard, shards, got)
			}
		}
		if slices.Min(seen) != 1 || slices.Max(seen) != 1 {
			t.Errorf("%d shards run the trials %v times", shards, seen)
		}
	}
}

func TestAShardAndItsReportDoNotGrowWithTheSweep(t *testing.T) {
	allocations := func(trials int) float64 {
		text := fmt.Sprintf(`{"version": 1, "trials": %d, "panels": [{"shape": [4, 4], "rank": 1, "m": 3, "p": 3}], "series": [{"methods": ["rgd"]}]}`, trials)
		return testing.AllocsPerRun(3, func() {
			file := mustParse(t, text)
			lines := file.HeaderLine("", "")
			for trial := range file.Shard(0, trials/2, trials) {
				lines = append(lines, Outcome{trial.Problem, trial.Methods[0], Run{Status: "stalled"}}.Line()...)
			}
			if missing := mustSummarize(t, string(lines)).Missing; missing != trials-2 {
				t.Fatalf("%d of %d are missing", missing, trials)
			}
		})
	}
	if few, million := allocations(1000), allocations(1_000_000); million > 1.5*few {
		t.Errorf("two trials of a thousand allocate %v times, and of a million %v", few, million)
	}
}

var refusals = []struct{ sweep, from, to, want string }{
	{small, `"version": 1,`, ``, "bad-sweep version"},
	{small, `"version": 1`, `"version": 3, "new": true`, "newer-version"},
	{small, `"trials": 3`, `"trails": 3`, "bad-sweep trails"},
	{small, `"trials": 3`, `"Trials": 3`, "bad-sweep Trials"},
	{small, `"trials": 3`, `"trials": 2.5`, "bad-sweep trials"},
	{small, `"trials": 3`, `"trials": 0`, "bad-sweep trials"},
	{small, `"trials": 3`, `"trials": "3"`, "bad-sweep trials"},
	{small, `"trials": 3`, `"trials": 1000000`, "sweep-too-large"},
	{small, `"trials": 3,`, `"trials": 3`, "bad-sweep"},
	{small, `"trials": 3`, `"curveSeconds": -1`, "bad-sweep curveSeconds"},
	{small, `"trials": 3`, `"data": "a.npy"`, "bad-sweep data"},
	{small, `"seed": 7`, `"seed": 9007199254740990`, "bad-sweep spec.seed"},
	{small, `"seed": 7`, `"seed": -1`, "bad-sweep spec.seed"},
	{small, `"seed": 7`, `"targetError": 2`, "bad-sweep spec.targetError"},
	{small, `"seed": 7`, `"method": "rgd"`, "bad-sweep spec.method"},
	{small, `"q": 2`, `"p": 2`, "bad-sweep spec.operator.p"},
	{small, `0.001`, `1e999`, "bad-sweep spec"},
	{small, `[6, 6, 6, 2]`, `[6]`, "bad-sweep panels[0].shape"},
	{small, `"rank": 3`, `"rank": [3, 3]`, "bad-sweep panels[0].rank"},
	{small, `"rank": 3`, `"rank": 3, "ensemble": "dct"`, "bad-sweep panels[0].ensemble"},
	{small, `"m": [10, 8], `, ``, "bad-sweep panels[0].m"},
	{small, `[40, 60]`, `[]`, "bad-sweep panels[0].p"},
	{small, `[40, 60]`, `[40, "60"]`, "bad-sweep panels[0].p"},
	{small, `"p": [40, 60]`, `"P": [40, 60]`, "bad-sweep panels[0].P"},
	{small, `"panels": [`, `"panels": [3, `, "bad-sweep panels[0]"},
	{small, `["tiht"]`, `["iht"]`, "bad-sweep series[1].methods"},
	{small, `"vectorized"`, `"one-stage"`, "bad-sweep series[2].kind"},
	{small, `"vectorized"`, `"vectorized", "m": 3`, "bad-sweep series[2].m"},
	{alongNoise, `"noise"`, `"seed"`, "bad-sweep axis.key"},
	{alongNoise, `"noise"`, `"method"`, "bad-sweep axis.key"},
	{alongNoise, `"noise"`, `"rank"`, "bad-sweep panels[0].rank"},
	{alongNoise, `[0.1, 0, 0.1]`, `[0.1, null]`, "bad-sweep axis.values"},
	{alongNoise, `"seed": 7`, `"noise": 1`, "bad-sweep spec.noise"},
	{alongNoise, `"rank": 2`, `"rank": 7`, "bad-sweep panels[0].rank"},
	{alongNoise, `"eta": null`, `"noise": 1`, "bad-sweep series[0].spec"},
	{alongNoise, `=short`, `two\nlines`, "bad-sweep series[0].label"},
	{alongNoise, `"one-stage"`, `"one-stage", "p": 9`, "bad-sweep series[2].p"},
}

func TestRefusalsNameTheKey(t *testing.T) {
	for _, refusal := range refusals {
		if _, err := Parse([]byte(edited(t, refusal.sweep, refusal.from, refusal.to))); codeAndKey(err) != refusal.want {
			t.Errorf("with %s: got %q (%v), want %q", refusal.to, codeAndKey(err), err, refusal.want)
		}
	}
}

func TestASingleRankIsLoweredWithANote(t *testing.T) {
	for text, want := range map[string][]int{
		edited(t, small, `"version": 1`, `"version": 2`): {3, 3, 3, 2},
		edited(t, small, `"rank": 3`, `"rank": 50`):      {6, 6, 6, 2},
	} {
		file := mustParse(t, text)
		if got := file.Trial(0).Rank; !slices.Equal(got, want) || len(file.Notes) != 1 || file.Notes[0].Code != codeRankLowered {
			t.Errorf("got rank %v and notes %v, want %v", got, file.Notes, want)
		}
	}
	if notes := mustParse(t, alongNoise).Notes; notes != nil {
		t.Errorf("a rank that fits has notes %v", notes)
	}
}

func TestAHugeGridIsRefusedBeforeItIsExpanded(t *testing.T) {
	values := make([]int, 50_000)
	for i := range values {
		values[i] = i + 1
	}
	list := string(mustMarshal(values))
	_, err := Parse([]byte(edited(t, small, `"m": [10, 8], "p": [40, 60]`, `"m": `+list+`, "p": `+list)))
	if codeAndKey(err) != codeTooLarge {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(small)
	f.Add(alongNoise)
	for _, refusal := range refusals {
		f.Add(edited(f, refusal.sweep, refusal.from, refusal.to))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse([]byte(text))
		if err != nil {
			return
		}
		last := file.Trial(file.Count() - 1)
		if !json.Valid(file.Protocol.Spec(last.Problem, last.Methods[0])) {
			t.Error("the spec is not JSON")
		}
		if missing := mustSummarize(t, string(file.HeaderLine("", ""))).Missing; missing != file.Count() {
			t.Errorf("its own header leaves %d of %d trials to run", missing, file.Count())
		}
	})
}
