//go:build lean || noworkbooks

package tensorio

import (
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// decodeWorkbook has the site fetch the one binary that has excelize, which is larger than all the rest.
func decodeWorkbook(opened, Options, *array.Session) (*Data, error) {
	return nil, fault.Errorf("workbook", nil, "it is a workbook, and this build leaves their reader out: save the sheet as CSV")
}
