package sitebuild

import (
	"bytes"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

const (
	assetPrefix   = "build-"
	apiModule     = "modewise.js"
	assetsModule  = "api/assets.js"
	serviceWorker = "service-worker.js"
	licence       = "LICENSE"
	notices       = "NOTICES.txt"
)

// fixed lists the files besides pages whose addresses outlive a build.
var fixed = []string{"boot.js", "icon.svg", "modewise.d.ts", "package.json", serviceWorker, licence, notices}

var reference = regexp.MustCompile(`\b((?:src|href)=")(?:\./)?([^"#?]+)`)

func isPage(name string) bool {
	return path.Ext(name) == ".html" && path.Dir(name) == "."
}

func staysAtTop(name string) bool {
	return isPage(name) || slices.Contains(fixed, name)
}

// layOut moves the assets into folder, and points the files at the top to it.
func layOut(site files, folder string) files {
	built := files{apiModule: fmt.Appendf(nil, "export * from \"./%s/%s\";\n", folder, apiModule)}
	for name, content := range site {
		switch {
		case isPage(name):
			built[name] = relink(preload(content, site), site, folder)
		case staysAtTop(name):
			built[name] = bytes.ReplaceAll(content, []byte("%FOLDER%"), []byte(folder))
		case name == assetsModule:
			built[folder+"/"+name] = bytes.ReplaceAll(content, []byte("%FOLDER%"), []byte(folder))
		case !strings.HasSuffix(name, ".d.ts"):
			built[folder+"/"+name] = content
		}
	}
	kept := slices.DeleteFunc(built.names(), func(name string) bool { return name == serviceWorker })
	built[serviceWorker] = bytes.Replace(built[serviceWorker], []byte("%FILES%"), []byte(strings.Join(kept, "|")), 1)
	return built
}

func relink(page []byte, site files, folder string) []byte {
	return reference.ReplaceAllFunc(page, func(match []byte) []byte {
		parts := reference.FindSubmatch(match)
		name := string(parts[2])
		if _, ours := site[name]; !ours || staysAtTop(name) {
			return match
		}
		return fmt.Appendf(nil, "%s%s/%s", parts[1], folder, name)
	})
}
