package siteserver

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
)

var binary = strings.Repeat("wasm", 1000)

func ask(t *testing.T, method, target string, header ...string) *httptest.ResponseRecorder {
	t.Helper()
	handler, err := New(fstest.MapFS{
		"index.html":      {Data: []byte("page")},
		"api/solver.wasm": {Data: []byte(binary)},
		".manifest":       {},
	})
	if err != nil {
		t.Fatal(err)
	}
	request, response := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
	if header != nil {
		request.Header.Set(header[0], header[1])
	}
	handler.ServeHTTP(response, request)
	return response
}

func TestServesTheSiteAndNothingElse(t *testing.T) {
	for target, want := range map[string]int{
		"/": 200, "/index.html?seed=2": 200, "/api/solver.wasm": 200,
		"/api/": 404, "/.manifest": 404, "/../go.mod": 404, "/server.go": 404,
	} {
		if got := ask(t, http.MethodGet, target).Code; got != want {
			t.Errorf("%s: status %d, want %d", target, got, want)
		}
	}
	if got := ask(t, http.MethodPost, "/").Code; got != http.StatusMethodNotAllowed {
		t.Errorf("POST: status %d", got)
	}
}

func TestCompressesForThoseWhoAsk(t *testing.T) {
	for offer, compressed := range map[string]bool{"br, gzip": true, "gzip; q=0.5": true, "gzip;q=0.0": false, "br": false, "": false} {
		response := ask(t, http.MethodGet, "/api/solver.wasm", "Accept-Encoding", offer)
		if got := response.Header().Get("Content-Encoding") == "gzip"; got != compressed {
			t.Fatalf("%q: compressed %v", offer, got)
		}
		var body io.Reader = response.Body
		if compressed {
			var err error
			if body, err = gzip.NewReader(body); err != nil {
				t.Fatal(err)
			}
		}
		if content, _ := io.ReadAll(body); string(content) != binary || response.Header().Get("Content-Type") != "application/wasm" {
			t.Errorf("%q: %d bytes of %s", offer, len(content), response.Header().Get("Content-Type"))
		}
	}
}

func TestAnUnchangedFileIsNotSentAgain(t *testing.T) {
	tag := ask(t, http.MethodGet, "/").Header().Get("ETag")
	if got := ask(t, http.MethodGet, "/", "If-None-Match", tag).Code; got != http.StatusNotModified {
		t.Errorf("status %d", got)
	}
}
