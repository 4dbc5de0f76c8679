package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensorio"
)

const loggedHours = 72

func logged(hour int) [2]float64 {
	phase := 2 * math.Pi * float64(hour) / 24
	return [2]float64{15 + 5*math.Sin(phase), 1000 + 300*math.Cos(phase)}
}

// loggerFile lacks the temperature every seventh hour, and the light in hours 30 to 35.
func loggerFile() string {
	text := "time;temperature;light\r\n"
	for hour := range loggedHours {
		cells := []string{fmt.Sprintf("%.2f", logged(hour)[0]), fmt.Sprintf("%.1f", logged(hour)[1])}
		if hour%7 == 3 {
			cells[0] = ""
		}
		if hour >= 30 && hour < 36 {
			cells[1] = ""
		}
		text += fmt.Sprintf("2025-03-%02d %02d:00;%s\r\n", 1+hour/24, hour%24, strings.Join(cells, ";"))
	}
	return text
}

func tensorIn(t *testing.T, name, array string) []float64 {
	t.Helper()
	data, err := tensorio.Read([]byte(contentOf(t, name)), name, tensorio.Options{Array: array})
	must(t, err)
	return data.Tensor.Data
}

func TestFillGivesATableBackWithOnlyItsGapsChanged(t *testing.T) {
	inFolder(t, map[string]string{"logger.csv": loggerFile()})
	report := decoded[fill.Report](t, succeed(t, "", "fill logger.csv --out filled.csv --intervals intervals.csv").out)
	if report.Gaps != 16 || report.Filled != 16 || len(report.Variables) != 2 || report.Variables[1].Name != "light" {
		t.Fatalf("%+v", report)
	}
	before, after := strings.Split(loggerFile(), "\r\n"), strings.Split(contentOf(t, "filled.csv"), "\r\n")
	if len(after) != len(before) {
		t.Fatalf("%d lines became %d", len(before), len(after))
	}
	for line := range before[:len(before)-1] {
		for column, cell := range strings.Split(before[line], ";") {
			got := strings.Split(after[line], ";")[column]
			if cell != "" && got != cell {
				t.Errorf("line %d: %q became %q", line+1, cell, got)
			} else if value, err := strconv.ParseFloat(got, 64); cell == "" && (err != nil || math.Abs(value/logged(line - 1)[column-1]-1) > 0.15) {
				t.Errorf("line %d is %q, and the truth %v", line+1, after[line], logged(line-1))
			}
		}
	}
	if rows := strings.Count(contentOf(t, "intervals.csv"), "\n") - 1; rows != 16 {
		t.Errorf("the intervals have %d rows", rows)
	}
}

func TestFillTakesAnArraysNamesAndTimesFromAFileAndKeepsToItsLimits(t *testing.T) {
	inFolder(t, map[string]string{"logger.csv": loggerFile(), "axes.json": `{"modes": ["hour", "reading"], "labels": [[], ["T", "lux"]], "time": {"mode": 0}}`})
	data, err := tensorio.Read([]byte(loggerFile()), "logger.csv", tensorio.Options{})
	must(t, err)
	var array bytes.Buffer
	must(t, tensorio.WriteOriginal(&array, &tensorio.Data{Tensor: data.Tensor}, tensorio.Filled{Values: data.Tensor.Data}))
	put(t, "x.npy", array.String())

	got := succeed(t, "", "fill x.npy --axes axes.json --variables reading --max T=16 --max-gap 5 --out y.npy --intervals i.npz")
	if r := decoded[fill.Report](t, got.out); r.Filled != 10 || r.Variables[0].Name != "T" || len(r.Left) != 1 || r.Left[0].Count != 6 {
		t.Fatalf("%+v", r)
	}
	values, low, high := tensorIn(t, "y.npy", ""), tensorIn(t, "i.npz", "low"), tensorIn(t, "i.npz", "high")
	for hour := 3; hour < loggedHours; hour += 7 {
		if i := 2 * hour; !(low[i] <= values[i] && values[i] <= high[i] && high[i] <= 16) {
			t.Errorf("hour %d: %v in %v to %v", hour, values[i], low[i], high[i])
		}
	}
}

