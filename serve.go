// Command modewise, run as "go run .", builds the site if it is stale and serves it on localhost.
//
// The native solver is ./cmd/modewise.
package main

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/modewise/modewise/internal/site/sitebuild"
	"github.com/modewise/modewise/internal/site/siteserver"
)

const defaultAddress = "127.0.0.1:8417"

func main() {
	address := flag.String("addr", "", "listen on `HOST:PORT` (default "+defaultAddress+", or a free port if that is taken)")
	out := flag.String("out", "", "write the site to `DIR` (default dist)")
	buildOnly := flag.Bool("build", false, "build the site and stop")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "unexpected argument %q\n", flag.Arg(0))
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*address, *out, *buildOnly); err != nil {
		fmt.Fprintln(os.Stderr, "modewise:", err)
		os.Exit(1)
	}
}

func run(address, out string, buildOnly bool) error {
	root, err := sitebuild.FindRoot()
	if err != nil {
		return err
	}
	if out == "" {
		out = filepath.Join(root, "dist")
	}
	if err := sitebuild.Build(root, out, os.Stderr); err != nil || buildOnly {
		return err
	}
	handler, err := siteserver.New(os.DirFS(out))
	if err != nil {
		return err
	}
	listener, err := listen(address)
	if err != nil {
		return err
	}
	fmt.Printf("Modewise is at http://%s/ (Ctrl+C stops it)\n", browsable(listener.Addr()))
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	return server.Serve(listener)
}

// listen takes an address that the user gave as it is, and moves only the default.
func listen(address string) (net.Listener, error) {
	if address != "" {
		listener, err := net.Listen("tcp", address)
		if err != nil {
			return nil, errors.Join(err, errors.New("give -addr a free HOST:PORT, such as 127.0.0.1:9000"))
		}
		return listener, nil
	}
	if listener, err := net.Listen("tcp", defaultAddress); err == nil {
		return listener, nil
	}
	return net.Listen("tcp", "127.0.0.1:0")
}

// browsable names this machine where the address means "every interface", which browsers do not open.
func browsable(address net.Addr) string {
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		return fmt.Sprintf("localhost:%d", tcp.Port)
	}
	return address.String()
}
