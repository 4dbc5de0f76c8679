package main

import (
	"fmt"
	"io"
	"iter"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/study/sweep"
)

// statusLine rewrites one line on a terminal. To a log file it adds a line now and then.
type statusLine struct {
	w        io.Writer
	terminal bool
	shownAt  time.Time
	width    int
}

func newStatusLine(w io.Writer) *statusLine {
	line := &statusLine{w: w, shownAt: time.Now()}
	if file, ok := w.(*os.File); ok {
		info, err := file.Stat()
		line.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return line
}

func (s *statusLine) due() bool {
	if s.terminal {
		return time.Since(s.shownAt) > 100*time.Millisecond
	}
	return time.Since(s.shownAt) > 10*time.Second
}

func (s *statusLine) show(text string) {
	s.shownAt = time.Now()
	if !s.terminal {
		fmt.Fprintln(s.w, text)
		return
	}
	s.width = max(s.width, utf8.RuneCountInString(text))
	fmt.Fprintf(s.w, "\r%-*s", s.width, text)
}

func (s *statusLine) clear() {
	if s.width > 0 {
		fmt.Fprintf(s.w, "\r%*s\r", s.width, "")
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
	spent      time.Duration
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
	cell.done, cell.left, cell.spent = cell.done+1, cell.left-1, cell.spent+took
	p.done++
}

// timeLeft scales the time so far by the work to come over the work done.
func (p *progress) timeLeft(elapsed time.Duration) (left time.Duration, known bool) {
	var spent, toCome, timed, untimed float64
	for _, cell := range p.cells {
		if cell.done == 0 {
			untimed += float64(cell.left)
			continue
		}
		spent, timed = spent+cell.spent.Seconds(), timed+float64(cell.done)
		toCome += float64(cell.left) * cell.spent.Seconds() / float64(cell.done)
	}
	if spent == 0 {
		return 0, false
	}
	return time.Duration(float64(elapsed) * (toCome/spent + untimed/timed)), true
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
