package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
)

// flags is a flag set with help of its own, which takes flags before, between and after the files.
type flags struct {
	*flag.FlagSet
	usage string
}

func newFlags(command, usage string) flags {
	set := flag.NewFlagSet(command, flag.ContinueOnError)
	set.SetOutput(io.Discard)
	return flags{set, usage}
}

// parse returns the files, of which there is at least one.
func (f flags) parse(c console, args []string, wanted string) ([]string, error) {
	var files []string
	for len(args) > 0 {
		if err := f.Parse(args); errors.Is(err, flag.ErrHelp) {
			f.printHelp(c.out)
			return nil, err
		} else if err != nil {
			return nil, f.misuse("%v", err)
		}
		rest := f.Args()
		if taken := len(args) - len(rest); len(rest) == 0 || (taken > 0 && args[taken-1] == "--") {
			files = append(files, rest...)
			break
		}
		files, args = append(files, rest[0]), rest[1:]
	}
	if len(files) == 0 {
		return nil, f.misuse("give %s", wanted)
	}
	return files, nil
}

// parseOne is parse for a command that takes one file.
func (f flags) parseOne(c console, args []string, wanted string) (string, error) {
	files, err := f.parse(c, args, wanted)
	if err != nil {
		return "", err
	}
	if len(files) > 1 {
		hint := ""
		f.Visit(func(given *flag.Flag) {
			if given.Name == "data" && f.Name() == "solve" {
				hint = "; to stack files, put --data before each"
			}
		})
		return "", f.misuse("give %s, and no more: %q is one too many%s", wanted, files[1], hint)
	}
	return files[0], nil
}

func (f flags) misuse(format string, values ...any) error {
	return fault.Errorf("bad-option", nil, `%s (see "modewise help %s")`, fmt.Sprintf(format, values...), f.Name())
}

func (f flags) printHelp(w io.Writer) {
	fmt.Fprintf(w, "Usage: modewise %s %s\nFlags:\n", f.Name(), f.usage)
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	f.VisitAll(func(each *flag.Flag) {
		value, meaning := flag.UnquoteUsage(each)
		fmt.Fprintf(table, "  --%s %s\t%s\n", each.Name, value, meaning)
	})
	table.Flush()
}

// count adds a flag that takes a whole number from 1 up.
func (f flags) count(name string, value int, usage string) *int {
	f.Func(name, usage, func(text string) (err error) {
		if value, err = strconv.Atoi(text); err != nil || value < 1 {
			return errors.New("give a whole number from 1 up")
		}
		return nil
	})
	return &value
}

// repeated adds a flag that gathers its values.
func (f flags) repeated(values *[]string, name, usage string) {
	f.Func(name, usage, func(text string) error {
		*values = append(*values, text)
		return nil
	})
}

// memory adds --memory, and returns the budget in bytes.
func (f flags) memory(purpose string) *int64 {
	budget := int64(limits.DefaultBudget)
	f.Func("memory", "the `SIZE` of memory "+purpose+", such as 500MB or 16GiB (default 2GiB)", func(text string) (err error) {
		budget, err = limits.ParseBytes(text)
		return err
	})
	return &budget
}

// shard is one of count equal parts of a sweep, from 1.
type shard struct{ index, count int }

func (s *shard) set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	var indexErr, countErr error
	s.index, indexErr = strconv.Atoi(index)
	s.count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || s.index < 1 || s.index > s.count {
		return errors.New("give i/n with i from 1 to n, such as 3/8")
	}
	return nil
}
