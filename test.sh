#!/usr/bin/env bash
# Runs every check; "./test.sh lint", "go", "node" or "python" runs some parts. It needs Go and Node.js. It installs its
# tools into node_modules/ and .tools/, and the browsers through apt where it may; otherwise it says what to install.
set -euo pipefail
cd "$(dirname "$0")"

# shellcheck source=.ci/versions
. .ci/versions
# shellcheck source=.ci/install.sh
. .ci/install.sh

# A failure does not stop the later checks, so that one run shows all that is wrong.
check() {
  local name=$1 began=$SECONDS
  shift
  echo "== $name"
  "$@" || echo "FAILED: $name" >>"$work/failed"
  echo "   $((SECONDS - began)) s"
}

for_wasm() { GOOS=js GOARCH=wasm "$@"; }

# The compiler and the linters spend much of their time collecting garbage.
with_more_memory() { GOGC=400 GOMEMLIMIT=3GiB "$@"; }

lint_go() { with_more_memory golangci-lint run "$@"; }

# golangci-lint runs vet. Here it would cost as much again as compiling, for each target.
test_go() { go test -vet=off -timeout 30m "$@"; }

test_with_race_detector() { with_more_memory go build -race -o "$work/" ./cmd/... && test_go -race ./cmd/...; }

sources() { find . \( -name '.?*' -o -name node_modules -o -name dist \) -prune -o -type f "$@" -print0; }

# For commands that report faults, but succeed all the same.
prints_nothing() {
  local output
  output=$("$@") && [ -z "$output" ] && return
  echo "$output"
  return 1
}

format_changes() { sources -name '*.go' | xargs -0 gofmt -d; }

lint_python() { sources -name '*.py' | xargs -0 node .ci/ruff.js; }

generated_files_are_current() {
  local before
  before=$(sources | xargs -0 cksum | sort)
  go generate ./... && diff <(echo "$before") <(sources | xargs -0 cksum | sort)
}

no_registry_in_lock_file() { ! grep -n '"resolved"' package-lock.json; }

