// Package siteserver serves a built site from memory, compressed.
package siteserver

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"
)

// contentTypes stands in for the system's table, which on Windows may call a script plain text.
var contentTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".html":  "text/html; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".json":  "application/json",
	".npy":   "application/octet-stream",
	".svg":   "image/svg+xml",
	".wasm":  "application/wasm",
	".woff2": "font/woff2",
}

type file struct {
	plain, gzipped   []byte
	contentType, tag string
}

// site maps URL paths to files. A request can reach nothing else, and a later build does not disturb it.
type site map[string]file

// New reads every file of built, hidden ones apart.
func New(built fs.FS) (http.Handler, error) {
	files := site{}
	err := fs.WalkDir(built, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || strings.Contains("/"+name, "/.") {
			return err
		}
		content, err := fs.ReadFile(built, name)
		files["/"+name] = prepare(name, content)
		return err
	})
	return files, err
}

func prepare(name string, content []byte) file {
	var gzipped bytes.Buffer
	writer := gzip.NewWriter(&gzipped)
	_, _ = writer.Write(content) // a bytes.Buffer does not fail
	_ = writer.Close()
	contentType, known := contentTypes[path.Ext(name)]
	if !known {
		contentType = http.DetectContentType(content)
	}
	return file{content, gzipped.Bytes(), contentType, fmt.Sprintf(`W/"%x"`, sha256.Sum256(content))}
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "this server only hands out files", http.StatusMethodNotAllowed)
		return
	}
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	found, ok := s[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", found.contentType)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", found.tag)
	header.Set("Vary", "Accept-Encoding")
	body := found.plain
	if acceptsGzip(r) && r.Header.Get("Range") == "" && len(found.gzipped) < len(body) {
		body = found.gzipped
		header.Set("Content-Encoding", "gzip")
		header.Set("Content-Length", strconv.Itoa(len(body)))
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(body))
}

func acceptsGzip(r *http.Request) bool {
	for offer := range strings.SplitSeq(strings.ReplaceAll(r.Header.Get("Accept-Encoding"), " ", ""), ",") {
		if coding, quality, weighted := strings.Cut(offer, ";q="); coding == "gzip" {
			return !weighted || strings.Trim(quality, "0.") != ""
		}
	}
	return false
}
