//go:build (!unix || aix) && !windows

package main

import (
	"errors"
	"os"
)

func lock(*os.File) error { return errors.ErrUnsupported }
