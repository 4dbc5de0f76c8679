package main

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/modewise/modewise/internal/study/sweep"
)

// smallSweep has 12 trials, with 20 runs.
const smallSweep = `{"version": 1, "trials": 4, "spec": {"maxIterations": 60},
  "panels": [{"shape": [6, 6, 6, 6], "rank": 2, "m": 28, "p": [50, 400]}],
  "series": [{"methods": ["weighted-rgd", "rgd"]}, {"kind": "vectorized", "methods": ["rgd"], "trials": 2}]}`

// runsIn returns a file's runs, sorted, and without their times.
func runsIn(t *testing.T, name string) []string {
	t.Helper()
	runs := regexp.MustCompile(`(?m)^\{"shape".*"seconds"`).FindAllString(contentOf(t, name), -1)
	slices.Sort(runs)
	return runs
}

func TestResultsDependOnNeitherWorkersNorShards(t *testing.T) {
	inFolder(t, map[string]string{"s.json": smallSweep})
	table := succeed(t, "", "sweep s.json --workers 1").out
	want := runsIn(t, "s.jsonl")
	if len(want) != 20 || !strings.Contains(table, "0 of 4") || !strings.Contains(table, "4 of 4") {
		t.Fatalf("%d runs, and the table\n%s", len(want), table)
	}
	succeed(t, "", "sweep --workers 5 --out many.jsonl s.json")
	for _, shard := range []string{"1/3", "2/3", "3/3"} {
		succeed(t, "", "sweep s.json --shard "+shard)
	}
	if got := succeed(t, "", "report s-1-of-3.jsonl s-3-of-3.jsonl").log; !strings.Contains(got, "lack 4 of the sweep's 12 trials") {
		t.Errorf("a missing shard: %s", got)
	}
	succeed(t, "", "merge s-1-of-3.jsonl s-2-of-3.jsonl --out merged.jsonl")
	succeed(t, "", "merge s-2-of-3.jsonl s-3-of-3.jsonl --out merged.jsonl")
	for _, name := range []string{"many.jsonl", "merged.jsonl"} {
		if !slices.Equal(runsIn(t, name), want) {
			t.Errorf("%s differs from the results of one worker", name)
		}
	}
	if got := succeed(t, "", "report --csv merged.jsonl").out; !strings.Contains(got, "\n6x6x6x6,2x2x2x2,sors,two-stage,28,rgd,400,4,4,1,0.510109,1,") {
		t.Errorf("CSV:\n%s", got)
	}
}

func TestASweepResumesFromAFileCutAnywhere(t *testing.T) {
	inFolder(t, map[string]string{"s.json": smallSweep})
	succeed(t, "", "sweep s.json --workers 1")
	whole, want := contentOf(t, "s.jsonl"), runsIn(t, "s.jsonl")
	ends := regexp.MustCompile("\n").FindAllStringIndex(whole, -1)
	for _, cut := range []int{0, 5, 100, ends[0][0], ends[1][1], ends[2][1], ends[7][0], ends[7][0] - 1, len(whole) - 9, len(whole)} {
		put(t, "s.jsonl", whole[:cut])
		succeed(t, "", "sweep s.json --workers 1")
		kept := whole[:strings.LastIndex(whole[:cut], "\n")+1]
		if got := contentOf(t, "s.jsonl"); !strings.HasPrefix(got, kept) || !slices.Equal(runsIn(t, "s.jsonl"), want) || strings.Count(got, "\n") != 21 {
			t.Errorf("cut at %d: got\n%s", cut, got)
		}
	}
}

func TestASweepCanGrowButNotChangeItsSpec(t *testing.T) {
	inFolder(t, map[string]string{"s.json": smallSweep})
	succeed(t, "", "sweep s.json --trials 1")
	if got := succeed(t, "", "sweep s.json").log; !strings.HasPrefix(got, "8 of 12 trials to run") {
		t.Errorf("after a first look: %s", got)
	}
	put(t, "s.json", strings.Replace(smallSweep, `"weighted-rgd"`, `"weighted-rgd", "cg"`, 1))
	succeed(t, "", "sweep s.json")
	before := contentOf(t, "s.jsonl")
	if runs := len(runsIn(t, "s.jsonl")); runs != 28 {
		t.Errorf("with one more method: %d runs", runs)
	}
	put(t, "s.json", strings.Replace(smallSweep, "60", "70", 1))
	if got := modewise("", "sweep s.json"); got.code != 2 || !strings.Contains(got.log, "cannot be pooled") || contentOf(t, "s.jsonl") != before {
		t.Errorf("with another spec: %+v", got)
	}
}

func TestAnInterruptedOrKilledSweepKeepsItsTrials(t *testing.T) {
	inFolder(t, map[string]string{"s.json": strings.Replace(smallSweep, `"trials": 4`, `"trials": 20000`, 1), "s.jsonl": ""})
	for signal, want := range map[os.Signal]int{os.Interrupt: exitInterrupted, os.Kill: -1} {
		before := runsIn(t, "s.jsonl")
		code, _ := signalWhen(t, signal, func() bool { return len(runsIn(t, "s.jsonl")) > len(before)+4 }, "sweep", "s.json")
		after := runsIn(t, "s.jsonl")
		if lost := slices.ContainsFunc(before, func(run string) bool { return !slices.Contains(after, run) }); code != want || lost {
			t.Errorf("%v: exit %d, lost runs: %v", signal, code, lost)
		}
		if len(slices.Compact(slices.Clone(after))) != len(after) {
			t.Errorf("%v: a run is there twice", signal)
		}
		succeed(t, "", "report s.jsonl")
	}
}

