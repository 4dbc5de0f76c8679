package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/sweep"
)

const reportUsage = `RESULTS.jsonl... [flags]

Sums up the results of a sweep, or of its shards together: at each point the
recovery rate, the mean iterations and the final error, with 95% intervals.
`

const mergeUsage = `RESULTS.jsonl... [flags]

Joins results files into one, which a sweep can resume. A run that is in
several files is kept once, and a last line that was cut short is left out.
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
	out := f.String("out", "", "the `FILE` to write (default: standard output)")
	paths, err := f.parse(c, args, "one or more results files")
	if err != nil {
		return err
	}
	if *out != "" {
		if err := checkOutput(*out); err != nil {
			return err
		}
		// Whatever the file holds already is merged too, and so not lost.
		if exists(*out) {
			paths = slices.Insert(paths, 0, *out)
		}
	}
	results, err := c.readResults(paths)
	if err != nil {
		return err
	}
	if *out == "" {
		return c.print(results.Merged())
	}
	return writeWhole(*out, func(w io.Writer) error {
		_, err := w.Write(results.Merged())
		return err
	})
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
			fmt.Fprintf(c.log, "note: the last line of %s was cut short, and is left out\n", nameOf(path))
		}
	}
	return &results, nil
}

func printSummary(c console, results *sweep.Results, render func(*sweep.Summary) []byte) error {
	summary, err := results.Summarize()
	if err != nil {
		return err
	}
	if missing := len(summary.Pending); missing > 0 {
		fmt.Fprintf(c.log, "note: these results lack %d of the sweep's %d trials\n", missing, summary.Trials)
	}
	return c.print(render(summary))
}

func summaryTable(summary *sweep.Summary) []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "Recovered: error at most %g within %d iterations; a failure counts as that many. In brackets: 95%% intervals.\n",
		summary.TargetError, summary.MaxIterations)
	for _, panel := range summary.Panels {
		fmt.Fprintf(&text, "\n%v\n", panel.Setting)
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "operator\tmethod\tp\trecovered\trate\titerations\terror\tseconds")
		for _, series := range panel.Series {
			operator := series.Kind
			if series.Kind == sweep.TwoStage {
				operator = fmt.Sprintf("m %d", series.M)
			}
			for _, point := range series.Points {
				fmt.Fprintf(table, "%s\t%s\t%s\n", operator, series.Method, pointCells(point))
			}
		}
		table.Flush()
	}
	return text.Bytes()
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
	return fmt.Sprintf("%d\t%d of %d\t%.0f%% (%.0f–%.0f)\t%.0f (%.0f–%.0f)\t%s\t%s",
		point.P, point.Recovered, len(point.Runs), 100*rate.Value, 100*rate.Low, 100*rate.High,
		iterations.Value, iterations.Low, iterations.High, finalError, seconds)
}
