package penalised

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Data are measurements in the units of the fit: what is left to explain has norm 1.
type Data struct {
	Stage Stage
	// Centred tells that every model includes a constant, which is not shrunk.
	Centred bool
	// Gain is ‖L(X)‖²/‖X‖² for a typical X.
	Gain float64
	// Work is about how many numbers one use of the operator handles.
	Work float64
	// Rounding is the error that y may have from its own last digits.
	Rounding float64
	// The user's y is Unit·(y + offset·flat), where flat is L of the constant tensor of norm 1.
	Unit, offset float64
	y, flat      []float64

	operator factored.Evaluator
	shape    []int
	// observed are the positions of the entries, or nil for any other operator.
	observed []int
	// sizes[k][i] is the size of the values in slice i of mode k, relative to that of all.
	sizes [][]float64
}

// NewData centres the measurements if their mean is more than offsetRatio times their spread.
func NewData(op ops.Operator, y []float64, shape []int, offsetRatio float64, stream *random.Stream) *Data {
	d := &Data{
		operator: factored.New(op, shape), shape: shape, Stage: firstStageOf(op, shape), observed: ops.StructureOf(op).Observed,
		y: slices.Clone(y), flat: make([]float64, len(y)), Unit: 1, Work: workOf(op),
	}
	d.measure(d.flat, constant(shape, 1))
	d.Gain = d.findGain(stream)
	d.normalise()
	if mean, spread := d.mean(); math.Abs(mean)*kernel.Norm(d.flat) > offsetRatio*spread {
		d.Centred, d.offset = true, mean
		kernel.Axpy(d.y, -mean, d.flat)
		d.normalise()
	}
	d.findSizes()
	d.Rounding = 1e-14 * (1 + math.Abs(d.offset)*kernel.Norm(d.flat))
	return d
}

func workOf(op ops.Operator) float64 {
	rows, cols := op.Dims()
	structure := ops.StructureOf(op)
	// Stored matrices go through the kernels, which are far quicker for each number.
	work, formed := float64(rows)+ops.Bytes(op)/200, float64(cols)
	if structure.Observed != nil {
		return work
	}
	for _, matrix := range structure.Modewise {
		height, width := matrix.Dims()
		work, formed = work+float64(height)*float64(width)/20, formed*float64(height)/float64(width)
	}
	return work + formed
}

// constant is the tensor whose entries are all alike, with this signed norm.
func constant(shape []int, norm float64) *tensor.Tucker {
	x := &tensor.Tucker{Core: tensor.New(slices.Repeat([]int{1}, len(shape))...)}
	x.Core.Data[0] = norm
	for _, n := range shape {
		x.Factors = append(x.Factors, &tensor.Dense{Shape: []int{n, 1}, Data: slices.Repeat([]float64{1 / math.Sqrt(float64(n))}, n)})
	}
	return x
}

func (d *Data) measure(dst []float64, x *tensor.Tucker) {
	d.operator.Bind(x.Factors)
	d.operator.Apply(dst, x.Core)
}

// findGain is 1 for the library's ensembles, but a user's operator may have any scale.
func (d *Data) findGain(stream *random.Stream) float64 {
	if d.observed != nil {
		return kernel.Dot(d.flat, d.flat)
	}
	const probes = 4
	x, image, sum := constant(d.shape, 1), make([]float64, len(d.y)), 0.0
	for range probes {
		for _, factor := range x.Factors {
			stream.Normals(factor.Data)
			kernel.Scale(factor.Data, 1/kernel.Norm(factor.Data))
		}
		d.measure(image, x)
		sum += kernel.Dot(image, image)
	}
	if gain := sum / probes; gain > 0 && math.Abs(math.Log2(gain)) > 1 {
		return gain
	}
	return 1
}

func (d *Data) findSizes() {
	// Each slice is taken to have a few more entries of the usual size.
	const assumed = 3
	for k, n := range d.shape {
		squares, counts, stride := slices.Repeat([]float64{assumed}, n), slices.Repeat([]float64{assumed}, n), tensor.Size(d.shape[k+1:])
		for e, position := range d.observed {
			i := position / stride % n
			squares[i] += square(d.y[e]) * float64(len(d.y))
			counts[i]++
		}
		for i, count := range counts {
			squares[i] = math.Sqrt(squares[i] / count)
		}
		d.sizes = append(d.sizes, squares)
	}
}