func TestFillGivesSeveralFilesBackAsSeveral(t *testing.T) {
	inFolder(t, map[string]string{"north.csv": loggerFile(), "south.csv": loggerFile()})
	succeed(t, "", "fill north.csv south.csv --out filled")
	for _, name := range []string{"filled/north.csv", "filled/south.csv"} {
		if text := contentOf(t, name); strings.Contains(text, ";;") || !strings.HasPrefix(text, loggerFile()[:80]) {
			t.Errorf("%s: %s", name, text)
		}
	}
	put(t, "short.csv", strings.Join(strings.SplitAfter(loggerFile(), "\n")[:loggedHours-1], ""))
	if log := succeed(t, "", "fill north.csv short.csv --out both.zip").log; !strings.Contains(log, "4 of the gaps lie in rows") {
		t.Errorf("the rows that one file lacks: %s", log)
	}
	if got := modewise("", "fill north.csv south.csv --out ."); got.code != exitBadInput || contentOf(t, "north.csv") != loggerFile() {
		t.Errorf("filling in place: %+v", got)
	}
}

func TestFillExitsWithThreeOnlyIfThereWereGapsAndNoneWasFilled(t *testing.T) {
	inFolder(t, map[string]string{"logger.csv": loggerFile()})
	succeed(t, "", "fill logger.csv --out long.csv --max-gap 5")
	var log bytes.Buffer
	code := run(console{nil, io.Discard, &log, true}, strings.Fields("fill long.csv --out again.csv --max-gap 5"))
	lines := strings.Split(strings.TrimSpace(log.String()), "\n")
	if last := decoded[logLine](t, lines[len(lines)-1]); code != exitNotFilled || last.Code != "nothing-filled" {
		t.Errorf("exit %d: %s", code, &log)
	}
	succeed(t, "", "fill long.csv --out whole.csv")
	succeed(t, "", "fill whole.csv --out same.csv")
	if same, _ := os.ReadFile("same.csv"); string(same) != contentOf(t, "whole.csv") {
		t.Error("a table with no gaps was changed")
	}
}

func TestFillAddsTheRowsOfAbsentTimesOnlyIfAsked(t *testing.T) {
	lines := strings.SplitAfter(loggerFile(), "\n")
	inFolder(t, map[string]string{"logger.csv": strings.Join(slices.Delete(lines, 50, 53), "")})
	rowsOf := func(name string) int { return strings.Count(contentOf(t, name), "\n") - 1 }
	if log := succeed(t, "", "fill logger.csv --out a.csv").log; rowsOf("a.csv") != loggedHours-3 || !strings.Contains(log, "6 of the gaps have no row") {
		t.Errorf("%d rows: %s", rowsOf("a.csv"), log)
	}
	if log := succeed(t, "", "fill logger.csv --out b.csv --add-rows").log; rowsOf("b.csv") != loggedHours || strings.Contains(log, "--add-rows") {
		t.Errorf("%d rows: %s", rowsOf("b.csv"), log)
	}
}

func TestFillFindsTheVariablesOfALongListThatRisesInSize(t *testing.T) {
	analytes, list := strings.Fields("creatinine albumin haemoglobin glucose sodium ferritin WBC platelets"), "subject,analyte,value\n"
	for subject := range 20 {
		for k, name := range analytes {
			value := fmt.Sprintf("%.4g", math.Pow(4, float64(k))*(1+0.1*math.Sin(float64(subject*subject))))
			if (subject+3*k)%9 == 0 {
				value = ""
			}
			list += fmt.Sprintf("P%d,%s,%s\n", subject, name, value)
		}
	}
	inFolder(t, map[string]string{"lab.csv": list})
	report := decoded[fill.Report](t, succeed(t, "", "fill lab.csv --out filled.csv").out)
	if first := report.Variables[0]; len(report.Variables) != len(analytes) || first.RMSE == nil || *first.RMSE > 0.05 {
		t.Errorf("%+v", report.Variables)
	}
}

func TestFillListsCellsAndTakesNoValuesFromCodes(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(loggerFile()), "\r\n")
	lines[0] += ";postcode"
	for hour := range loggedHours {
		lines[hour+1] += []string{";", ";1010", ";1020", ";1010"}[hour%4]
	}
	inFolder(t, map[string]string{"logger.csv": strings.Join(lines, "\n")})
	succeed(t, "", "fill logger.csv --not-values 4 --out filled.npy --cells cells.npz")
	rows, columns := tensorIn(t, "cells.npz", "row"), tensorIn(t, "cells.npz", "column")
	values := tensorIn(t, "cells.npz", "values")
	if len(values) != 16 {
		t.Fatalf("%d cells were filled, in the columns %v", len(values), columns)
	}
	for i, value := range values {
		if want := logged(int(rows[i]) - 1)[int(columns[i])-1]; math.Abs(value/want-1) > 0.05 {
			t.Errorf("row %v, column %v: %v, not %v", rows[i], columns[i], value, want)
		}
	}
}
