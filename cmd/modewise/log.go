package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"

	"github.com/modewise/modewise/internal/base/fault"
)

// say writes one line of the log.
func (c console) say(kind, format string, values ...any) {
	c.sayNote(kind, fault.Notef("", nil, format, values...))
}

func (c console) note(notes []fault.Note) {
	for _, note := range notes {
		c.sayNote("note", note)
	}
}

func (c console) sayNote(kind string, note fault.Note) {
	if !c.jsonLog {
		fmt.Fprintf(c.log, "%s: %s\n", kind, printable(noteText(note), false))
		return
	}
	head := fault.Details{"kind": kind, "code": cmp.Or(note.Code, kind), "message": note.Message}
	whole := fault.Details{}
	maps.Copy(whole, note.Details)
	maps.Copy(whole, head)
	line, err := json.Marshal(whole)
	if err != nil {
		// JSON has no form for a detail such as an infinite size.
		line, _ = json.Marshal(head)
	}
	fmt.Fprintf(c.log, "%s\n", printableJSON(line))
}

// sayError keeps the lines of a message, which may list choices.
func (c console) sayError(program string, err error) {
	if c.jsonLog {
		c.sayNote("error", fault.Describe(err))
	} else {
		fmt.Fprintf(c.log, "%s: %s\n", program, printable(err.Error(), true))
	}
}