func TestOnlyOneCommandWritesAFileAtATime(t *testing.T) {
	inFolder(t, map[string]string{"s.json": smallSweep, "long.json": strings.Replace(smallSweep, `"trials": 4`, `"trials": 20000`, 1), "out.jsonl": ""})
	succeed(t, "", "sweep s.json")
	must(t, os.Symlink("out.jsonl", "link.jsonl"))
	rivals := []string{"sweep s.json --out out.jsonl", "merge s.jsonl --out out.jsonl", "merge s.jsonl --out link.jsonl"}
	signalWhen(t, os.Kill, func() bool {
		if len(runsIn(t, "out.jsonl")) == 0 {
			return false
		}
		for _, line := range rivals {
			if got := modewise("", line); got.code != exitFailure || !strings.Contains(got.log, "another modewise command is writing it") {
				t.Errorf("%s: %+v", line, got)
			}
		}
		succeed(t, "", "report out.jsonl")
		return true
	}, "sweep", "long.json", "--out", "out.jsonl", "--workers", "1")
	if headers := strings.Count(contentOf(t, "out.jsonl"), `"format"`); headers != 1 {
		t.Errorf("the file has %d headers", headers)
	}
	// A command that was killed leaves no lock behind.
	for _, line := range rivals {
		succeed(t, "", line)
	}
}

func TestMergeLeavesOtherResultsAsTheyAre(t *testing.T) {
	inFolder(t, map[string]string{"s.json": smallSweep, "other.json": strings.Replace(smallSweep, "60", "5", 1)})
	succeed(t, "", "sweep s.json --trials 1")
	succeed(t, "", "sweep other.json --trials 1")
	before := contentOf(t, "s.jsonl")
	succeed(t, "", "merge s.jsonl --out s.jsonl")
	if got := modewise("", "merge other.jsonl --out s.jsonl"); got.code != exitBadInput || contentOf(t, "s.jsonl") != before {
		t.Errorf("got %+v", got)
	}
}

func TestASweepMeasuresTheDataThatItNames(t *testing.T) {
	const alongRank = `{"version": 2, "trials": 2, "data": "table.csv", "axis": {"key": "rank", "values": [1, 2]}, "series": [{"methods": ["auto"]}]}`
	inFolder(t, map[string]string{"table.csv": smallTable()})
	must(t, os.Mkdir("sweeps", 0o700))
	put(t, "sweeps/s.json", strings.Replace(alongRank, "table.csv", "../table.csv", 1))
	if table := succeed(t, "", "sweep sweeps/s.json").out; !strings.Contains(table, "  rank  ") || strings.Count(table, " of 2") != 2 {
		t.Errorf("the table:\n%s", table)
	}
	succeed(t, "", "sweep sweeps/s.json --data table.csv --out named.jsonl")
	if header, _, _ := strings.Cut(contentOf(t, "named.jsonl"), "\n"); !strings.Contains(header, `--data table.csv"`) || !strings.Contains(header, `"data":"table.csv"`) {
		t.Errorf("the header: %s", header)
	}
	succeed(t, "", "report s.jsonl named.jsonl")
	put(t, "table.csv", strings.TrimSpace(smallTable())+"1\n")
	if got := modewise("", "sweep sweeps/s.json"); got.code != exitBadInput || !strings.Contains(got.log, "cannot add to s.jsonl") {
		t.Errorf("after the data changed: %+v", got)
	}
}

func TestThePoolKeepsToItsWorkersAndItsBudget(t *testing.T) {
	for _, c := range []struct{ bytes, atOnce int }{{10, 4}, {40, 2}, {60, 1}} {
		synctest.Test(t, func(t *testing.T) {
			var mutex sync.Mutex
			running, most, finished := 0, 0, 0
			count := func(change int) {
				mutex.Lock()
				defer mutex.Unlock()
				running += change
				most = max(most, running)
			}
			must(t, pool{
				workers: 4, budget: 100, tick: func() {}, bytes: func(int) float64 { return float64(c.bytes) },
				run: func(context.Context, int) ([]byte, error) {
					count(1)
					time.Sleep(time.Second)
					count(-1)
					return nil, nil
				},
				finished: func(sweep.Trial, []byte, time.Duration) error { finished++; return nil },
			}.drain(t.Context(), slices.Values(make([]sweep.Trial, 9))))
			if most != c.atOnce || finished != 9 {
				t.Errorf("trials of %d bytes: %d at once, %d finished", c.bytes, most, finished)
			}
		})
	}
}

func TestThePoolStopsWhenResultsCannotBeWritten(t *testing.T) {
	full, started := errors.New("the disk is full"), 0
	err := pool{
		workers: 1, tick: func() {}, bytes: func(int) float64 { return 0 },
		run:      func(context.Context, int) ([]byte, error) { started++; return nil, nil },
		finished: func(sweep.Trial, []byte, time.Duration) error { return full },
	}.drain(t.Context(), slices.Values(make([]sweep.Trial, 9)))
	if !errors.Is(err, full) || started != 1 {
		t.Errorf("got %v after %d trials", err, started)
	}
}

func TestTimeLeftGoesByEachCellsOwnCost(t *testing.T) {
	quick, slow := sweep.Trial{Cell: 0}, sweep.Trial{Cell: 1}
	bar := newProgress(slices.Values([]sweep.Trial{quick, slow, quick, quick}), func(sweep.Trial) bool { return false })
	bar.finish(quick, time.Second)
	bar.finish(slow, 99*time.Second)
	if left, _ := bar.timeLeft(100 * time.Second); left != 2*time.Second {
		t.Errorf("got %v", left)
	}
}
