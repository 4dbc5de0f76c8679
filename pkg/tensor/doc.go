// Package tensor holds dense and Tucker tensors of any order.
//
// Everything is row-major, and modes count from 0. Shapes that do not agree
// are a fault of the program, and panic.
//
// Methods such as [Dense.ModeProduct] return a new tensor. Those named Set… and
// Add… write into their receiver instead, which may be the zero value and may
// not overlap an argument. They reuse its memory, so a loop over them allocates nothing.
package tensor
