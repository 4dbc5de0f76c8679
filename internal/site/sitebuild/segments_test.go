package sitebuild

import (
	"bytes"
	"testing"
)

func TestJoinedSegmentsGiveTheSameMemory(t *testing.T) {
	const header, other = "\x00asm\x01\x00\x00\x00", "\x05\x03\x01\x00\x01"
	keep := func([]byte) {}
	// Bytes at 8192, at 67 and at 64. Each address needs one more byte when it is signed.
	module := header + other + "\x0b\x18\x03" + "\x00\x41\x80\xc0\x00\x0b\x01z" + "\x00\x41\xc3\x00\x0b\x01c" + "\x00\x41\xc0\x00\x0b\x02ab"
	want := header + other + "\x0b\x13\x02" + "\x00\x41\xc0\x00\x0b\x04ab\x00c" + "\x00\x41\x80\xc0\x00\x0b\x01z"
	if got, err := rewriteData([]byte(module), keep); err != nil || !bytes.Equal(got, []byte(want)) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	if _, err := rewriteData([]byte(module[:len(module)-1]), keep); err == nil {
		t.Error("a module that is cut short was taken")
	}
}
