# What test.sh needs, and how it gets it. This file is sourced.
# shellcheck shell=bash

has() { command -v "$1" >/dev/null; }

has_compiler() { [ "$(uname)" != Linux ] || has "$(go env CC)"; }
has_browser() { node tests/support/programs.js "$1" 2>/dev/null; }

# NumPy and SciPy load the exported files, as users will.
find_python() {
  local python
  for python in ${MODEWISE_PYTHON:-python3 /usr/bin/python3}; do
    "$python" -c 'import numpy, scipy' 2>/dev/null && export MODEWISE_PYTHON=$python && return
  done
  return 1
}

# Sets `missing` to the Debian packages that these parts of the tests lack.
find_missing() {
  missing=()
  has git || missing+=(git)
  if [[ " $* " == *" go "* ]]; then
    has_compiler || missing+=(gcc libc6-dev) # for the race detector
  fi
  if [[ " $* " == *" node "* ]]; then
    has_browser CHROMIUM || missing+=(chromium-headless-shell)
    has_browser FIREFOX || missing+=(firefox-esr)
    if [ "$(uname)" = Linux ]; then
      has_browser WEBKIT_DRIVER || missing+=(webkit2gtk-driver)
      has_browser XVFB_RUN || missing+=(xvfb xauth)
    fi
  fi
}

# Installs Debian packages, where that needs no password.
apt_install() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  has apt-get || return
  if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || return
    apt=(sudo -n "${apt[@]}")
  fi
  echo "Installing $*"
  "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# Ends the script at once if something is missing that it cannot install.
install_programs() {
  has go || { echo "Install Go 1.26, then run this again." >&2 && exit 2; }
  if ! has npm || ! node -e 'process.exit(process.versions.node.localeCompare("20.19", "en", { numeric: true }) < 0 ? 1 : 0)'; then
    echo "Install Node.js 20.19 or later, with npm, then run this again." >&2 && exit 2
  fi
  find_missing "$@"
  if [ ${#missing[@]} -gt 0 ]; then
    apt_install "${missing[@]}" || true
    find_missing "$@"
  fi
  if [ ${#missing[@]} -gt 0 ]; then
    cat >&2 <<TEXT
The tests need programs that are not here. On Debian:
  sudo apt-get install ${missing[*]}
A browser that is not on PATH can be named in CHROMIUM, FIREFOX or WEBKIT_DRIVER.
"./test.sh lint go" needs no browser.
TEXT
    exit 2
  fi
  [[ $* =~ ^(lint|python)$ ]] || find_python || { apt_install python3-numpy python3-scipy && find_python; } ||
    echo "No Python here has NumPy and SciPy, so the tests that load exported files in it will be skipped."
}

install_node_tools() {
  if ! cmp -s package-lock.json node_modules/.installed; then
    npm ci --no-audit --no-fund --ignore-scripts
    cp package-lock.json node_modules/.installed
  fi
}

# install_go_tool PACKAGE VERSION [conda] puts the command on PATH. conda-forge's build saves compiling it.
install_go_tool() {
  local name=${1##*/}
  local folder=$PWD/.tools/$name-$2
  PATH=$folder/bin:$PATH
  [ ! -x "$folder/bin/$name" ] || return 0
  if [ "${3:-}" = conda ] && has micromamba; then
    micromamba create -q -y -p "$folder" --override-channels -c conda-forge "$name=$2" && return
  fi
  echo "Building $name, once."
  GOBIN=$folder/bin go install "$1@v$2"
}

# Sets `python` to one that has the pinned packages.
# shellcheck disable=SC2086 # one word for each package
install_python_tools() {
  local folder=$PWD/.tools/python-$PYTHON pins="python=$PYTHON $PYTHON_PACKAGES"
  python=$folder/bin/python
  [ "$(cat "$folder/pins" 2>/dev/null)" != "$pins" ] || return 0
  echo "Installing Python's packages, once."
  rm -rf "$folder"
  if has micromamba; then
    micromamba create -q -y -p "$folder" --no-pyc --override-channels -c conda-forge pip $pins
  else
    "$(command -v "python$PYTHON" || echo python3)" -m venv "$folder" && "$python" -m pip install -q --upgrade pip $PYTHON_PACKAGES
  fi || { echo "The Python tests need micromamba, or Python $PYTHON or later with venv and pip." >&2 && exit 2; }
  echo "$pins" >"$folder/pins"
}
