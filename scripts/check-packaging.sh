#!/usr/bin/env bash
# Installs psilux as users do, from a tarball and from git, and runs it. The git checks see the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
short=(--set duration="0.5 fs")

# expect FOLDER CONDITION: the run left its three files, and a summary s of which the condition holds.
expect() {
  test -s "$1/data.h5"
  test -s "$1/report.html"
  node -e "const s = require('./$1/summary.json'); assert($2, JSON.stringify(s))"
}

# install_into NAME SPEC: installs into an empty folder, stays there, and runs a study of the user's own.
install_into() {
  echo "-- $1"
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true }' >package.json
  npm install --no-audit --no-fund "$2"
  cp "$root"/packages/cli/src/fixtures/*.ts .
  npx --no psilux run ramp-study.ts --out own
  expect own 's.results.height === 2'
}

cd "$root"
npm pack --silent --pack-destination "$work" >/dev/null
install_into tarball "$work"/psilux-*.tgz
npx --no psilux examples | grep '^nanotube-control: '
npx --no psilux run nanotube-control
expect out/nanotube-control 's.results.finalPopulation > 0.999'

echo '-- psilux new, and the plugin tutorial'
npx --no psilux new study first >/dev/null
npx --no psilux new plugin second >/dev/null
mkdir tutorial
# The tutorial's files are its code blocks, each of which starts with its name.
awk '/^```/ { file = "" } /^\/\/ [a-z.]+\.ts$/ { file = "tutorial/" $2 } file { print >file }' \
  node_modules/psilux/docs/plugin-tutorial.md
npx --no psilux test first.test.ts tutorial/wire.test.ts
(cd second && npm test --silent && PATH="$root/node_modules/.bin:$PATH" npm pack --silent)
tar -tf second/second-0.1.0.tgz package/dist/index.js package/dist/index.d.ts
node --input-type=module -e "
  import { compose } from 'psilux'
  import { second } from './second/dist/index.js'
  await compose({ units: 'atomic', plugins: [second({ angularFrequency: 1 })] })"

echo '-- declarations'
if grep -rl '@psilux/' node_modules/psilux/dist/types; then exit 1; fi
cp -r node_modules/psilux/examples .
"$root/node_modules/.bin/tsc" --noEmit --strict --target es2023 --module preserve --allowImportingTsExtensions \
  --typeRoots "$root/node_modules/@types" --types node ./*.ts examples/*.ts second/*.ts tutorial/*.ts
# A plugin without annotations must pack too, also where its package cannot see psilux's own dependencies.
cp "$root"/scripts/fixtures/unannotated-plugin.ts tutorial
mkdir -p node_modules/psilux/node_modules && mv node_modules/zod node_modules/psilux/node_modules
"$root/node_modules/.bin/tsc" --declaration --emitDeclarationOnly --outDir types --strict --target es2023 \
  --module preserve --skipLibCheck tutorial/wire.ts tutorial/unannotated-plugin.ts

install_into git "git+file://$root#$(git -C "$root" rev-parse HEAD)"
npx --no psilux run nanotube-control "${short[@]}"
expect out/nanotube-control 's.stopped.reason === "time"'

echo '-- npm start on a fresh clone, with no C compiler'
git clone --quiet "$root" "$work/clone"
mkdir "$work/bin"
for tool in node npm npx sh env sed dirname uname; do ln -s "$(command -v "$tool")" "$work/bin/"; done
cd "$work/clone"
env -u CC -u PSILUX_BACKEND PATH="$work/bin" npm start -- "${short[@]}"
expect out/nanotube-control 's.backend === "wasm"'
