#!/bin/sh
# Runs the linters and every test. Where it can, it first installs the Debian packages that the
# tests use. A test whose tool is still missing is skipped, or fails under CI=true.
set -eu
cd "$(dirname "$0")/.."

# Each word is a package, or several of which any will do, the best first.
wanted='libllvm19,libllvm20,libllvm18,libllvm17,libllvm16,libllvm15,libllvm14
clang-19,clang libvulkan1 mesa-vulkan-drivers spirv-tools glslang-tools make ninja-build gcc libc6-dev chromium'

installed() { dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'; }

install_packages() {
    command -v apt-get >/dev/null || { echo "There is no apt-get, so nothing is installed."; return; }
    lacking=
    for choices in $wanted; do
        for package in $(echo "$choices" | tr , ' '); do
            installed "$package" && continue 2
        done
        lacking="$lacking $choices"
    done
    [ -n "$lacking" ] || return 0
    root=
    if [ "$(id -u)" != 0 ]; then
        root=sudo
        sudo true 2>/dev/null || { echo "Without root, these are not installed:$lacking"; return; }
    fi
    $root apt-get update -qq || true
    packages=
    for choices in $lacking; do
        for package in $(echo "$choices" | tr , ' '); do
            apt-cache policy "$package" | grep -q 'Candidate: [0-9]' && packages="$packages $package" && break
        done
    done
    echo "Installing$packages"
    # shellcheck disable=SC2086 # the words are meant to split
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null ||
        echo "The installation failed."
}

# The Debian package npm is asked for only if there is none, since it brings hundreds of others.
command -v npm >/dev/null || wanted="$wanted nodejs npm"

# check_javascript installs the editors' clients and the linters, and runs those.
check_javascript() {
    if command -v npm >/dev/null || [ "${CI:-}" = true ]; then
        npm ci --silent --no-audit --no-fund
        npm run --silent lint
    fi
}

install_packages &
go build ./...
unformatted=$(find . -name node_modules -prune -o -name '*.go' -exec gofmt -l {} +)
[ -z "$unformatted" ] || { echo "gofmt would change: $unformatted"; exit 1; }
go vet ./...
go tool staticcheck ./...
wait
check_javascript
go test "$@" ./...
go test -race -run Concurrent . ./tests/shadertest
