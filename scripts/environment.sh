# Sourced by the other scripts: goes to the checkout, makes .venv, and installs the package with these extras.
cd "$(dirname "${BASH_SOURCE[0]}")/.."
python=${PYTHON:-python3}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; elif [ -t 0 ]; then sudo "$@"; else sudo -n "$@"; fi
}

apt_install() {
    command -v apt-get >/dev/null || return 1
    echo "installing $* with apt" >&2
    as_root apt-get update -qq || true # one dead source need not stop the install
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
    echo "error: this needs Python 3.10 or later; name one, as in PYTHON=python3.12 $0" >&2
    exit 2
fi
if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    # Debian and Ubuntu ship venv apart from Python.
    "$python" -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || true
    "$python" -m venv --clear .venv
fi
echo "installing legacy-port[$extras] into .venv" >&2
.venv/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[$extras]"
PATH="$PWD/.venv/bin:$PATH"
