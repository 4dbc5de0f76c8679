package main

import (
	"errors"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lock holds the file until it is closed, or the process ends in any way.
func lock(file *os.File) error {
	// Windows keeps readers out of a locked range too, so the range is one byte far past the end.
	at := &windows.Overlapped{OffsetHigh: math.MaxInt32}
	err := windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, at)
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errLocked
	}
	return err
}
