package main

import "encoding/binary"

// Section ids and descriptors of the wasm binary format.
const (
	typeSection, importSection, functionSection, tableSection = 1, 2, 3, 4
	exportSection, elementSection, codeSection                = 7, 9, 10
	functionKind, tableKind, memoryKind                       = 0, 1, 2
	funcref, signature                                        = 0x70, 0x60
	maxParams                                                 = 12
)

func unsigned(n int) code { return binary.AppendUvarint(nil, uint64(n)) }
func sized(c code) code   { return seq(unsigned(len(c)), c) }
func name(s string) code  { return sized(code(s)) }
func list(items ...code) code {
	return seq(unsigned(len(items)), seq(items...))
}

func section(id byte, items ...code) code { return seq(code{id}, sized(list(items...))) }

// header declares type n as "n i32 parameters, no result".
func header() code {
	var types, params []code
	for range maxParams + 1 {
		types = append(types, seq(code{signature}, list(params...), list()))
		params = append(params, code{i32})
	}
	return seq(code("\x00asm\x01\x00\x00\x00"), section(typeSection, types...))
}

func (f *function) encode() code {
	var locals []code
	for _, kind := range f.locals {
		locals = append(locals, code{1, kind})
	}
	return sized(seq(list(locals...), f.body, end))
}

func kernelModule(families []family) []byte {
	var types, indices, bodies []code
	for _, family := range families {
		for _, f := range family.variants {
			indices = append(indices, unsigned(len(bodies)))
			types = append(types, unsigned(f.params))
			bodies = append(bodies, f.encode())
		}
	}
	return seq(header(),
		section(importSection,
			seq(name("go"), name("memory"), code{memoryKind, 0, 0}),
			seq(name("stubs"), name("table"), code{tableKind, funcref, 0, 0})),
		section(functionSection, types...),
		section(elementSection, seq(code{0}, integer(0), end, list(indices...))),
		section(codeSection, bodies...))
}

func tableModule(families []family) []byte {
	var types, exports, bodies []code
	slot := 0
	for index, family := range families {
		stub := &function{}
		var args code
		for range family.variants[0].params {
			args = seq(args, stub.param())
		}
		target := integer(slot)
		if len(family.variants) > 1 {
			target = plus(target, stub.param())
		}
		stub.body = seq(args, target, callIndirect, unsigned(family.variants[0].params), code{0})
		types = append(types, unsigned(stub.params))
		exports = append(exports, seq(name(family.name), code{functionKind}, unsigned(index)))
		bodies = append(bodies, stub.encode())
		slot += len(family.variants)
	}
	return seq(header(),
		section(functionSection, types...),
		section(tableSection, seq(code{funcref, 0}, unsigned(slot))),
		section(exportSection, append(exports, seq(name("table"), code{tableKind, 0}))...),
		section(codeSection, bodies...))
}
