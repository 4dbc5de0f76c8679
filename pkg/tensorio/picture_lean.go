//go:build lean

package tensorio

import "github.com/modewise/modewise/internal/formats/array"

// decodePicture finds no image in the site's lean binary, which reads no
// files. Merely importing the standard decoders would link them in.
func decodePicture([]byte, *array.Session) (*Data, error) { return nil, nil }
