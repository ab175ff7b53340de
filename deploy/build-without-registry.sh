#!/bin/bash
# Builds deploy/Dockerfile where no image can be pulled. The builder's base is made from Debian's
# packages and the installed Rust toolchain, and holds the crates, so the build needs no network.
#
# Usage, as root: deploy/build-without-registry.sh [TAG]
set -euo pipefail
cd "$(dirname "$0")/.."

tag=${1:-isleforge}
toolchain=isleforge-toolchain:$(rustc --version | cut -d' ' -f2)
builder=isleforge-builder
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT

if ! docker image inspect "$toolchain" >/dev/null 2>&1; then
    debootstrap --variant=minbase --include=gcc,libc6-dev bookworm "$work/root" \
        ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
    rm "$work"/root/var/cache/apt/archives/*.deb
    sysroot=$(rustc --print sysroot)
    cp -a "$sysroot/bin" "$sysroot/lib" "$work/root/usr/local/"
    tar -C "$work/root" -c . | docker import - "$toolchain"
fi

mkdir -p "$work/crates/cargo"
cargo vendor --quiet --locked --respect-source-config "$work/crates/cargo/vendor"
cat >"$work/crates/cargo/config.toml" <<'TOML'
source.crates-io.replace-with = "vendor"
source.vendor.directory = "/cargo/vendor"
TOML
cat >"$work/crates/Dockerfile" <<DOCKERFILE
FROM $toolchain
COPY cargo /cargo
ENV CARGO_HOME=/cargo
DOCKERFILE
docker build --tag "$builder" "$work/crates"

docker build --network none --build-arg "BUILDER=$builder" --file deploy/Dockerfile --tag "$tag" .
docker run --rm --network none "$tag" --version
docker image ls "$tag"
