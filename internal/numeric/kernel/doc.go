// Package kernel holds the inner loops: matrix products, FFT passes, and
// products with a matrix of 16-bit integers.
//
// Each has a portable version, which is the fall-back and the test oracle.
// Built for wasm with the tag wasmsimd, the package calls the side module that
// ./gen writes; on amd64 the products and the FFT use AVX2, and large ones are
// shared among the cores. No kernel allocates once it is warm, and no output may overlap an input.
package kernel

//go:generate go run ./gen ../../../site/api
