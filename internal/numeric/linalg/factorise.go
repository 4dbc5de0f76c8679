package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/modewise/modewise/internal/numeric/kernel"
)

// LAPACK is called directly: gonum/mat would allocate, and would enlarge the download.
var routines gonum.Implementation

// QR finds orthonormal bases by Householder reflections, so that dependent columns do no harm.
type QR struct {
	rows      Buffer
	tau, work []float64
}

// Basis sets dst to the Q of a's thin QR factorisation, with no negative entry
// on R's diagonal: leading columns that are orthonormal already stay as they are. dst may hold a.
func (f *QR) Basis(dst Target, a Mat) {
	n, rank := a.Rows, min(a.Rows, a.Cols)
	// As the LQ factorisation of the transpose, every pass is over contiguous memory.
	Copy(&f.rows, a.Block(0, 0, n, rank).T())
	f.tau, f.work = Resize(f.tau, rank), Resize(f.work, 2*rank)
	rows, diagonal := f.rows.Mat, f.work[rank:]
	routines.Dgelq2(rank, n, rows.Data, n, f.tau, f.work)
	for i := range diagonal {
		diagonal[i] = rows.Data[i*n+i]
	}
	routines.Dorgl2(rank, n, rank, rows.Data, n, f.tau, f.work)
	for i, entry := range diagonal {
		if entry < 0 {
			kernel.Scale(rows.Row(i), -1)
		}
	}
	Copy(dst, rows.T())
}

// Eigen factorises symmetric matrices.
type Eigen struct {
	// Values descend; Vectors holds their eigenvectors as columns.
	Values    []float64
	Vectors   Buffer
	ascending Buffer
	work      []float64
}

// Factorise reads a's upper triangle. A matrix that is not finite counts as
// zero, since LAPACK may panic on it; callers see the fault in their residuals.
func (e *Eigen) Factorise(a Mat) {
	n := a.Rows
	Copy(&e.ascending, a)
	if !IsFinite(kernel.Norm(e.ascending.Data)) {
		clear(e.ascending.Data)
	}
	e.Values, e.work = Resize(e.Values, n), Resize(e.work, 3*n)
	routines.Dsyev(lapack.EVCompute, blas.Upper, n, e.ascending.Data, n, e.Values, e.work, len(e.work))
	reversed := e.Vectors.ResizeMat(n, n)
	for i := range n {
		to, from := reversed.Row(i), e.ascending.Data[i*n:][:n]
		for j, v := range from {
			to[n-1-j] = v
		}
	}
	for i := range n / 2 {
		e.Values[i], e.Values[n-1-i] = e.Values[n-1-i], e.Values[i]
	}
}

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// SVD finds leading left singular vectors.
type SVD struct {
	// Values descend.
	Values           []float64
	eigen            Eigen
	qr               QR
	gram, copy, left Buffer
	work             []float64
}

// A Gram matrix is far quicker than an SVD, but squares the condition number.
// Down to this ratio of eigenvalues it still truncates to 1e-13.
const gramRange = 1e-6

// Leading sets dst to r orthonormal columns that span a's leading left singular vectors.
func (s *SVD) Leading(dst Target, a Mat, r int) {
	if a.Rows > a.Cols || !s.fromGram(dst, a, r) {
		s.fromLAPACK(dst, a, r)
	}
}

func (s *SVD) fromGram(dst Target, a Mat, r int) bool {
	Mul(&s.gram, a, a.T())
	s.eigen.Factorise(s.gram.Mat)
	squares := s.eigen.Values
	if !(squares[r-1] > gramRange*squares[0] && squares[0] > 1e-200) {
		return false
	}
	s.Values = Resize(s.Values, len(squares))
	for i, square := range squares {
		s.Values[i] = math.Sqrt(max(square, 0))
	}
	Copy(dst, s.eigen.Vectors.Block(0, 0, a.Rows, r))
	return true
}

func (s *SVD) fromLAPACK(dst Target, a Mat, r int) {
	m, n, count := a.Rows, a.Cols, min(a.Rows, a.Cols)
	Copy(&s.copy, a)
	if !IsFinite(kernel.Norm(s.copy.Data)) {
		clear(s.copy.Data)
	}
	// With fewer singular vectors than r, columns of zeros are left for the QR to complete.
	left := s.left.ResizeMat(m, max(count, r))
	clear(left.Data)
	s.Values, s.work = Resize(s.Values, count), Resize(s.work, count*count+8*count+max(m, n))
	routines.Dgesvd(lapack.SVDStore, lapack.SVDNone, m, n, s.copy.Data, n, s.Values, left.Data, left.Stride, nil, 1, s.work, len(s.work))
	s.qr.Basis(dst, left.Block(0, 0, m, r))
}

// Inverter finds generalised inverses of Gram matrices.
type Inverter struct {
	eigen          Eigen
	scaled, halves Buffer
	scales         []float64
}

// Invert sets dst to a matrix G⁻ with G·G⁻·G = G. Scaling to a unit diagonal
// first keeps it accurate when the rows behind G differ greatly in length.
func (v *Inverter) Invert(dst Target, gram Mat) {
	const negligibleRow, dependentRows = 1e-28, 1e-12
	n, largest := gram.Rows, 0.0
	for i := range n {
		largest = max(largest, gram.Row(i)[i])
	}
	v.scales = Resize(v.scales, n)
	for i := range n {
		v.scales[i] = 0
		if square := gram.Row(i)[i]; square > negligibleRow*largest && square > 1e-280 {
			v.scales[i] = 1 / math.Sqrt(square)
		}
	}
	scaled, halves := v.scaled.ResizeMat(n, n), v.halves.ResizeMat(n, n)
	for i := range n {
		kernel.Times(scaled.Row(i), gram.Row(i), v.scales)
		kernel.Scale(scaled.Row(i), v.scales[i])
	}
	v.eigen.Factorise(scaled)
	clear(halves.Data)
	for j, value := range v.eigen.Values {
		for i := 0; i < n && value > dependentRows; i++ {
			halves.Data[i*n+j] = v.scales[i] * v.eigen.Vectors.Data[i*n+j] / math.Sqrt(value)
		}
	}
	Mul(dst, halves, halves.T())
}
