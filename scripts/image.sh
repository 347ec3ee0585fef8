#!/bin/sh
# Builds the checkout in the current folder and leaves in OUT all that the services need to run: the bundle and
# its production dependencies. It takes the checkout's node_modules, so run it in a copy, as the Dockerfile does.
set -eu

out=${1:?usage: scripts/image.sh OUT}

install() {
  npm ci --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error "$@"
}

install --include=dev
npm run build

# The workspaces are inside the bundle now, and the root package lists what it still imports.
# Optional packages go too: the compiler is among them, as a peer of a library.
install --omit=dev --omit=optional --workspaces=false

mkdir -p "$out"
mv dist node_modules "$out"
cp package.json LICENSE "$out"
# Whatever the builder's umask, the image's user must be able to read it.
chmod -R a+rX "$out"
