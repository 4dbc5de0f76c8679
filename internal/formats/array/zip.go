package array

import (
	"bytes"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/codec"
)

// OpenZip reads an archive's directory within the budget.
func (s *Session) OpenZip(content []byte) (*codec.ZipReader, error) {
	// archive/zip builds its whole directory at once, at about this much memory an entry.
	const entryBytes = 300
	if err := s.ReserveList(entryBytes * bytes.Count(content, []byte("PK\x01\x02"))); err != nil {
		return nil, err
	}
	archive, ok := codec.OpenZip(content)
	if !ok {
		return nil, fault.Errorf("truncated", nil, "the zip archive is truncated or damaged: copy or save it again")
	}
	if len(archive.File) > limits.MaxArrays {
		return nil, fault.Errorf("too-large", fault.Details{"size": len(archive.File), "most": limits.MaxArrays},
			"the archive holds %d files, and the limit is %d: save the tensor alone", len(archive.File), limits.MaxArrays)
	}
	return archive, nil
}
