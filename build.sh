#!/bin/sh
# Writes the static site to dist/, or to the folder given as -out DIR.
set -eu
caller=$PWD
cd "$(dirname "$0")"
if [ "${1:-}" = -out ] && [ $# -eq 2 ]; then
  case $2 in /*) ;; *) set -- -out "$caller/$2" ;; esac
fi
exec go run . -build "$@"
