// Package formula reads and evaluates the formulas with which a user writes a step rule.
//
// From the loosest to the tightest, a formula has
//
//	a ? b : c          b if a is not zero, else c; only that one is evaluated
//	< <= > >= == !=    1 or 0; they cannot be chained
//	+ -
//	* /
//	-a  +a
//	a ^ b              from the right, so 2^3^2 is 2^9, and -2^2 is -4
//
// and numbers, variables, brackets, sqrt, exp, log (natural), abs, min and max
// (of two or more values) and random(), which is uniform on [0, 1).
package formula

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/random"
)

const (
	// MaxLength bounds the characters of a formula.
	MaxLength = 500
	// MaxNesting bounds brackets, signs, powers and choices within one another.
	MaxNesting = 32
)

// Error is a mistake in a formula. Position, from 0, and Length count characters as JavaScript does.
// Length is 0 where something is missing at the end.
type Error struct {
	Position, Length int
	Message          string
}

func (e *Error) Error() string { return e.Message }

// Formula is a parsed formula. It may be evaluated from several goroutines at once.
type Formula struct {
	op       operation
	number   float64
	variable int
	a, b, c  *Formula // the operands
}

type operation uint8

const (
	opNumber operation = iota
	opVariable
	opRandom
	opChoose
	opNegate
	opSqrt
	opExp
	opLog
	opAbs
	opAdd
	opSubtract
	opMultiply
	opDivide
	opPower
	opMin
	opMax
	opLess
	opAtMost
	opGreater
	opAtLeast
	opEqual
	opUnequal
)

// Eval gives the formula's value, which may be infinite or NaN. The values are those of the variables,
// in the order that Parse was given. Each random() draws from the stream, from left to right.
// It does not allocate.
func (f *Formula) Eval(values []float64, stream *random.Stream) float64 {
	switch f.op {
	case opNumber:
		return f.number
	case opVariable:
		return values[f.variable]
	case opRandom:
		return stream.Uniform()
	}
	a := f.a.Eval(values, stream)
	switch f.op {
	case opChoose:
		if math.IsNaN(a) {
			return a
		}
		if a != 0 {
			return f.b.Eval(values, stream)
		}
		return f.c.Eval(values, stream)
	case opNegate:
		return -a
	case opSqrt:
		return math.Sqrt(a)
	case opExp:
		return math.Exp(a)
	case opLog:
		return math.Log(a)
	case opAbs:
		return math.Abs(a)
	}
	return combine(f.op, a, f.b.Eval(values, stream))
}

func combine(op operation, a, b float64) float64 {
	var holds bool
	switch op {
	case opAdd:
		return a + b
	case opSubtract:
		return a - b
	case opMultiply:
		return a * b
	case opDivide:
		return a / b
	case opPower:
		return math.Pow(a, b)
	case opMin:
		return min(a, b)
	case opMax:
		return max(a, b)
	case opLess:
		holds = a < b
	case opAtMost:
		holds = a <= b
	case opGreater:
		holds = a > b
	case opAtLeast:
		holds = a >= b
	case opEqual:
		holds = a == b
	case opUnequal:
		holds = a != b
	}
	if holds {
		return 1
	}
	return 0
}
