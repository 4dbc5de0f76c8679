package linalg

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/random"
)

// Symmetric is a positive semi-definite matrix that need not be stored.
type Symmetric interface {
	// Times sets dst to the matrix times block.
	Times(dst, block *Tensor)
}

// Stored is a Symmetric with every entry stored.
type Stored struct{ Tensor }

// Times implements Symmetric.
func (s *Stored) Times(dst, block *Tensor) { Mul(dst, s.Mat(), block.Mat()) }

// UnfoldingGram is X₍ₖ₎·X₍ₖ₎ᵀ, for the tensor and the mode that it is given.
type UnfoldingGram struct {
	X       *Tensor
	Mode    int
	scratch Tensor
}

// Times implements Symmetric.
func (g *UnfoldingGram) Times(dst, block *Tensor) {
	if n := block.Shape[0]; n <= MaxDirectSize {
		Cross(&g.scratch, g.X, g.X, g.Mode)
		Mul(dst, g.scratch.Mat(), block.Mat())
		return
	}
	ModeProduct(&g.scratch, g.X, g.Mode, block.Mat().T())
	Cross(dst, g.X, &g.scratch, g.Mode)
}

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
	block, image, small Tensor
	rotated, leading    Tensor
}

// Values are the eigenvalues that Find saw, descending: at least r of them.
func (d *Dominant) Values() []float64 { return d.eigen.Values }

// Find sets dst to the r leading eigenvectors of the n×n matrix a.
func (d *Dominant) Find(dst *Tensor, a Symmetric, n, r int) {
	width := BlockWidth(n, r)
	if width == n {
		d.block.Identity(n, n)
		a.Times(&d.image, &d.block)
		d.eigen.Factorise(d.image.Mat())
		dst.SetMat(d.eigen.Vectors.Mat().Block(0, 0, n, r))
		return
	}
	d.rotated.Resize(n, width)
	stream := random.New(0)
	stream.Normals(d.rotated.Data)
	for sweep := range maxSweeps {
		d.qr.Basis(&d.block, d.rotated.Mat())
		a.Times(&d.image, &d.block)
		Mul(&d.small, d.block.Mat().T(), d.image.Mat())
		d.eigen.Factorise(d.small.Mat())
		Mul(dst, d.block.Mat(), d.eigen.Vectors.Mat().Block(0, 0, width, r))
		Mul(&d.rotated, d.image.Mat(), d.eigen.Vectors.Mat())
		d.leading.SetMat(d.rotated.Mat().Block(0, 0, n, r))
		d.complement.Remove(d.leading.Mat(), dst.Mat())
		if !(kernel.Norm(d.leading.Data) > 1e-14*d.eigen.Values[0]) || (d.Rough && sweep == roughSweeps) {
			return
		}
	}
}
