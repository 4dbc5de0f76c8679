package sitebuild

import (
	"encoding/binary"
	"errors"
	"slices"
)

const (
	wasmHeaderBytes = 8
	dataSection     = 11
	opI32Const      = 0x41
	opEnd           = 0x0b
	// longestGap is the most zeros that are written out to join two segments.
	longestGap = 1 << 10
)

var errNotGoWasm = errors.New("the compiler's output is not the WebAssembly that this build knows")

// A segment is bytes that a module copies into its memory as it starts.
type segment struct {
	address int
	content []byte
}

// rewriteData lets edit change the memory that a module starts with, and stores that as a few long segments.
//
// Go's linker starts a new segment at every eight zeros, which makes some 55,000. Their addresses
// compress far worse than the zeros would, and cost 95 kB of the gzipped download.
func rewriteData(module []byte, edit func(memory []byte)) ([]byte, error) {
	in := reader{rest: module}
	out := slices.Clone(in.bytes(wasmHeaderBytes))
	for len(in.rest) > 0 && !in.failed {
		id := in.number()
		section := in.bytes(in.number())
		if id == dataSection {
			memory, err := readMemory(section)
			if err != nil {
				return nil, err
			}
			edit(memory)
			section = writeSegments(split(memory))
		}
		out = appendSized(append(out, byte(id)), section)
	}
	if in.failed {
		return nil, errNotGoWasm
	}
	return out, nil
}

func readMemory(section []byte) (memory []byte, err error) {
	in := reader{rest: section}
	for range in.number() {
		index, opening, address, closing := in.number(), in.number(), in.number(), in.number()
		content := in.bytes(in.number())
		if in.failed || index != 0 || opening != opI32Const || closing != opEnd {
			return nil, errNotGoWasm
		}
		memory = append(memory, make([]byte, max(0, address+len(content)-len(memory)))...)
		copy(memory[address:], content)
	}
	return memory, nil
}

// split leaves out the long runs of zeros.
func split(memory []byte) (segments []segment) {
	end := 0
	for address, value := range memory {
		if value == 0 {
			continue
		}
		if len(segments) == 0 || address-end > longestGap {
			segments = append(segments, segment{address: address})
		}
		last := &segments[len(segments)-1]
		end = address + 1
		last.content = memory[last.address:end]
	}
	return segments
}

func writeSegments(segments []segment) []byte {
	out := binary.AppendUvarint(nil, uint64(len(segments)))
	for _, each := range segments {
		out = binary.AppendUvarint(append(out, 0, opI32Const), uint64(each.address))
		// The address is read as signed, so its last byte may not have the sign bit.
		if last := &out[len(out)-1]; *last&0x40 != 0 {
			*last |= 0x80
			out = append(out, 0)
		}
		out = appendSized(append(out, opEnd), each.content)
	}
	return out
}

func appendSized(out, content []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(content))), content...)
}

// reader gives zeros once it has failed, so that its user checks only at the end.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) number() int {
	value, size := binary.Uvarint(r.rest)
	if size <= 0 {
		r.failed = true
		return 0
	}
	r.rest = r.rest[size:]
	return int(value)
}

func (r *reader) bytes(count int) []byte {
	if count > len(r.rest) {
		r.failed = true
		return nil
	}
	taken := r.rest[:count]
	r.rest = r.rest[count:]
	return taken
}
