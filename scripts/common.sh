# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154
# Package lists and build steps for ./run and its scripts. The caller sets $root.

base_packages=(
    g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev pybind11-dev python3-dev
    python3-numpy python3-scipy python3-matplotlib python3-numba python3-rich python3-soundfile
)
gui_packages=(gir1.2-gtk-3.0 python3-gi-cairo)
test_packages=(
    python3-pytest python3-pytest-xdist python3-hypothesis python3-distributed libgtest-dev
    libsoapysdr-dev libfec0 xvfb xauth git
)
# Without one of these the rest still works, and the feature that needs it says so.
optional_packages=(
    python3-scipy python3-matplotlib python3-numba python3-rich python3-soundfile
    python3-distributed libgtest-dev libsoapysdr-dev libfec0 xvfb xauth
)

say() { echo "run: $*" >&2; }

die() {
    say "$@"
    exit 1
}

has() { command -v "$1" >/dev/null; }

# Sets $python to the active Python if it can import GNU Radio, and else to the distribution's.
# $gnuradio_prefix is empty until GNU Radio is installed, and $python_prefix is /usr for a venv too.
find_python() {
    local candidate found
    local probe='import sys; from gnuradio import gr
print(sys.executable, sys.base_prefix, gr.prefix(), sep="\n")'
    python=/usr/bin/python3 python_prefix=/usr gnuradio_prefix=
    for candidate in python3 /usr/bin/python3; do
        if found=$("$candidate" -c "$probe" 2>/dev/null </dev/null); then
            { read -r python && read -r python_prefix && read -r gnuradio_prefix; } < <(tail -n 3 <<<"$found")
            # ./run is about to replace its own python3, which would then start itself.
            [[ $python == */build/bin/python3 ]] || return 0
        fi
    done
}
find_python

missing_packages() {
    local installed package
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $'\n'$installed$'\n' == *$'\n'"$package installed"$'\n'* ]] || echo "$package"
    done
}

# Whether radioconda or a build from source stands in for this package of the distribution.
comes_from_elsewhere() {
    [ -n "$gnuradio_prefix" ] || return 1
    case $1 in
    gnuradio | gnuradio-dev) [ "$gnuradio_prefix" != /usr ] || [ -n "$(missing_packages gnuradio)" ] ;;
    python3-* | pybind11-dev | gir1.2-*) [ "$python_prefix" != /usr ] ;;
    libhwy-dev) [ -e "$gnuradio_prefix/include/hwy/highway.h" ] ;;
    g++) [ -n "${CXX:-}" ] ;;
    cmake | ninja-build | pkg-config) has "${1%-build}" ;;
    *) return 1 ;;
    esac
}

is_optional() { [[ " ${optional_packages[*]} " == *" $1 "* ]]; }

apt_get() {
    local as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" </dev/null >&2
}

apt_install() { apt_get install -y -o DPkg::Lock::Timeout=300 --no-install-recommends "$@"; }

install_packages() {
    # An optional package that failed once is not tried on every run.
    local given_up=$root/build/unavailable-packages package wanted=() required=() optional=()
    if ! has dpkg-query; then
        [ -d "$root/build" ] || say "no apt here, so assuming that the equivalents of these are installed: $*"
        return 0
    fi
    for package in $(missing_packages "$@"); do
        comes_from_elsewhere "$package" && continue
        if ! is_optional "$package"; then
            required+=("$package")
        elif ! grep -qsxF "$package" "$given_up"; then
            optional+=("$package")
        fi
    done
    wanted=("${required[@]}" "${optional[@]}")
    [ ${#wanted[@]} -gt 0 ] || return 0
    say "installing ${wanted[*]}"
    # One unreachable third-party source should not stop the installation.
    apt_get update || say "apt-get update failed; going on"
    apt_install "${wanted[@]}" && return 0
    if [ ${#required[@]} -gt 0 ]; then
        apt_install "${required[@]}" || die "could not install; as root, run: apt-get install ${required[*]}"
    fi
    for package in "${optional[@]}"; do
        apt_install "$package" && continue
        say "going on without $package, which is optional; to try again, delete $given_up"
        mkdir -p "$root/build" && echo "$package" >>"$given_up"
    done
}

# A compiler takes up to 1 GB on GNU Radio's headers, which a small board may not have per core.
build_jobs() {
    local gigabytes cores
    gigabytes=$(awk '/^MemTotal/ { print int($2 / 1000000) }' /proc/meminfo)
    cores=$(nproc)
    echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores))}"
}

# Reads Ninja's output, and reports each fifth of a long build.
say_progress() {
    local line fifths said=0
    while IFS= read -r line; do
        [[ $line =~ ^\[([0-9]+)/([0-9]+)\] ]] && [ "${BASH_REMATCH[2]}" -ge 50 ] || continue
        fifths=$((5 * BASH_REMATCH[1] / BASH_REMATCH[2]))
        [ "$fifths" -le "$said" ] || say "built $((20 * fifths))%"
        said=$((fifths > said ? fifths : said))
    done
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
    local log=$directory/build.log built_for
    # CMake's cache would keep the headers and libraries of another Python or GNU Radio.
    [ -n "$gnuradio_prefix" ] || find_python
    built_for="$python, GNU Radio in $gnuradio_prefix"
    if [ -f "$directory/.built-for" ] && [ "$(<"$directory/.built-for")" != "$built_for" ]; then
        rm -rf "$directory"/{CMakeCache.txt,CMakeFiles,.configured}
    fi
    echo "$built_for" >"$directory/.built-for"
    options+=("-DPYTHON_EXECUTABLE=$python")
    if [ "${gnuradio_prefix:-/usr}" != /usr ]; then
        export CMAKE_PREFIX_PATH=$gnuradio_prefix:$python_prefix${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
    fi
    # The C++ tests appear once GoogleTest is installed, so a full build looks again.
    if [ ! -f "$directory/.configured" ] || [[ " ${targets[*]} " == *" all "* ]]; then
        [ -f "$directory/.configured" ] || say "building in $directory; this takes a few minutes"
        [ -f "$directory/CMakeCache.txt" ] || options+=(-G Ninja)
        cmake -S "$root" -B "$directory" "${options[@]}" >"$log" 2>&1 ||
            { cat "$log" >&2 && die "configuring failed"; }
        touch "$directory/.configured"
    fi
    [ ${#targets[@]} -gt 0 ] || return 0
    cmake --build "$directory" --parallel "$(build_jobs)" --target "${targets[@]}" 2>&1 |
        tee "$log" | say_progress ||
        { cat "$log" >&2 && die "the build failed"; }
    grep -A 8 'warning:' "$log" >&2 || true
)
