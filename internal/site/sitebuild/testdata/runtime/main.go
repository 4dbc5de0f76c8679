// Command runtime uses what the Go runtime does with its tables of functions.
package main

import (
	"fmt"
	"runtime"
	"strings"
)

type node struct {
	next  *node
	value int
}

// sum grows the stack, and collects garbage while only its frames hold the nodes.
func sum(depth int, rest *node) int {
	held := &node{rest, depth}
	escaped = &node{value: depth}
	mine := escaped
	if depth%1000 == 0 {
		runtime.GC()
	}
	if depth == 0 {
		return 0
	}
	return sum(depth-1, held) + held.value + mine.value
}

var escaped *node

func tryToRecover(into *any) { *into = recover() }

// throughInlined is inlined into the wrapper of its defer, and must still keep recover from working.
func throughInlined(into *any) { tryToRecover(into) }

func outOfRange(i int) (direct, indirect any) {
	defer tryToRecover(&direct)
	defer throughInlined(&indirect)
	return []int{1, 2}[i], nil
}

func (n node) String() string { return fmt.Sprint(n.value) }

var nothing fmt.Stringer = (*node)(nil)

func onNil() (cause any) {
	defer tryToRecover(&cause)
	return nothing.String()
}

func main() {
	fmt.Println(sum(5000, nil))
	fmt.Println(outOfRange(7))
	fmt.Println(onNil())
	_, file, _, _ := runtime.Caller(0)
	fmt.Println(strings.HasSuffix(file, ".go"))
}
