//go:build !amd64 && !(wasm && wasmsimd)

package kernel

// SIMD reports whether the products run on vector instructions.
func SIMD() bool { return false }

func outerProducts(c, a, b *Mat, add bool) { productsPortable(c, a, b, add) }
func dotProducts(c, a, b *Mat, add bool)   { productsPortable(c, a, b, add) }

func (m *Int16Matrix) apply()   { m.applyPortable() }
func (m *Int16Matrix) adjoint() { m.adjointPortable() }
