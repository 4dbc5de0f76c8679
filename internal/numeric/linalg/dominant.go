package linalg

import (
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
)

// Symmetric is a positive semi-definite matrix that need not be stored.
type Symmetric interface {
	// Times sets dst, which has the shape of block, to the matrix times block. Both are row-major.
	Times(dst, block Mat)
}

// Stored is a Symmetric with every entry stored.
type Stored struct{ Mat }

// Times implements Symmetric.
func (s *Stored) Times(dst, block Mat) { kernel.Mul(dst, s.Mat, block) }

const (
	// MaxDirectSize is the largest matrix that Dominant factorises whole.
	MaxDirectSize = 256
	spareVectors  = 12
	// Subspace iteration is slow only where eigenvalues cluster, and there any of their vectors will do.
	maxSweeps, roughSweeps = 100, 8
)

// BlockWidth is the number of vectors that Dominant works with.
func BlockWidth(n, r int) int {
	if n <= MaxDirectSize {
		return n
	}
	return min(n, r+spareVectors)
}

// Dominant finds leading eigenvectors.
type Dominant struct {
	// Rough asks for a few sweeps only: enough to show a spectrum.
	Rough bool

	eigen               Eigen
	qr                  QR
	complement          Complement
	block, image, small Buffer
	rotated, leading    Buffer
}

// Values are the eigenvalues that Find saw, descending: at least r of them.
func (d *Dominant) Values() []float64 { return d.eigen.Values }

// Find sets dst to the r leading eigenvectors of the n×n matrix a.
func (d *Dominant) Find(dst Target, a Symmetric, n, r int) {
	width := BlockWidth(n, r)
	if width == n {
		Identity(&d.block, n, n)
		a.Times(d.image.ResizeMat(n, width), d.block.Mat)
		d.eigen.Factorise(d.image.Mat)
		Copy(dst, d.eigen.Vectors.Block(0, 0, n, r))
		return
	}
	found := dst.ResizeMat(n, r)
	d.rotated.ResizeMat(n, width)
	stream := random.New(0)
	stream.Normals(d.rotated.Data)
	for sweep := range maxSweeps {
		progress.Advance(float64(sweep) / maxSweeps)
		d.qr.Basis(&d.block, d.rotated.Mat)
		a.Times(d.image.ResizeMat(n, width), d.block.Mat)
		Mul(&d.small, d.block.T(), d.image.Mat)
		d.eigen.Factorise(d.small.Mat)
		kernel.Mul(found, d.block.Mat, d.eigen.Vectors.Block(0, 0, width, r))
		Mul(&d.rotated, d.image.Mat, d.eigen.Vectors.Mat)
		Copy(&d.leading, d.rotated.Block(0, 0, n, r))
		d.complement.Remove(d.leading.Mat, found)
		if !(kernel.Norm(d.leading.Data) > 1e-14*d.eigen.Values[0]) || (d.Rough && sweep == roughSweeps) {
			return
		}
	}
}
