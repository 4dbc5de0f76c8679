package sitebuild

import (
	"fmt"
	"path"
	"regexp"
	"slices"
)

var (
	moduleScript = regexp.MustCompile(`<script type="module" src="([^"]+)"></script>`)
	staticImport = regexp.MustCompile(`(?m)^(?:import |(?:import|export)\b[^;"]*\bfrom )"(\.[^"]+)"`)
)

// preload names every module that a page will import. Otherwise a browser learns of
// them one level at a time, and pays a round trip for each level.
func preload(page []byte, site files) []byte {
	return moduleScript.ReplaceAllFunc(page, func(script []byte) []byte {
		entry := path.Clean(string(moduleScript.FindSubmatch(script)[1]))
		tags := slices.Clone(script)
		for _, name := range importedBy(entry, site) {
			tags = fmt.Appendf(tags, "\n    <link rel=\"modulepreload\" href=%q>", name)
		}
		return tags
	})
}

func importedBy(entry string, site files) []string {
	found := []string{entry}
	for next := 0; next < len(found); next++ {
		for _, match := range staticImport.FindAllSubmatch(site[found[next]], -1) {
			if name := path.Join(path.Dir(found[next]), string(match[1])); !slices.Contains(found, name) {
				found = append(found, name)
			}
		}
	}
	return found[1:]
}
