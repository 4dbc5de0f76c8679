// Package fill fills the gaps of a tensor, and gives each fill an interval. docs/filling.md describes the method.
package fill
