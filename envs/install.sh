#!/bin/sh
# Builds .venv from the pins, unless it is up to date. PYTHON picks the interpreter.
# The arguments name further sets of requirements: dev, sionna.
set -eu
cd "$(dirname "$0")/.."

# The stamps go by content, since git does not keep file times.
stamp=.venv/installed-from
wanted=$(pwd -P && cat envs/*.txt pyproject.toml)

is_installed() {
    [ -x .venv/bin/python ] && [ "$(cat "$stamp$1" 2>/dev/null)" = "$wanted" ]
}

version_is() {
    "$1" -c "import sys; sys.exit(not $2)" 2>/dev/null
}

find_python() {
    for name in python3 python3.13 python3.12 python3.11 python; do
        if version_is "$name" "(3, 11) <= sys.version_info < (3, 14)"; then
            echo "$name"
            return
        fi
    done
    echo python3
}

create_venv() {
    python=${PYTHON:-$(find_python)}
    if ! version_is "$python" "sys.version_info >= (3, 11)"; then
        found=$("$python" --version 2>&1) || found="missing"
        echo "Python 3.11 or later is needed, and $python is $found." \
            "Name another, as in: make figures PYTHON=python3.12" >&2
        exit 1
    fi
    if ! "$python" -m venv --clear .venv; then
        echo "$python cannot create a virtual environment. On Debian, install python3-venv." >&2
        exit 1
    fi
}

install() {
    echo "Installing envs/requirements$1.txt into .venv. This takes a minute or two."
    .venv/bin/python -m pip install --quiet --requirement "envs/requirements$1.txt"
}

if ! is_installed ""; then
    # A virtual environment does not survive a move of its folder.
    moved=$([ -f "$stamp" ] && [ "$(head -n 1 "$stamp")" != "$(pwd -P)" ] && echo yes || echo no)
    if [ "$moved" = yes ] || ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        create_venv
    fi
    install ""
    .venv/bin/python -m pip install --quiet --no-deps --editable .
    printf '%s\n' "$wanted" >"$stamp"
fi

for name in "$@"; do
    if ! is_installed "-$name"; then
        install "-$name"
        printf '%s\n' "$wanted" >"$stamp-$name"
    fi
done
