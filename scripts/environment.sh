# shellcheck shell=bash
# Set-up shared by the scripts beside this file. Source it; do not run it.
#
# Everything it makes lives outside the checkout: the plugin folder is reached through a link
# named "sismo", and a link to the checkout inside the checkout would be a loop.

set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
SISMO_CACHE=${SISMO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sismo}
WORK=$SISMO_CACHE/checkout-$(printf %s "$ROOT" | cksum | cut -d' ' -f1)
# PyQGIS belongs to the system's interpreter, which may not be the python3 on PATH.
SYSTEM_PYTHON=/usr/bin/python3

install_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] && return
    if ! command -v apt-get >/dev/null; then
        echo "These scripts need Debian 12 or 13. The README says how to install Sismo elsewhere." >&2
        exit 1
    fi
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    # A stale third-party source fails the update, and must not stop an install that can succeed.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Install a requirements file into a virtual environment, once per version of that file.
install_requirements() {
    local file=$1 stamp
    stamp=$VENV/installed-$(cksum <"$file" | cut -d' ' -f1)
    [ -e "$stamp" ] && return
    echo "Installing $(basename "$file")" >&2
    # QGIS and GDAL are compiled against the system's NumPy, so pip must not replace it.
    "$SYSTEM_PYTHON" -I -c 'import numpy, scipy
print(f"numpy=={numpy.__version__}\nscipy=={scipy.__version__}")' >"$VENV/constraints.txt"
    "$VENV/bin/python" -I -m pip install -q -c "$VENV/constraints.txt" -r "$file" >&2 || return
    touch "$stamp"
}

prepare_python() {
    VENV=$SISMO_CACHE/venv-$("$SYSTEM_PYTHON" -I -c 'import platform; print(platform.python_version())')
    [ -x "$VENV/bin/pip" ] || "$SYSTEM_PYTHON" -I -m venv --system-site-packages "$VENV"
    install_requirements "$ROOT/requirements/optional.txt" ||
        echo "The optional packages could not be installed; going on without them." >&2
    local site=("$VENV"/lib/python3*/site-packages)
    # QGIS embeds the system's interpreter, which finds the environment only through PYTHONPATH.
    export PYTHONPATH=$WORK/plugins:${site[0]}
    export PYTHONPYCACHEPREFIX=$SISMO_CACHE/bytecode
    unset PYTHONDONTWRITEBYTECODE # or every run would compile the plugin again, as none does in a user's QGIS
    export PATH=$VENV/bin:/usr/bin:$PATH
}

prepare_profile() {
    mkdir -p "$WORK/plugins" "$WORK/profile"
    [ -L "$WORK/plugins/sismo" ] || ln -sfn "$ROOT" "$WORK/plugins/sismo"
    export QGIS_PLUGINPATH=$WORK/plugins QGIS_CUSTOM_CONFIG_PATH=$WORK/profile
    export QT_QPA_PLATFORM=offscreen
    if [ -z "${XDG_RUNTIME_DIR:-}" ]; then
        export XDG_RUNTIME_DIR=$WORK/runtime
        mkdir -p "$XDG_RUNTIME_DIR" && chmod 700 "$XDG_RUNTIME_DIR"
    fi
    # Debian 12's launcher adds an option that the program rejects, so call the program itself.
    QGIS_PROCESS=$(command -v qgis_process.bin || command -v qgis_process)
    if ! grep -rqs '^sismo=true' --include='*.ini' "$WORK/profile"; then
        (cd "$WORK" && "$QGIS_PROCESS" plugins enable sismo) >"$WORK/enable.log" 2>&1 ||
            { cat "$WORK/enable.log" >&2; exit 1; }
    fi
}

install_packages qgis python3-qgis python3-gdal python3-scipy python3-matplotlib python3-venv \
    libopenblas0-pthread fonts-dejavu-core ca-certificates
mkdir -p "$WORK"
prepare_python
prepare_profile
