package tensorio_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

// tableFile gives the text of a fixture, which is packed if it is long.
func tableFile(t *testing.T, name string) []byte {
	t.Helper()
	path := fixtures(t, "tables/"+name+".csv*")[0]
	if !strings.HasSuffix(path, ".gz") {
		return fixture(path)
	}
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(fixture(path))))))
}

// rolesOf has the first letter of each column's role.
func rolesOf(data *tensorio.Data) (letters string) {
	for _, column := range data.Table.View(0, 0).Columns {
		letters += string(column.Role[0])
	}
	return letters
}

// writtenBack fills every gap with one value.
func writtenBack(data *tensorio.Data, fill float64, addRows bool) string {
	values := slices.Clone(data.Tensor.Data)
	for flat, v := range values {
		if math.IsNaN(v) && (data.Excluded == nil || !data.Excluded[flat]) {
			values[flat] = fill
		}
	}
	var out bytes.Buffer
	must(0, tensorio.WriteOriginal(&out, data, tensorio.Filled{Values: values, AddRows: addRows}))
	return out.String()
}

func TestOrdinaryTables(t *testing.T) {
	dozen := "t" + strings.Repeat("v", 12)
	for name, want := range map[string]struct{ shape, roles, note string }{
		"plain":          {"[150 4]", "vvvv", "wide-table"},
		"plain_short":    {"[20 4]", "vvvv", "wide-table"},
		"label_last":     {"[150 4]", "vvvvc", "columns-left-out columns=[5]"},
		"dates_unsorted": {"[4 120]", "ltv", "time-column column=2"},
		"month_year":     {"[4 3 7]", "lltv", "time-column column=3"},
		"text_days":      {"[24 8 10]", "ltlv", "time-column column=2"},
		"two_spellings":  {"[4 3 7]", "lltv", "long-table"},
		"year_month_day": {"[4 365]", "ltttv", "time-column column=2"},
		"absent_rows":    {"[504 5]", "tvvvvv", "absent-times count=50"},
		"clock_change":   {"[167 4]", "tvvvv", "replicates rows=1"},
		"visit_date":     {"[24 8 10]", "ltclv", "columns-left-out columns=[3]"},
		"group_column":   {"[24 8 10]", "lctlv", "columns-left-out columns=[2]"},
		"id_column":      {"[4 3 7]", "clltv", "columns-left-out columns=[1]"},
		"semicolon":      {"[4 3 7]", "lltv", "decimal-comma"},
		"uneven_times":   {"[20 12]", "l" + dozen[1:], "header line=1"},
		"header_lost":    {"[240 5]", "tvvvvv", "header line=1"},
		"two_row_header": {"[7 4 3]", dozen, "header rows=3"},
		"depth_row":      {"[7 12]", dozen, "header rows=2"},
		"mean_row":       {"[7 12]", dozen, "summary-rows line=9"},
		"source_line":    {"[4 3 7]", "lltv", "rows-skipped line=87"},
		"below_limit":    {"[30 6]", "tvvvvvv", "text-left line=2"},
		"lod_column":     {"[7 12]", dozen, "text-left line=2"},
		"nd_row":         {"[7 12]", dozen, "text-left count=12"},
		"counts":         {"[4 3 7]", "lltv", "decimal-mark-taken"},
		"replicates":     {"[10 8 9]", "ltlv", "replicates"},
	} {
		t.Run(name, func(t *testing.T) {
			content := tableFile(t, name)
			data := read(t, content, "x.csv", tensorio.Options{})
			if wantNote(t, data, want.note); fmt.Sprint(data.Tensor.Shape) != want.shape || rolesOf(data) != want.roles {
				t.Errorf("got %v with the roles %s", data.Tensor.Shape, rolesOf(data))
			}
			if (data.Time != nil) != strings.Contains(want.roles, "t") || data.Time != nil && !slices.IsSorted(data.Time.At) {
				t.Errorf("got the time %v", data.Time)
			}
			back := read(t, []byte(writtenBack(data, 7, false)), "x.csv", tensorio.Options{})
			if view := back.Table.View(0, math.MaxInt); view.RowCount != data.Table.View(0, 0).RowCount {
				t.Errorf("%d rows came back", view.RowCount)
			}
			for _, row := range back.Table.View(0, math.MaxInt).Rows {
				if len(row.Gaps) > 0 {
					t.Fatalf("line %d came back as %q", row.Line, row.Cells)
				}
			}
		})
	}
	// These all hold one tensor, but for their gaps.
	want := read(t, tableFile(t, "semicolon"), "x.csv", tensorio.Options{}).Tensor
	for _, name := range []string{"month_year", "two_spellings", "id_column", "source_line", "counts"} {
		wantTensor(t, read(t, tableFile(t, name), "x.csv", tensorio.Options{}).Tensor, want, map[string]float64{"counts": 0.5}[name])
	}
	if got := read(t, tableFile(t, "text_days"), "x.csv", tensorio.Options{}).Time.At; fmt.Sprint(got) != "[0 1 3 7 14 21 28 56]" {
		t.Errorf("got the days %v", got)
	}
	if got := read(t, tableFile(t, "two_row_header"), "x.csv", tensorio.Options{}); fmt.Sprint(got.Modes, got.Tensor.Data[4]) != "[date site variable] 1581.07" {
		t.Errorf("got %v and %v", got.Modes, got.Tensor.Data[4])
	}
}