func (d *Data) normalise() {
	// The largest value goes first, as the norm itself may overflow.
	d.divide(max(slices.Max(d.y), -slices.Min(d.y)))
	d.divide(kernel.Norm(d.y))
}

func (d *Data) divide(by float64) {
	if by == 0 {
		return
	}
	for i := range d.y {
		d.y[i] /= by
	}
	d.Unit, d.offset = d.Unit*by, d.offset/by
}

// mean gives the multiple of flat that is closest to y, and how far it is.
func (d *Data) mean() (mean, spread float64) {
	if square := kernel.Dot(d.flat, d.flat); square > 0 {
		mean = kernel.Dot(d.y, d.flat) / square
	}
	for i, value := range d.y {
		spread += square(value - mean*d.flat[i])
	}
	return mean, math.Sqrt(spread)
}

// given is a measurement with its offset.
func (d *Data) given(i int) float64 { return d.y[i] + d.offset*d.flat[i] }

// Mean is the model that predicts the mean of the measurements that a fold fits.
func (d *Data) Mean(on *Fold) Model {
	x := Model{Tucker: *constant(d.shape, 0)}
	d.misfit(make([]float64, len(d.y)), &x, on, true)
	return x
}

// ErrorsOfZero are the held-out errors of predicting 0 in the user's units.
func (d *Data) ErrorsOfZero(on *Fold) (e Errors) {
	for _, i := range on.Held {
		e.HeldAbsolute, e.HeldSquares = e.HeldAbsolute+math.Abs(d.given(int(i))), e.HeldSquares+square(d.given(int(i)))
	}
	return e
}

func square(x float64) float64 { return x * x }

// A Fold divides the measurements into those that are fitted and those that judge the fit.
type Fold struct {
	// Held are the indices of those that judge.
	Held []int32
	// flatSquare is ‖flat‖² over the fitted measurements.
	flatSquare float64
	// coverage[k][i] is the gain of the fitted measurements on slice i of mode k; gain is its mean.
	coverage [][]float64
	gain     float64
}

// NewFold holds out the measurements with these distinct indices.
func (d *Data) NewFold(held []int) *Fold {
	p := float64(len(d.y))
	f := &Fold{Held: make([]int32, len(held)), flatSquare: kernel.Dot(d.flat, d.flat), gain: d.Gain * (1 - float64(len(held))/p)}
	for e, i := range held {
		f.Held[e] = int32(i)
		f.flatSquare -= square(d.flat[i])
	}
	for k, n := range d.shape {
		if d.observed == nil {
			f.coverage = append(f.coverage, slices.Repeat([]float64{f.gain}, n))
			continue
		}
		coverage, stride := make([]float64, n), tensor.Size(d.shape[k+1:])
		for _, position := range d.observed {
			coverage[position/stride%n]++
		}
		for _, i := range held {
			coverage[d.observed[i]/stride%n]--
		}
		kernel.Scale(coverage, d.Gain*float64(n)/p)
		f.coverage = append(f.coverage, coverage)
	}
	return f
}

// misfit turns L(X), in place, into the residual on the fitted measurements, and notes it in x.
func (d *Data) misfit(residual []float64, x *Model, f *Fold, centred bool) {
	kernel.Axpy(residual, -1, d.y)
	x.offset = 0
	if centred && f.flatSquare > 1e-12*d.Gain {
		along := kernel.Dot(residual, d.flat)
		for _, i := range f.Held {
			along -= residual[i] * d.flat[i]
		}
		x.offset = -along / f.flatSquare
		kernel.Axpy(residual, x.offset, d.flat)
	}
	x.HeldAbsolute, x.HeldSquares = 0, 0
	for _, i := range f.Held {
		x.HeldAbsolute, x.HeldSquares = x.HeldAbsolute+math.Abs(residual[i]), x.HeldSquares+square(residual[i])
		residual[i] = 0
	}
	x.FittedSquares = kernel.Dot(residual, residual)
}

// Spread is the norm of what the mean leaves of the measurements.
func (d *Data) Spread() float64 {
	_, spread := d.mean()
	return spread
}
