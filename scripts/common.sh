# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154
# Package lists and build steps for ./run and its scripts. The caller sets $root.

python=/usr/bin/python3

base_packages=(
    g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev pybind11-dev python3-dev
    python3-numpy python3-scipy python3-matplotlib python3-numba python3-rich python3-soundfile
)
gui_packages=(gir1.2-gtk-3.0 python3-gi-cairo)
test_packages=(
    python3-pytest python3-pytest-xdist python3-hypothesis python3-distributed libgtest-dev
    libsoapysdr-dev xvfb xauth git
)

say() { echo "run: $*" >&2; }

die() {
    say "$@"
    exit 1
}

install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "no apt here, so assuming that the equivalents of these are installed: $*"
        return
    fi
    local installed package missing=() as_root=()
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $'\n'$installed$'\n' == *$'\n'"$package installed"$'\n'* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "installing ${missing[*]}"
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    # One unreachable third-party source should not stop the installation.
    "${as_root[@]}" apt-get update -qq </dev/null >&2 || say "apt-get update failed; going on"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
        -o DPkg::Lock::Timeout=300 --no-install-recommends "${missing[@]}" </dev/null >&2 ||
        die "could not install ${missing[*]}"
}

# A compiler takes up to 1 GB on GNU Radio's headers, which a small board may not have per core.
build_jobs() {
    local gigabytes cores
    gigabytes=$(awk '/^MemTotal/ { print int($2 / 1000000) }' /proc/meminfo)
    cores=$(nproc)
    echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores))}"
}

# build_tree DIRECTORY [-DOPTION=VALUE ...] [TARGET ...] prints the build's log only if it fails.
build_tree() (
    local directory=$1 argument options=() targets=()
    shift
    for argument in "$@"; do
        if [[ $argument == -D* ]]; then options+=("$argument"); else targets+=("$argument"); fi
    done
    mkdir -p "$directory"
    exec 9>"$directory/.lock" </dev/null
    flock 9
    local log=$directory/build.log
    # The C++ tests appear once GoogleTest is installed, so a full build looks again.
    if [ ! -f "$directory/.configured" ] || [[ " ${targets[*]} " == *" all "* ]]; then
        [ -f "$directory/.configured" ] || say "building in $directory; this takes a few minutes"
        [ -f "$directory/CMakeCache.txt" ] || options+=(-G Ninja)
        cmake -S "$root" -B "$directory" "${options[@]}" >"$log" 2>&1 ||
            { cat "$log" >&2 && die "configuring failed"; }
        touch "$directory/.configured"
    fi
    [ ${#targets[@]} -gt 0 ] || return 0
    cmake --build "$directory" --parallel "$(build_jobs)" --target "${targets[@]}" >"$log" 2>&1 ||
        { cat "$log" >&2 && die "the build failed"; }
    grep -A 8 'warning:' "$log" >&2 || true
)
