//go:build js && wasm

package main

import "github.com/modewise/modewise/internal/assess/standings"

func init() {
	handle("standings", func(entrants []standings.Entrant) (map[string]standings.Standings, error) {
		return map[string]standings.Standings{"byIteration": standings.Judge(entrants, false), "byTime": standings.Judge(entrants, true)}, nil
	})
}
