package main

import (
	"net"
	"strings"
	"testing"
)

func TestOnlyTheDefaultAddressMovesWhenTaken(t *testing.T) {
	var addresses []string
	for range 2 {
		listener, err := listen("")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		if !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
			t.Errorf("listening on %v, beyond loopback", listener.Addr())
		}
		addresses = append(addresses, listener.Addr().String())
	}
	if _, err := listen(addresses[1]); err == nil || !strings.Contains(err.Error(), "-addr") {
		t.Errorf("error %v, want one that names the flag", err)
	}
}
