#!/usr/bin/env bash
# Runs every check. It needs Go, Node.js 20+ and Chromium, and installs its other tools into
# node_modules/ and .tools/. "./test.sh lint", "go" or "node" runs one part.
set -euo pipefail
cd "$(dirname "$0")"

# shellcheck source=.ci/versions
. .ci/versions
PATH=$PWD/.tools/bin:$PWD/node_modules/.bin:$PATH
# The site is built with -trimpath; with it everywhere, each package is compiled once for each target.
GOFLAGS="$(go env GOFLAGS) -trimpath"
export GOFLAGS
failed=()

# A failure does not stop the later checks, so that one run shows all that is wrong.
check() {
  local name=$1 began=$SECONDS
  shift
  echo "== $name"
  "$@" || failed+=("$name")
  echo "   $((SECONDS - began)) s"
}

for_wasm() { GOOS=js GOARCH=wasm "$@"; }

install_node_tools() {
  if ! cmp -s package-lock.json node_modules/.installed; then
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed
  fi
}

install_go_linter() {
  if [ "$(cat .tools/version 2>/dev/null)" != "$GOLANGCI_LINT" ]; then
    echo "Building golangci-lint, once; this takes a few minutes."
    GOBIN=$PWD/.tools/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$GOLANGCI_LINT"
    echo "$GOLANGCI_LINT" >.tools/version
  fi
}

sources() { find . \( -name '.?*' -o -name node_modules -o -name dist \) -prune -o -type f "$@" -print0; }

go_is_formatted() {
  local changes
  changes=$(sources -name '*.go' | xargs -0 gofmt -d 2>&1) && [ -z "$changes" ] && return
  echo "$changes"
  return 1
}

generated_files_are_current() {
  local before
  before=$(sources | xargs -0 cksum | sort)
  go generate ./... && diff <(echo "$before") <(sources | xargs -0 cksum | sort)
}

no_registry_in_lock_file() { ! grep -n '"resolved"' package-lock.json; }

node_tests() {
  ./build.sh && find tests -name '*.test.js' -print0 | sort -z | xargs -0 node --test --test-concurrency=2 --test-reporter=spec
}

part_lint() {
  install_node_tools
  install_go_linter
  check gofmt go_is_formatted
  check "go generate" generated_files_are_current
  check "golangci-lint, native" golangci-lint run ./...
  check "golangci-lint, wasm" for_wasm golangci-lint run --build-tags wasmsimd ./wasm/... ./pkg/... ./internal/kernel/...
  check Biome biome check --error-on-warnings
  check "tsc, pages" tsc
  check "tsc, API and workers" tsc -p tsconfig.api.json
  check "lock file" no_registry_in_lock_file
}

part_go() {
  check "go test" go test ./...
  check "go test, SIMD kernels" for_wasm go test -tags wasmsimd -exec "node '$PWD/internal/kernel/wasmexec.js'" ./internal/kernel ./internal/dct
  check "pkg/ builds for plain wasm" for_wasm go build ./pkg/...
}

part_node() {
  install_node_tools
  check "API, pages and release" node_tests
}

[ $# -gt 0 ] || set -- lint go node
for part; do
  case $part in
    lint | go | node) "part_$part" ;;
    *) echo "usage: ./test.sh [lint] [go] [node]" >&2 && exit 2 ;;
  esac
done

if [ ${#failed[@]} -gt 0 ]; then
  printf 'FAILED: %s\n' "${failed[@]}"
  exit 1
fi
echo "All checks passed in $SECONDS s."
