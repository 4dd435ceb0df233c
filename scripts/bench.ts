// Runs each bench/*.ts, or those named as arguments, in a process of its own against the built package.
import { spawnSync } from 'node:child_process'
import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { ROOT, sourcesIn } from './sources.ts'

const known = sourcesIn('bench')
const asked = process.argv.slice(2).map((name) => basename(name, '.ts'))
const unknown = asked.find((name) => !known.includes(name))
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". The choices are ${known.join(', ')}.`)
  process.exit(2)
}
for (const name of asked.length > 0 ? asked : known) {
  // Inside the repository and without tsconfig.json's paths, "psilux" is what package.json exports.
  const outfile = join(ROOT, 'out', '.bench', `${name}.js`)
  await build({
    entryPoints: [join(ROOT, 'bench', `${name}.ts`)],
    outfile,
    bundle: true,
    packages: 'external',
    tsconfigRaw: {},
    format: 'esm',
    platform: 'node',
    target: 'node20',
  })
  console.log(`# ${name}`)
  if (spawnSync(process.execPath, [outfile], { cwd: ROOT, stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
