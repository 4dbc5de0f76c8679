package sitebuild

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
)

// knownGo is the release whose layout this file follows: see runtime.moduledata and runtime._func.
// Any other builds a binary that is as good, but larger.
const knownGo = "go1.26"

const (
	pcHeaderMagic = "\xf1\xff\xff\xff\x00\x00\x01\x08"
	noFuncdata    = 1<<32 - 1

	// The fields of moduledata, in words.
	moduleNames     = 1
	moduleFileIndex = 4
	moduleFileNames = 7
	modulePCTables  = 10
	moduleFunctions = 13
	moduleIndex     = 16
	moduleFuncdata  = 40

	// The fields of _func, in bytes. Its pcdata and funcdata follow.
	funcName          = 4
	funcStackSizes    = 16
	funcFiles         = 20
	funcLines         = 24
	funcPCDataCount   = 28
	funcUnit          = 32
	funcFirstLine     = 36
	funcID            = 40
	funcFuncdataCount = 43
	funcSize          = 44

	// The slots of pcdata, then of funcdata, that only a printed stack trace needs. See internal/abi.
	inlineIndex, liveArgumentsIndex           = 2, 3
	inlineTree, argumentLayout, liveArguments = 3, 5, 6
)

// memoryImage is a Go program's memory before it starts.
type memoryImage []byte

func (m memoryImage) uint32(at int) int      { return int(binary.LittleEndian.Uint32(m[at:])) }
func (m memoryImage) set(at, value int)      { binary.LittleEndian.PutUint32(m[at:], uint32(value)) }
func (m memoryImage) word(at, field int) int { return m.uint32(at + 8*field) }

// slice gives the bytes of a slice that is a field of the struct at the given address.
func (m memoryImage) slice(at, field, itemBytes int) memoryImage {
	return m[m.word(at, field):][:itemBytes*m.word(at, field+1)]
}

// findModule gives the address of moduledata, which points first to the tables' header and then just past it.
func (m memoryImage) findModule() (address int, found bool) {
	for at := 0; at+16 <= len(m); at += 8 {
		header := m.word(at, 0)
		if header+72 <= len(m) && bytes.HasPrefix(m[header:], []byte(pcHeaderMagic)) && m.word(at, 1) == header+m.word(header, 4) {
			return at, true
		}
	}
	return 0, false
}

// dropSourcePositions clears the tables that give a stack trace its names, files, lines, arguments and inlined calls.
//
// They are a sixth of the gzipped download, no flag of the linker leaves them out, and the worker shows no
// trace. All that the collector, growing stacks, panics and recover use stays.
func dropSourcePositions(memory memoryImage) {
	module, found := memory.findModule()
	if !found {
		return
	}
	clear(memory.slice(module, moduleFileIndex, 4))
	clear(memory.slice(module, moduleFileNames, 1))
	tables := newPCTables(memory.slice(module, modulePCTables, 1))
	functions, index := memory.slice(module, moduleFunctions, 1), memory.slice(module, moduleIndex, 8)
	funcdataIsKept := map[int]bool{}
	names := memory.slice(module, moduleNames, 1)
	allNames := slices.Clone(names)
	clear(names)

	for entry := 0; entry+8 < len(index); entry += 8 { // the last entry only marks the end
		function := functions[index.uint32(entry+4):]
		for _, field := range []int{funcFiles, funcLines, funcUnit, funcFirstLine} {
			function.set(field, 0)
		}
		// A wrapper's name words its panic on a nil pointer, and what it has inlined decides whether recover works.
		isOrdinary := function[funcID] == 0
		if isOrdinary {
			function.set(funcName, 0)
		} else {
			name, _, _ := bytes.Cut(allNames[function.uint32(funcName):], []byte{0})
			copy(names[function.uint32(funcName):], name)
		}
		tables.keep(function, funcStackSizes)
		at := funcSize
		for slot := range function.uint32(funcPCDataCount) {
			if slot == liveArgumentsIndex || (slot == inlineIndex && isOrdinary) {
				function.set(at, 0)
			}
			tables.keep(function, at)
			at += 4
		}
		for slot := range function[funcFuncdataCount] {
			offset := function.uint32(at)
			drop := slot == argumentLayout || slot == liveArguments || (slot == inlineTree && isOrdinary)
			funcdataIsKept[offset] = funcdataIsKept[offset] || !drop
			if drop {
				function.set(at, noFuncdata)
			}
			at += 4
		}
	}
	tables.store()

	// Each piece of funcdata reaches to the next.
	delete(funcdataIsKept, noFuncdata)
	funcdata, offsets := memory[memory.word(module, moduleFuncdata):], slices.Sorted(maps.Keys(funcdataIsKept))
	for i, offset := range offsets[:len(offsets)-1] {
		if !funcdataIsKept[offset] {
			clear(funcdata[offset:offsets[i+1]])
		}
	}
}

// pcTables gathers those of the tables from program counter to value that are still in use. Offset 0 means none.
type pcTables struct {
	all, kept []byte
	moved     map[int]int
}

func newPCTables(all []byte) *pcTables {
	return &pcTables{all: all, kept: []byte{0}, moved: map[int]int{0: 0}}
}

// keep moves the table that a function's field points to.
func (t *pcTables) keep(function memoryImage, field int) {
	offset := function.uint32(field)
	if _, done := t.moved[offset]; !done {
		// A table is pairs of numbers, and ends where a later pair would begin with 0.
		in := reader{rest: t.all[offset:]}
		for first := true; in.number() != 0 || first; first = false {
			in.number()
		}
		t.moved[offset] = len(t.kept)
		t.kept = append(t.kept, t.all[offset:len(t.all)-len(in.rest)]...)
	}
	function.set(field, t.moved[offset])
}

func (t *pcTables) store() {
	clear(t.all)
	copy(t.all, t.kept)
}
