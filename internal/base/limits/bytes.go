package limits

import (
	"errors"
	"strconv"
	"strings"
)

var byteUnits = map[string]float64{
	"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
}

// ParseBytes reads a size with its unit.
func ParseBytes(text string) (int64, error) {
	unit := strings.TrimLeft(text, "0123456789.")
	amount, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	amount *= byteUnits[strings.ToLower(strings.TrimSpace(unit))]
	if err != nil || amount < 1 || amount > MaxEntries {
		return 0, errors.New("give a size with its unit, such as 500MB or 16GiB")
	}
	return int64(amount), nil
}
