// Command modewise recovers low-rank tensors and runs sweeps of experiments, natively.
//
// Run "modewise help" for its commands; docs/command.md is the manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/modewise/modewise/internal/base/fault"
)

const overview = `Modewise recovers a low-rank tensor from modewise measurements, and fills gaps in data.

Usage:
  modewise fill FILE...          fill the gaps of a table or an array, and say how far to trust them
  modewise solve SPEC.json       run one spec, and print the result as JSON
  modewise inspect FILE...       describe a data file, or a stack of them
  modewise sketch FILE...        measure a tensor of any size in one pass, for solve
  modewise sweep SWEEP.json      run many trials on all cores; run it again to resume
  modewise report RESULTS...     sum up the results of a sweep
  modewise merge FILE...         join the results of shards, or the sketches of parts
  modewise help COMMAND          list a command's flags

Try:
  modewise fill sensors.csv --out filled.csv
  echo '{"shape": [20, 20, 20, 20], "rank": 3}' | modewise solve -
`

const (
	exitFailure     = 1
	exitBadInput    = 2
	exitNotFilled   = 3
	exitInterrupted = 130
)

// console holds the standard streams.
type console struct {
	in       io.Reader
	out, log io.Writer
	// jsonLog makes each line of the log a JSON object, for programs.
	jsonLog bool
}

// failure marks an error that is no fault of the input, such as a full disk.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

var errInterrupted = fault.Errorf("interrupted", nil, "interrupted")

var commands = map[string]func(console, []string) error{
	"fill": fillGaps, "solve": solve, "inspect": inspect, "sweep": runSweep, "report": report, "merge": merge, "sketch": runSketch,
}

func main() {
	os.Exit(run(console{os.Stdin, os.Stdout, os.Stderr, os.Getenv("MODEWISE_LOG") == "json"}, os.Args[1:]))
}

func run(c console, args []string) int {
	if len(args) == 0 {
		fmt.Fprint(c.log, overview)
		return exitBadInput
	}
	switch args[0] {
	case "help", "-h", "-help", "--help":
		if len(args) == 1 || args[1] == "help" {
			fmt.Fprint(c.out, overview)
			return 0
		}
		args = []string{args[1], "--help"}
	}
	command, known := commands[args[0]]
	if !known {
		c.sayError("modewise", fmt.Errorf("there is no command %q\n\n%s", args[0], strings.TrimSpace(overview)))
		return exitBadInput
	}
	err := command(c, args[1:])
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return 0
	}
	c.sayError("modewise "+args[0], err)
	if errors.Is(err, errInterrupted) {
		return exitInterrupted
	}
	if errors.Is(err, errNothingFilled) {
		return exitNotFilled
	}
	if _, ok := errors.AsType[failure](err); ok {
		return exitFailure
	}
	return exitBadInput
}

// interruptible returns a context that the first interrupt cancels. A second one ends the program.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// limitMemory has garbage count towards the budget, and returns what undoes that.
func limitMemory(budget int64) func() {
	const least = 32 << 20 // for the program itself
	before := debug.SetMemoryLimit(max(budget/10*9, least))
	return func() { debug.SetMemoryLimit(before) }
}

func (c console) print(text []byte) error {
	if _, err := c.out.Write(text); err != nil {
		return failure{err}
	}
	return nil
}