func TestRolesCanBeOverruled(t *testing.T) {
	type given = tensorio.TableOptions
	const visits = "who,when,date,a,b\nx,1,2024-01-05,1.5,10\nx,2,2024-02-07,2.5,20\ny,1,2024-01-09,3.5,30\ny,2,2024-02-20,4.5,45\n"
	for want, options := range map[string]given{
		"llcvv [2 2 2]": {Labels: []string{"who,when"}, Time: []string{}},
		"ltcvv [2 2 2]": {Time: []string{"when"}},
		"ltccv [2 2]":   {Labels: []string{"WHO"}, Time: []string{"2"}, Values: []string{"b"}},
		"cctvc [4 1]":   {Labels: []string{"none"}, Time: []string{"date"}, Values: []string{"a"}},
		"cccvv [4 2]":   {Labels: []string{}, Time: []string{}, Values: []string{"a", "b"}},
		"cctvv [3 2]":   {Labels: []string{}, Time: []string{"date"}, Values: []string{"a", "b"}, Skip: []int{3}},
		"cctvv [2 2]":   {Labels: []string{}, Time: []string{"3"}, Values: []string{"4", "5"}, Header: []int{3}},
	} {
		data := read(t, []byte(visits), "x.csv", tensorio.Options{Table: &options})
		if got := fmt.Sprint(rolesOf(data), " ", data.Tensor.Shape); got != want {
			t.Errorf("%+v gave %s, want %s", options, got, want)
		}
	}
	for want, options := range map[string]given{
		"bad-option option=labels":   {Labels: []string{"whom"}},
		"bad-option option=values":   {Labels: []string{"a"}, Values: []string{"a"}},
		"bad-option option=skip":     {Skip: []int{9}},
		"bad-option option=dates":    {Dates: "iso"},
		"choose-values":              {Values: []string{"c"}},
		"no-values":                  {Values: []string{"who"}},
		"mixed-decimal-marks line=2": {Decimal: "comma"},
	} {
		wantRefusal(t, []byte(visits), "x.csv", tensorio.Options{Table: &options}, want)
	}
	if data := read(t, tableFile(t, "mean_row"), "x.csv", tensorio.Options{Table: &given{Keep: []int{9}, Time: []string{}}}); data.Tensor.Shape[0] != 8 {
		t.Errorf("with the row of means kept, got %v", data.Tensor.Shape)
	}
}

func TestMarksForMissing(t *testing.T) {
	const content = "day,co,ozone\n1,0.5,900\n2,-200,n.d.\n3,0.7,1400\n3,-200,1500\n4,<0.3,-200\n5,0.9,700\n"
	data := read(t, []byte(content), "x.csv", tensorio.Options{Table: &tensorio.TableOptions{Time: []string{"day"}}})
	if got := writtenBack(data, 2, false); got != content {
		t.Errorf("got\n%s", got)
	}
	wantNote(t, read(t, []byte(strings.Replace(content, "3,-200", "6,-200", 1)), "x.csv", tensorio.Options{}), "missing-offer value=-200 count=3")
	data = read(t, []byte(content), "x.csv", tensorio.Options{Table: &tensorio.TableOptions{Time: []string{"day"}, Missing: []string{"N.D."}}})
	data.MarkMissing(-200)
	if got := writtenBack(data, 2, false); got != "day,co,ozone\n1,0.5,900\n2,2.0,2\n3,0.7,1400\n3,0.7,1500\n4,<0.3,2\n5,0.9,700\n" {
		t.Errorf("got\n%s", got)
	}
}

func TestFilesAreMatchedByTheirLabels(t *testing.T) {
	for pattern, shape := range map[string]string{"tables/scans/*": "[3 21 16]", "tables/reordered/*": "[3 10 8]"} {
		var parts []*tensorio.Data
		for _, name := range fixtures(t, pattern) {
			parts = append(parts, read(t, fixture(name), name, tensorio.Options{}))
		}
		stack := must(tensorio.Stack(parts, nil))
		if fmt.Sprint(stack.Tensor.Shape) != shape {
			t.Fatalf("%s: got %v", pattern, stack.Tensor.Shape)
		}
		for i, part := range parts {
			wantTensor(t, dense(stack.Part(i, tensorio.Filled{Values: stack.Tensor.Data}).Values, part.Tensor.Shape...), part.Tensor, 0)
			row := slices.Index(stack.Labels[1], part.Labels[0][1])
			if got := stack.Tensor.Data[(i*len(stack.Labels[1])+row)*len(stack.Labels[2])]; got != part.Tensor.Data[len(part.Labels[1])] {
				t.Errorf("%s: part %d has %v for %s", pattern, i, got, part.Labels[0][1])
			}
		}
	}
	stackOf := func(contents ...string) *tensorio.Data {
		var parts []*tensorio.Data
		for _, content := range contents {
			parts = append(parts, read(t, []byte(content), "x.csv", tensorio.Options{}))
		}
		return must(tensorio.Stack(parts, nil))
	}
	turned := stackOf(square(",", "1", "2", "3", "4"), "day,site,value\n1,a,7\n1,b,5\n2,a,-99\n2,b,6\n")
	if turned.MarkMissing(-99); fmt.Sprint(turned.Tensor, *turned.Time) != "&{[2 2 2] [1 2 3 4 5 6 7 NaN]} {2 [1 2] false}" {
		t.Errorf("got %v and %v", turned.Tensor, turned.Time)
	}
	if got := writtenBack(turned.Parts[1], 8, false); !strings.Contains(got, "2,a,8\n") {
		t.Errorf("got\n%s", got)
	}
	months := stackOf("date,a,b\n2024-02-01,5,6\n2024-02-02,7,8\n", "date,b,a\n30.01.2024,2,1\n31.01.2024,4,3\n")
	if wantNote(t, months, "files-joined"); fmt.Sprint(months.Tensor, months.Time.Mode, *months.Variables) != "&{[4 2] [1 2 3 4 5 6 7 8]} 0 1" {
		t.Errorf("got %v", months.Tensor)
	}
}
