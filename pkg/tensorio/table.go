package tensorio

import (
	"cmp"
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// Time is a mode whose indices are times. It converts to the type of the same name in package fill.
type Time = times.Axis

// TableOptions overrule what is proposed for a table. A nil list leaves the proposal, and an empty one means none.
type TableOptions struct {
	// Labels, Values and Time name columns, by their headers or their numbers from 1.
	// Several columns of Time, such as year, month and day, make one mode.
	Labels, Values, Time []string
	// NotValues lists columns, from 1, that are not proposed as values even if they look like numbers, as postcodes do.
	NotValues []int
	// Header lists the header's lines, from 1. Skip lists lines that are no data, and Keep lines that are.
	Header, Skip, Keep []int
	// Missing lists texts, such as "n.d.", that mark a gap to be filled.
	Missing []string
	// Decimal is "point" or "comma".
	Decimal string
	// Dates is "day-first" or "month-first".
	Dates string
}

func (o Options) forTable() table.Options {
	var given TableOptions
	if o.Table != nil {
		given = *o.Table
	}
	if given.Values == nil && o.Values != "" {
		given.Values = []string{o.Values}
	}
	return table.Options{
		Layout: o.Layout, Labels: given.Labels, Values: given.Values, Time: given.Time, NotValues: given.NotValues,
		Header: given.Header, Skip: given.Skip, Keep: given.Keep, Missing: given.Missing, Decimal: given.Decimal, Dates: given.Dates,
	}
}

func decodeTable(file *text.File, extension string, options Options, s *array.Session) (*Data, error) {
	t, err := table.Read(file, options.forTable(), s)
	if err != nil {
		return nil, err
	}
	data := fromTable(t)
	data.original = &original{cmp.Or(extension, ".csv"), func(w io.Writer, filled Filled) error {
		return t.Write(w, filled.Values, filled.AddRows)
	}}
	return data, nil
}

func fromTable(t *table.Table) *Data {
	return &Data{
		Tensor: t.Tensor, Modes: t.Modes, Labels: t.Labels, ValueName: t.ValueName,
		Time: t.Time, Variables: t.Variables, Excluded: t.Excluded, Table: t,
	}
}

// FindTime sets Time, unless it is set, to the first mode whose labels are all times.
func (d *Data) FindTime() {
	for k := 0; d.Time == nil && k < len(d.Labels); k++ {
		if len(d.Labels[k]) > 1 {
			d.Time = times.OfLabels(k, d.Labels[k])
		}
	}
}
