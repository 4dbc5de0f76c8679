package sketching

import (
	"bytes"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// A Fortran array is read in runs of this many numbers at most. Each run costs a pass over all its rows.
const fortranNumbers = 12 << 20

// file is the .npy array that is arriving.
type file struct {
	// layout is nil until the header is whole.
	layout *npy.Layout
	// partial is what has come of the header, or of a number that two writes share.
	partial []byte
	// The array is count rows of the tensor as a matrix, from first on.
	first, count int
	// The array has total numbers. So many are done with, and so many more are in the buffer.
	total, done, held int
	buffer, row       []float64
}

// Write takes the next bytes of .npy files, cut anywhere.
func (j *Job) Write(p []byte) (int, error) {
	size := len(p)
	for len(p) > 0 {
		take := j.takeNumbers
		if j.file.layout == nil {
			take = j.takeHeader
		}
		taken, err := take(p)
		if err != nil {
			return size - len(p), err
		}
		p = p[taken:]
	}
	return size, nil
}

// EndFile refuses bytes that end within an array.
func (j *Job) EndFile() error {
	f := &j.file
	if f.layout != nil {
		size := int64(f.layout.NumberBytes)
		return array.Truncated("a "+array.ShapeText(f.layout.Shape)+" array", int64(f.total)*size, int64(f.done+f.held)*size+int64(len(f.partial)))
	}
	if len(f.partial) > 0 {
		_, err := npy.ReadLayout(f.partial)
		return err
	}
	return nil
}

// Done is the share of the tensor's slices from the offset on that has been read.
func (j *Job) Done() float64 {
	if j.pass == nil {
		return 0
	}
	read := float64(j.next - j.Offset)
	if f := &j.file; f.layout != nil {
		read -= float64(f.count/j.Design.RowsInSlice()) * (1 - float64(f.done+f.held)/float64(f.total))
	}
	return read / float64(j.Design.Shape[0]-j.Offset)
}

func (j *Job) takeHeader(p []byte) (taken int, err error) {
	f := &j.file
	if j.pass != nil && j.Shape == nil && j.Stacked == 0 {
		return 0, fault.Errorf("damaged", nil, "more bytes follow the array: if they are further slices, give the shape of the whole tensor")
	}
	taken = min(len(p), npy.HeaderBytes(f.partial)-len(f.partial))
	if f.partial = append(f.partial, p[:taken]...); len(f.partial) < npy.HeaderBytes(f.partial) {
		return taken, nil
	}
	if !bytes.HasPrefix(f.partial, []byte(npy.Magic)) {
		return 0, fault.Errorf("unsupported-format", nil, "only a .npy file can be sketched as it is read: save the tensor with numpy.save, and do not pack it")
	}
	layout, err := npy.ReadLayout(f.partial)
	if err == nil {
		f.first, f.count, err = j.place(layout.Shape)
	}
	if err != nil {
		return 0, err
	}
	f.layout, f.partial, f.total, f.done, f.held = layout, f.partial[:0], tensor.Size(layout.Shape), 0, 0
	f.buffer = linalg.Resize(f.buffer, j.runLength())
	return taken, nil
}

// runLength is the count of numbers to gather before they are added: a row, or in Fortran order some whole columns.
func (j *Job) runLength() int {
	f := &j.file
	if !f.layout.Fortran {
		return f.total / f.count
	}
	room := min(fortranNumbers, int((float64(j.Budget)-j.neededBytes())/8), f.total)
	length := max(1, room/f.count) * f.count
	if passes := (f.total + length - 1) / length; passes > 2 {
		j.Note(fault.Notef("fortran-order", nil,
			"The array is in Fortran order, which takes up to %d times as long to sketch. numpy.ascontiguousarray gives the other order, and the same sketch.", passes))
	}
	return length
}

func (j *Job) takeNumbers(p []byte) (taken int, err error) {
	f := &j.file
	size, run := f.layout.NumberBytes, f.buffer[:min(len(f.buffer), f.total-f.done)]
	if len(f.partial) > 0 || len(p) < size {
		taken = min(len(p), size-len(f.partial))
		if f.partial = append(f.partial, p[:taken]...); len(f.partial) < size {
			return taken, nil
		}
		f.layout.Decode(run[f.held:][:1], f.partial)
		f.held, f.partial = f.held+1, f.partial[:0]
	} else {
		count := min(len(p)/size, len(run)-f.held)
		f.layout.Decode(run[f.held:][:count], p)
		f.held, taken = f.held+count, count*size
	}
	if f.held < len(run) {
		return taken, nil
	}
	if f.layout.Fortran {
		err = j.addColumns(run)
	} else {
		err = j.AddRow(f.first+f.done/len(run), run)
	}
	if f.done, f.held = f.done+f.held, 0; f.done == f.total {
		f.layout = nil
	}
	return taken, err
}

// addColumns adds a run of a Fortran array, as rows that are zero outside it.
func (j *Job) addColumns(run []float64) error {
	f, d := &j.file, j.Design
	leading, trailing := slices.Concat([]int{f.count / d.RowsInSlice()}, d.Shape[1:d.Leading]), d.Shape[d.Leading:]
	columns := make([]int, len(run)/f.count)
	for c := range columns {
		columns[c] = rowMajor(f.done/f.count+c, trailing)
	}
	f.row = linalg.Resize(f.row, tensor.Size(trailing))
	clear(f.row)
	// The rows go in their own order, which the pass is quickest in.
	reversed := slices.Clone(leading)
	slices.Reverse(reversed)
	for i := range f.count {
		stored := rowMajor(i, reversed)
		for c, column := range columns {
			f.row[column] = run[c*f.count+stored]
		}
		if err := j.AddRow(f.first+i, f.row); err != nil {
			return err
		}
	}
	return nil
}

// rowMajor converts a position at which the first index runs fastest.
func rowMajor(position int, shape []int) (flat int) {
	for _, n := range shape {
		flat, position = flat*n+position%n, position/n
	}
	return flat
}
