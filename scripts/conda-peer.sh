#!/usr/bin/env bash
# Prints the prefix of a program from conda-forge that tests or benchmarks compare with, and installs it there if need be.
# A variable such as PSILUX_MEEP names an installation to use instead.
set -euo pipefail
case "${1:-}" in
  gpaw) wanted=('gpaw=26.7' gpaw-data) ;;
  meep) wanted=('pymeep=1.34*=nompi*') ;;
  openpmd) wanted=('openpmd-api=0.17*=nompi*' openpmd-validator openpmd-viewer) ;;
  qutip) wanted=('qutip=5') ;;
  *) echo "Name one of gpaw, meep, openpmd and qutip." >&2; exit 2 ;;
esac
variable="PSILUX_$(tr '[:lower:]' '[:upper:]' <<<"$1")"
prefix="${!variable:-${XDG_CACHE_HOME:-$HOME/.cache}/psilux-ci/$1}"
if [ -z "${!variable:-}" ] && [ "$(cat "$prefix/installed" 2>/dev/null)" != "${wanted[*]}" ]; then
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "${wanted[@]}" >/dev/null
  echo "${wanted[*]}" >"$prefix/installed"
fi
echo "$prefix"
