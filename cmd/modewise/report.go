package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/study/sweep"
)

const reportUsage = `RESULTS.jsonl... [flags]

Sums up the results of a sweep, or of its shards together: at each point the
recovery rate, the mean iterations and the final error, with 95% intervals.
`

const mergeUsage = `RESULTS.jsonl... [flags]
       modewise merge SKETCH.npz... --out FILE

Joins results files into one, which a sweep can resume. A run that is in
several files is kept once, and a last line that was cut short is left out.

Or adds up the sketches of the parts of a tensor.
`

func report(c console, args []string) error {
	f := newFlags("report", reportUsage)
	csv := f.Bool("csv", false, "print CSV in place of a table")
	paths, err := f.parse(c, args, "one or more results files")
	if err != nil {
		return err
	}
	results, err := c.readResults(paths)
	if err != nil {
		return err
	}
	if *csv {
		return printSummary(c, results, (*sweep.Summary).CSV)
	}
	return printSummary(c, results, summaryTable)
}

func merge(c console, args []string) error {
	f := newFlags("merge", mergeUsage)
	out := f.String("out", "", "the `FILE` to add them to (default: standard output)")
	paths, err := f.parse(c, args, "one or more results files, or sketches")
	if err != nil {
		return err
	}
	if slices.ContainsFunc(paths, func(path string) bool { return beginsWith(path, zipMagic) }) {
		return c.mergeSketches(paths, *out)
	}
	if *out != "" {
		if err := checkOutput(*out); err != nil {
			return err
		}
	}
	results, err := c.readResults(paths)
	if err != nil {
		return err
	}
	if *out == "" {
		return c.print(results.Merged())
	}
	joined, err := openJournal(c, *out, results.Merged())
	if err != nil {
		return err
	}
	return joined.close()
}

func (c console) readResults(paths []string) (*sweep.Results, error) {
	var results sweep.Results
	for _, path := range paths {
		text, err := c.read(path, limits.MaxResultsBytes)
		if err != nil {
			return nil, err
		}
		whole, err := results.Read(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", nameOf(path), err)
		}
		if whole < len(text) {
			c.say("note", "the last line of %s was cut short, and is left out", nameOf(path))
		}
	}
	return &results, nil
}

func printSummary(c console, results *sweep.Results, render func(*sweep.Summary) []byte) error {
	summary, err := results.Summarize()
	if err != nil {
		return err
	}
	if summary.Missing > 0 {
		c.say("note", "these results lack %d of the sweep's %d trials", summary.Missing, summary.Trials)
	}
	return c.print(render(summary))
}

func summaryTable(summary *sweep.Summary) []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s In brackets: 95%% intervals.\n", summary.Recovery)
	for _, panel := range summary.Panels {
		fmt.Fprintf(&text, "\n%s\n", printable(summary.Heading(panel), false))
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		heads := []string{"operator", "method", "p"}
		if summary.Axis != "" {
			heads = append(heads, summary.Axis)
		}
		fmt.Fprintln(table, strings.Join(heads, "\t")+"\trecovered\trate\titerations\terror\tseconds")
		for _, series := range panel.Series {
			for _, point := range series.Points {
				cells := []string{operatorCell(series.Kind, point.M), series.String(), fmt.Sprint(point.P), sweep.Number(point.X)}
				fmt.Fprintf(table, "%s\t%s\n", strings.Join(cells[:len(heads)], "\t"), pointCells(point))
			}
		}
		table.Flush()
	}
	return text.Bytes()
}

func operatorCell(kind string, m int) string {
	switch {
	case m == 0:
		return kind
	case kind == catalogue.OneStage:
		return fmt.Sprintf("%s, m %d", kind, m)
	}
	return fmt.Sprint("m ", m)
}

func pointCells(point *sweep.Point) string {
	finalError, seconds := "-", "-"
	if point.Error != nil {
		finalError = fmt.Sprintf("%.2g", point.Error.Value)
	}
	if point.Seconds != nil {
		seconds = fmt.Sprintf("%.3g", *point.Seconds)
	}
	rate, iterations := point.Rate, point.Iterations
	return fmt.Sprintf("%d of %d\t%.0f%% (%.0f–%.0f)\t%.0f (%.0f–%.0f)\t%s\t%s",
		point.Recovered, len(point.Runs), 100*rate.Value, 100*rate.Low, 100*rate.High,
		iterations.Value, iterations.Low, iterations.High, finalError, seconds)
}
