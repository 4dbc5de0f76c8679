// Package experiment turns a spec into a problem, and a problem into runs. It
// is the one path that the pages, the JS API and the command share.
//
// [Solve] does it all. In steps: [NewPlan] checks a [Spec] and estimates its
// memory, [Plan.Draw] draws the [Problem], and [Problem.Start] begins a [Run].
// A problem and its runs belong to one goroutine.
package experiment
