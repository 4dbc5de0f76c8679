package main

import (
	"fmt"
	"iter"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/study/sweep"
)

// statusLine rewrites one line on a terminal. To a log it adds a line now and then.
type statusLine struct {
	console
	terminal bool
	shownAt  time.Time
	width    int
}

func newStatusLine(c console) *statusLine {
	line := &statusLine{console: c, shownAt: time.Now()}
	if file, ok := c.log.(*os.File); ok && !c.jsonLog {
		info, err := file.Stat()
		line.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return line
}

func (s *statusLine) due() bool {
	if s.terminal || s.jsonLog {
		return time.Since(s.shownAt) > 100*time.Millisecond
	}
	return time.Since(s.shownAt) > 10*time.Second
}

func (s *statusLine) show(text string, details fault.Details) {
	s.shownAt = time.Now()
	if !s.terminal {
		s.addLine(text, details)
		return
	}
	s.width = max(s.width, utf8.RuneCountInString(text))
	fmt.Fprintf(s.log, "\r%-*s", s.width, text)
}

// addLine writes a line that stays. Only a JSON log gets the details.
func (s *statusLine) addLine(text string, details fault.Details) {
	if s.jsonLog {
		s.sayNote("progress", fault.Note{Message: text, Details: details})
	} else {
		fmt.Fprintln(s.log, text)
	}
}

func (s *statusLine) clear() {
	if s.width > 0 {
		fmt.Fprintf(s.log, "\r%*s\r", s.width, "")
	}
}

// progress counts a sweep's trials. Their costs differ a thousandfold, so the
// time left goes by the trials of the same cell.
type progress struct {
	done, total int
	started     time.Time
	cells       map[workKey]*work
}

type workKey struct{ cell, methods int }

type work struct {
	done, left int
	seconds    float64
}

func newProgress(trials iter.Seq[sweep.Trial], isDone func(sweep.Trial) bool) *progress {
	p := &progress{started: time.Now(), cells: map[workKey]*work{}}
	for trial := range trials {
		if p.total++; isDone(trial) {
			p.done++
		} else {
			p.workOf(trial).left++
		}
	}
	return p
}

func (p *progress) workOf(trial sweep.Trial) *work {
	key := workKey{trial.Cell, len(trial.Methods)}
	if p.cells[key] == nil {
		p.cells[key] = &work{}
	}
	return p.cells[key]
}

func (p *progress) finish(trial sweep.Trial, took time.Duration) {
	cell := p.workOf(trial)
	cell.done, cell.left, cell.seconds = cell.done+1, cell.left-1, cell.seconds+took.Seconds()
	p.done++
}

// timeLeft scales the time so far by the work to come over the work done.
func (p *progress) timeLeft(elapsed time.Duration) (left time.Duration, known bool) {
	var seconds, toCome, timed, untimed float64
	for _, cell := range p.cells {
		if cell.done == 0 {
			untimed += float64(cell.left)
			continue
		}
		seconds, timed = seconds+cell.seconds, timed+float64(cell.done)
		toCome += float64(cell.left) * cell.seconds / float64(cell.done)
	}
	if seconds == 0 {
		return 0, false
	}
	return time.Duration(float64(elapsed) * (toCome/seconds + untimed/timed)), true
}

func (p *progress) details() fault.Details {
	return fault.Details{"stage": "trials", "done": float64(p.done) / float64(max(p.total, 1))}
}

func (p *progress) String() string {
	const width = 30
	filled := width * p.done / max(p.total, 1)
	text := fmt.Sprintf("[%s%s] %d of %d trials", strings.Repeat("#", filled), strings.Repeat("-", width-filled), p.done, p.total)
	if left, known := p.timeLeft(time.Since(p.started)); known && p.done < p.total {
		text += fmt.Sprintf(", about %v left", left.Round(time.Second))
	}
	return text
}
