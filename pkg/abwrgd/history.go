package abwrgd

// A run has stalled once this many iterations together lower its residual by
// less than this share. Plateaus near the recovery threshold fall faster.
const (
	stallWindow = 20
	stallGain   = 1e-4
)

// history remembers the least residual so far, as of each recent iteration.
type history struct {
	least [stallWindow + 1]float64
	count int
}

func (h *history) ago(iterations int) float64 { return h.least[(h.count-1-iterations)%len(h.least)] }

func (h *history) add(residual float64) {
	if h.count > 0 {
		residual = min(residual, h.ago(0))
	}
	h.least[h.count%len(h.least)] = residual
	h.count++
}

// slowerThan reports whether the last window iterations gained less than this share.
func (h *history) slowerThan(gain float64, window int) bool {
	return h.count > window && h.ago(0) >= (1-gain)*h.ago(window)
}

func (h *history) stalled() bool { return h.slowerThan(stallGain, stallWindow) }

// restart forgets all but the latest residual.
func (h *history) restart(residual float64) {
	h.count = 0
	h.add(residual)
}
