module github.com/modewise/modewise

go 1.26.0

require (
	github.com/hack-pad/safejs v0.1.0
	gonum.org/v1/gonum v0.17.0
)

require golang.org/x/sys v0.51.0

require github.com/thedatashed/xlsxreader v1.2.8

require github.com/gofrs/flock v0.13.2

require golang.org/x/text v0.45.0
