package sitebuild

import (
	"cmp"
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

// joinSegments rewrites a module's data as a few long segments that give the same memory.
//
// Go's linker starts a new segment at every eight zeros, which makes some 55,000. Their addresses
// compress far worse than the zeros would, and cost 95 kB of the gzipped download.
func joinSegments(module []byte) ([]byte, error) {
	in := reader{rest: module}
	out := slices.Clone(in.bytes(wasmHeaderBytes))
	for len(in.rest) > 0 && !in.failed {
		id := in.number()
		section := in.bytes(in.number())
		if id == dataSection {
			segments, err := readSegments(section)
			if err != nil {
				return nil, err
			}
			section = writeSegments(join(segments))
		}
		out = appendSized(append(out, byte(id)), section)
	}
	if in.failed {
		return nil, errNotGoWasm
	}
	return out, nil
}

// readSegments gives them in the order of their addresses.
func readSegments(section []byte) ([]segment, error) {
	in := reader{rest: section}
	var segments []segment
	for range in.number() {
		memory, opening, address, closing := in.number(), in.number(), in.number(), in.number()
		segments = append(segments, segment{address, in.bytes(in.number())})
		if in.failed || memory != 0 || opening != opI32Const || closing != opEnd {
			return nil, errNotGoWasm
		}
	}
	slices.SortFunc(segments, func(a, b segment) int { return cmp.Compare(a.address, b.address) })
	return segments, nil
}

func join(segments []segment) (joined []segment) {
	for _, next := range segments {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			if gap := next.address - last.address - len(last.content); gap <= longestGap {
				last.content = append(append(last.content, make([]byte, gap)...), next.content...)
				continue
			}
		}
		joined = append(joined, segment{next.address, slices.Clone(next.content)})
	}
	return joined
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
