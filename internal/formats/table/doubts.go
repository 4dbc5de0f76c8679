package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
)

const meltAdvice = longForm + "; reshape it with pandas' melt, tidyr's pivot_longer or Excel's Unpivot, or save it as .npy"

const overrule = `If it is a long table with few entries, set "unlisted" to "missing" or "zero"`

// refuseWide stops columns of values from passing for modes, which would give
// a vast tensor with next to nothing in it. Saying what the unlisted entries are overrules it.
func (r *reader) refuseWide() error {
	cells := 1.0
	for _, size := range r.shape {
		cells *= float64(size)
	}
	if r.session.UnlistedChosen() || cells <= float64(r.rows) || r.rows < 3 {
		return nil
	}
	refuse := func(evidence string) error {
		return fmt.Errorf("it looks like a wide table, since %s: %s. %s", evidence, meltAdvice, overrule)
	}
	leading := 1
	for k, size := range r.shape[:len(r.shape)-1] {
		if leading *= size; leading > r.rows {
			break
		}
		if leading == r.rows && r.shape[k+1] > 1 && r.identify(k+1) {
			return refuse(fmt.Sprintf("the labels before %s already tell every row apart", r.modes[k+1].title))
		}
	}
	rankOne := 1
	for k, size := range r.shape {
		rankOne += size - 1
		if 5*size > 4*r.rows {
			return refuse(fmt.Sprintf("%s has %d different labels in %d rows", r.modes[k].title, size, r.rows))
		}
	}
	if r.rows < rankOne && r.rows >= 10 {
		return refuse(fmt.Sprintf("its %d rows are too few for a %s tensor even of rank 1", r.rows, array.ShapeText(r.shape)))
	}
	return r.refuseTwins(cells)
}

// refuseTwins finds two columns that label the same thing, such as a number and a name.
func (r *reader) refuseTwins(cells float64) error {
	sameLine := func(a, b sighting) bool { return a.line == b.line }
	for k, m := range r.modes {
		for _, other := range r.modes[:k] {
			if len(m.seen) > 2 && cells >= float64(r.rows*len(m.seen)) &&
				slices.EqualFunc(m.seen, other.seen, sameLine) && slices.Equal(m.uses, other.uses) {
				return fmt.Errorf("%s and %s change together, so they seem to be one mode: remove one. %s", other.title, m.title, overrule)
			}
		}
	}
	return nil
}

func (r *reader) reportStrays() error {
	for _, m := range r.modes {
		label, ok := m.stray(r.rows)
		if !ok {
			continue
		}
		if slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(label.cell)) {
			return fmt.Errorf("line %d is a row of totals, not an entry: remove it", label.line)
		}
		r.session.Notef("In %s, only line %d has the label %s. Check that it is no slip.", m.title, label.line, array.Quote(label.cell))
	}
	return nil
}

// errStop ends a pass early.
var errStop = errors.New("stop")

// identify reports whether the first modes, which have as many entries as there are rows, give each row its own.
func (r *reader) identify(modes int) bool {
	taken := make([]bool, r.rows)
	return nil == r.each(func(labels []string, _ string, _ int) error {
		flat := r.place(labels[:modes])
		if taken[flat] {
			return errStop
		}
		taken[flat] = true
		return nil
	})
}
