package kernel

import (
	"math/rand/v2"
	"testing"
)

// The products of one iteration at 40⁴, rank 6, m 250, and of the start at 100⁴.
func BenchmarkProducts(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	matrix := func(rows, cols int) Mat { return View(normals(rng, rows*cols), rows, cols) }
	for _, c := range []struct {
		name string
		a, b Mat
	}{
		{"Vt*A_6x40x40", matrix(6, 40), matrix(40, 40)},
		{"Vt*At_6x40x40", matrix(6, 40), matrix(40, 40).T()},
		{"Vt*A_4x100x100", matrix(4, 100), matrix(100, 100)},
		{"Vt*At_4x100x100", matrix(4, 100), matrix(100, 100).T()},
		{"H*V_1500x40x6", matrix(1500, 40), matrix(40, 6)},
		{"Ht*K_40x1500x6", matrix(1500, 40).T(), matrix(1500, 6)},
		{"KB*Kt_250x36x250", matrix(250, 36), matrix(250, 36).T()},
		{"Z*K_250x250x36", matrix(250, 250), matrix(250, 36)},
		{"Kt*Z_36x250x250", matrix(250, 36).T(), matrix(250, 250)},
		{"M*A_96x300x10000", matrix(96, 300), matrix(300, 10000)},
	} {
		dst := matrix(c.a.Rows, c.b.Cols)
		for _, version := range []struct {
			name string
			run  func(c, a, b *Mat, add bool)
		}{{"tuned", multiply}, {"portable", productsPortable}} {
			b.Run(c.name+"/"+version.name, func(b *testing.B) {
				for b.Loop() {
					version.run(&dst, &c.a, &c.b, false)
				}
				b.ReportMetric(2*float64(c.a.Rows*c.a.Cols*c.b.Cols)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
			})
		}
	}
}

// The second stage of the Gaussian 20⁴ case, beside a plain pass over as much memory.
func BenchmarkInt16Matrix(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	m, x, z := NewInt16Matrix(4000, 40000), normals(rng, 40000), normals(rng, 4000)
	for i := range m.entries {
		m.entries[i] = int16(i % 1000)
	}
	memory, y, back := make([]float64, len(m.entries)/4), make([]float64, 4000), make([]float64, 40000)
	Scale(memory, 2)
	for name, run := range map[string]func(){
		"apply":   func() { m.Apply(y, x) },
		"adjoint": func() { m.Adjoint(back, z) },
		"rough":   func() { m.ApplyWithin(y, x, 1) },
		"update":  func() { m.Update(y, back, x, 1) },
		"read":    func() { Dot(memory, memory) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(2 * len(m.entries)))
			for b.Loop() {
				run()
			}
		})
	}
}
