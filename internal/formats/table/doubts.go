package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

func tooSparse(rows int, evidence string) error {
	return fault.Errorf("too-sparse", fault.Details{"rows": rows},
		`it is no usual long table, since %s, and no other layout fits: %s. If it is a long table with few entries, set "layout" to "long"`,
		evidence, tableForms)
}

// refuseSparse stops columns of values from passing for modes, which would give a vast tensor with next to nothing in it.
func (r *reader) refuseSparse() error {
	entries := 1.0
	for _, size := range r.shape {
		entries *= float64(size)
	}
	if r.header != nil && r.rows > 1 && slices.Max(r.shape) == r.rows && sameStem(r.header[r.last-1], r.header[r.last]) {
		return tooSparse(r.rows, "its last columns are numbered alike, and one column tells every row apart")
	}
	if entries <= float64(r.rows) {
		return nil
	}
	// In so many rows, labels that have only a few times as many crossings do not all differ by chance.
	const beyondChance, fewTimes = 12, 3
	leading := 1
	for k, size := range r.shape[:len(r.shape)-1] {
		if leading *= size; leading > fewTimes*r.rows {
			break
		}
		if (leading == r.rows || leading > r.rows && r.rows >= beyondChance) && r.shape[k+1] > 1 && r.identify(k+1, leading) {
			return tooSparse(r.rows, fmt.Sprintf("the labels before %s already tell every row apart", r.modes[k+1].title))
		}
	}
	rankOne := 1
	for k, size := range r.shape {
		rankOne += size - 1
		if 5*size > 4*r.rows {
			return tooSparse(r.rows, fmt.Sprintf("%s has %d different labels in %d rows", r.modes[k].title, size, r.rows))
		}
	}
	if r.rows < rankOne && (r.rows >= 10 || entries > float64(4*r.rows)) {
		return tooSparse(r.rows, fmt.Sprintf("its %d rows are too few for a %s tensor even of rank 1", r.rows, array.ShapeText(r.shape)))
	}
	if err := r.refuseTwins(entries); err != nil {
		return err
	}
	if r.header == nil && (entries > float64(4*r.rows) || r.rows < beyondChance) && !slices.ContainsFunc(r.modes, (*mode).hasWords) {
		offerMatrix(r.session, `The columns before the last were taken as indices. Set "layout" to "matrix" if they are values.`)
	}
	return nil
}

// refuseTwins finds two columns that label the same thing, such as a number and a name.
func (r *reader) refuseTwins(entries float64) error {
	sameLine := func(a, b sighting) bool { return a.line == b.line }
	for k, m := range r.modes {
		for _, other := range r.modes[:k] {
			if len(m.seen) > 2 && entries >= float64(r.rows*len(m.seen)) &&
				slices.EqualFunc(m.seen, other.seen, sameLine) && slices.Equal(m.uses, other.uses) {
				return tooSparse(r.rows, other.title+" and "+m.title+" change together")
			}
		}
	}
	return nil
}

func isTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(label))
}

func (r *reader) reportStrays() error {
	for _, m := range r.modes {
		label, ok := m.stray(r.rows)
		if last := m.seen[len(m.seen)-1]; r.wide && len(r.modes) == 1 && isTotal(last.cell) {
			label, ok = last, true
		}
		if !ok {
			continue
		}
		if isTotal(label.cell) {
			return fault.Errorf("totals", fault.Details{"line": label.line},
				"line %d is a row of totals, not an entry: remove it", label.line)
		}
		r.session.Notef("stray-label", fault.Details{"line": label.line},
			"In %s, only line %d has the label %s. Check that it is no slip.", m.title, label.line, array.Quote(label.cell))
	}
	return nil
}

// errStop ends a pass early.
var errStop = errors.New("stop")

// identify reports whether the first modes, which have so many entries, give each row its own.
func (r *reader) identify(modes, entries int) bool {
	taken := make([]bool, entries)
	return nil == r.each(func(labels, _ []string, _ int) error {
		flat := r.place(labels[:modes])
		if taken[flat] {
			return errStop
		}
		taken[flat] = true
		return nil
	})
}
