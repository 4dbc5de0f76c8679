package array

import (
	"archive/zip"
	"bytes"
	"errors"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
)

// OpenZip reads an archive's directory within the budget.
func (s *Session) OpenZip(content []byte) (*zip.Reader, error) {
	// archive/zip builds its whole directory at once, at about this much memory an entry.
	const entryBytes = 300
	if err := s.ReserveList(entryBytes * bytes.Count(content, []byte("PK\x01\x02"))); err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fault.Errorf("truncated", nil, "the zip archive is truncated or damaged: copy or save it again")
	}
	if len(archive.File) > limits.MaxArrays {
		return nil, fault.Errorf("too-large", fault.Details{"size": len(archive.File), "most": limits.MaxArrays},
			"the archive holds %d files, and the limit is %d: save the tensor alone", len(archive.File), limits.MaxArrays)
	}
	return archive, nil
}