# An alias of an internal type is the same type to its users wherever that package has moved, but not to apidiff.
move_packages_as_in() {
  local folder
  for folder in "$1"/internal/*/*/; do
    folder=${folder#"$1"/} && folder=${folder%/}
    [ -d "internal/${folder##*/}" ] || continue
    mkdir -p "${folder%/*}" && mv "internal/${folder##*/}" "$folder"
    echo "s|/internal/${folder##*/}\"|/$folder\"|"
  done >moves.sed
  sources -name '*.go' | xargs -0 sed -i.old -f moves.sed
}

changes_that_break() {
  local release=$1 checkout=$PWD module
  module=$(go list -m)
  git cat-file -e "$release" 2>/dev/null || git fetch -q --depth=1 origin "$release" || return
  mkdir "$work/$release"
  git archive "$release" go.mod go.sum pkg internal | tar -x -C "$work/$release" &&
    (cd "$work/$release" && move_packages_as_in "$checkout" && apidiff -m -w api "$module") &&
    apidiff -m -incompatible "$work/$release/api" "$module" 2> >(grep -v '^Ignoring internal package' >&2)
}

node_tests() {
  # One file more than there are cores, since a browser test often waits.
  local files_at_once
  files_at_once=$(node -p 'Math.min(os.availableParallelism() + 1, 6).toString()')
  # The tiering budget keeps V8 from optimising wasm code that a short test hardly runs.
  with_more_memory ./build.sh && find tests -name '*.test.js' -print0 | sort -z |
    xargs -0 node --wasm-tiering-budget=200000000 --test --test-concurrency="$files_at_once" --test-reporter=spec
}

part_lint() {
  install_go_tool github.com/golangci/golangci-lint/v2/cmd/golangci-lint "$GOLANGCI_LINT" conda
  install_go_tool github.com/rhysd/actionlint/cmd/actionlint "$ACTIONLINT" conda
  install_go_tool golang.org/x/exp/cmd/apidiff "$APIDIFF"
  check gofmt prints_nothing format_changes
  check "golangci-lint, native" lint_go ./...
  # The code for workbooks is the same for every target, and its library is slow to analyse.
  check "golangci-lint, wasm" for_wasm lint_go --build-tags wasmsimd,noworkbooks ./wasm/... ./internal/numeric/kernel/...
  # What only the full binary calls is unused in the lean one.
  check "golangci-lint, lean wasm" for_wasm lint_go --disable unused --build-tags wasmsimd,lean ./wasm/... ./internal/formats/codec
  local release
  for release in $RELEASES; do check "Go API against ${release:0:7}" prints_nothing changes_that_break "$release"; done
  check Biome biome check --error-on-warnings
  check "tsc, pages" tsc
  check "tsc, API and workers" tsc -p tsconfig.api.json
  check Ruff lint_python
  check actionlint actionlint
  check "lock file" no_registry_in_lock_file
}

part_go() {
  # shellcheck disable=SC2046 # one word for each package
  check "go test" test_go $(go list ./... | grep -v /cmd/)
  check "go test -race, the command" test_with_race_detector
  check "go test, SIMD kernels" for_wasm test_go -tags wasmsimd -exec "node '$PWD/internal/numeric/kernel/wasmexec.js'" ./internal/numeric/kernel ./internal/numeric/dct
  check "pkg/ builds for plain wasm" for_wasm with_more_memory go build -tags noworkbooks ./pkg/...
}

part_node() { check "API, pages and release" node_tests; }

# The tests import the package as its wheel installs it.
python_tests() {
  local site=$work/python
  with_more_memory "$python" python/wheels.py --only "$(go env GOOS)/$(go env GOARCH)" --out "$site" &&
    "$python" -m pip install -q --no-index --no-deps --root-user-action=ignore --target "$site" "$site"/*.whl &&
    PYTHONPATH=$site "$python" -m pytest -q -p no:cacheprovider python
}

python_types() { (cd python && "$python" -m mypy --cache-dir ../.tools/mypy-cache); }

part_python() {
  install_python_tools
  check "mypy" python_types
  check "the Python package" python_tests
}

# Runs a part at the lowest priority, in the time that the browsers leave while they wait, and keeps its output.
start_in_background() {
  set -m # for a process group of its own
  "part_$1" >"$work/$1.log" 2>&1 </dev/null &
  set +m
  renice 19 -g $! >/dev/null || true
  background+=("$!:$1")
}

clean_up() {
  local job
  for job in $(jobs -pr); do kill -- "-$job" 2>/dev/null || true; done
  rm -rf "$work"
}

[ $# -gt 0 ] || set -- lint go node python
for part; do
  [[ $part =~ ^(lint|go|node|python)$ ]] || { echo "usage: ./test.sh [lint] [go] [node] [python]" >&2 && exit 2; }
done
install_programs "$@"
[[ $* =~ ^(go|python)$ ]] || install_node_tools
PATH=$PWD/node_modules/.bin:$PATH
# The site is built with -trimpath; with it everywhere, each package is compiled once for each target.
GOFLAGS="$(go env GOFLAGS) -trimpath"
export GOFLAGS
work=$(mktemp -d)
trap clean_up EXIT

# The parts run side by side, and each would otherwise compile the same packages.
check "go build" with_more_memory go build ./...
# This writes files, so nothing runs beside it.
[[ " $* " != *" lint "* ]] || check "go generate" generated_files_are_current

background=()
if [[ $# -gt 1 && " $* " == *" node "* ]]; then
  for part; do [ "$part" = node ] || start_in_background "$part"; done
  part_node
  for job in "${background[@]}"; do
    wait "${job%:*}" || echo "FAILED: the part ${job#*:} did not finish" >>"$work/failed"
    cat "$work/${job#*:}.log"
  done
else
  for part; do "part_$part"; done
fi

if [ -e "$work/failed" ]; then
  cat "$work/failed"
  exit 1
fi
echo "All checks passed in $SECONDS s."
