#!/bin/sh
# Makes the virtual environment $1 with the one Python version that the bpy wheel $2 is built for.
set -eu
case $2 in
  4.* | 5.0) wanted=3.11 ;;
  *) wanted=3.13 ;;
esac

for python in "${PYTHON:-}" "python$wanted" python3 python \
  "${PYENV_ROOT:-$HOME/.pyenv}/versions/$wanted".*/bin/python \
  "$(uv python find "$wanted" 2>/dev/null || true)"; do
  if "$python" -c "import sys; sys.exit(not sys.version.startswith('$wanted.'))" 2>/dev/null; then
    "$python" -m venv "$1" && exit 0
    rm -f "$1/bin/python"
    echo "$python cannot make an environment. On Debian or Ubuntu: apt install python$wanted-venv" >&2
    exit 1
  fi
done

echo "The bpy $2 wheel needs Python $wanted, and none was found." >&2
echo "Install it (for one: uv python install $wanted), or name it: make PYTHON=/path/to/python" >&2
exit 1
