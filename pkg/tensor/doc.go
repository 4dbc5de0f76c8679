// Package tensor holds dense and Tucker tensors of any order.
//
// Everything is row-major, and modes count from 0. Results are newly
// allocated. Shapes that do not agree are a fault of the program, and panic.
package tensor
