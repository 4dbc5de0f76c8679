package linalg

import (
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
)

// Krylov finds leading eigenvectors from a fixed number of products, by the block Lanczos method.
// Those that stand clear of the rest come out well; the others are only near the top of the spectrum.
type Krylov struct {
	eigen                       Eigen
	qr                          QR
	complement                  Complement
	basis, block, image, inSpan Buffer
}

// KrylovWidth is the number of vectors that Find keeps.
func KrylovWidth(n, r, depth int) int { return min(n, (r+1)*depth) }

// Values are the eigenvalues that Find saw, descending: at least r of them.
func (l *Krylov) Values() []float64 { return l.eigen.Values }

// Find sets dst to r orthonormal leading eigenvectors of the n×n matrix a, from depth products with it.
func (l *Krylov) Find(dst Target, a Symmetric, n, r, depth int) {
	size, width := KrylovWidth(n, r, depth), r+1
	if size == n {
		a.Times(l.image.ResizeMat(n, n), Identity(&l.block, n, n))
		l.eigen.Factorise(l.image.Mat)
		Copy(dst, l.eigen.Vectors.Block(0, 0, n, r))
		return
	}
	basis, inSpan := l.basis.ResizeMat(n, size), l.inSpan.ResizeMat(size, size)
	clear(inSpan.Data)
	random.New(0).Normals(l.image.ResizeMat(n, width).Data)
	for first := 0; first < size; first += width {
		progress.Advance(float64(first) / float64(size))
		// Twice, since what is left of a block that lies almost in the span is mostly rounding.
		for range 2 {
			l.complement.Remove(l.image.Mat, basis.Block(0, 0, n, first))
			l.qr.Basis(&l.image, l.image.Mat)
		}
		l.block, l.image = l.image, l.block
		kernel.Copy(basis.Block(0, first, n, width), l.block.Mat)
		a.Times(l.image.ResizeMat(n, width), l.block.Mat)
		kernel.Mul(inSpan.Block(0, first, first+width, width), basis.Block(0, 0, n, first+width).T(), l.image.Mat)
	}
	l.eigen.Factorise(inSpan)
	Mul(&l.block, basis, l.eigen.Vectors.Block(0, 0, size, r))
	l.qr.Basis(dst, l.block.Mat)
}
