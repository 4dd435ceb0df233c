// Installs the workspace's dependencies unless they are up to date. Plain JavaScript, since nothing is installed yet.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const root = new URL('..', import.meta.url)

/** @type {(path: string) => string | undefined} */
const read = (path) => (existsSync(new URL(path, root)) ? readFileSync(new URL(path, root), 'utf8') : undefined)

// pnpm keeps a copy of the lockfile that it last installed.
if (
  read('node_modules/.pnpm/lock.yaml') !== read('pnpm-lock.yaml') ||
  !existsSync(new URL('node_modules/.bin', root))
) {
  const command =
    'npx --yes pnpm@10 install --frozen-lockfile --ignore-scripts --prod=false --config.confirmModulesPurge=false'
  process.exitCode = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' }).status ?? 1
}
