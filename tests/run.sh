#!/bin/sh
# Runs the linters and every test. Where it can, it first installs the Debian packages that the
# tests use. A test whose tool is still missing is skipped, or fails under CI=true.
set -eu
cd "$(dirname "$0")/.."

# Each word is a package, or several of which any will do, the best first.
wanted='libllvm19,libllvm20,libllvm18,libllvm17,libllvm16,libllvm15,libllvm14
clang-19,clang libvulkan1 mesa-vulkan-drivers spirv-tools glslang-tools make ninja-build gcc libc6-dev chromium
neovim'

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

# Debian's lavapipe may be too old for rays and mesh shaders. conda-forge has a newer one.
lavapipe=${XDG_CACHE_HOME:-$HOME/.cache}/slir-tests/lavapipe
lavapipe_driver() { find "$lavapipe/share/vulkan/icd.d" -name 'lvp_icd*.json' 2>/dev/null | head -n 1; }

install_lavapipe() {
    command -v micromamba >/dev/null && [ -z "$(lavapipe_driver)" ] || return 0
    timeout 240 micromamba create -y -q -p "$lavapipe" -c conda-forge 'mesa-lavapipe=26.2' >/dev/null || {
        echo "There is no newer lavapipe, so the tests that need one are skipped."
        rm -rf "$lavapipe"
    }
}

install_packages &
install_lavapipe &
go build ./...
unformatted=$(find . -name node_modules -prune -o -name '*.go' -exec gofmt -l {} +)
[ -z "$unformatted" ] || { echo "gofmt would change: $unformatted"; exit 1; }
go vet ./...
go tool staticcheck ./...
for system in linux/386 darwin/arm64 windows/amd64; do
    CGO_ENABLED=0 GOOS=${system%/*} GOARCH=${system#*/} go build ./cmd/slir/... .
done
wait
check_javascript
go test "$@" ./...
[ -z "$(lavapipe_driver)" ] || VK_ICD_FILENAMES=$(lavapipe_driver) go test -count=1 ./tests/frames
go test -race -run Concurrent . ./tests/shadertest
