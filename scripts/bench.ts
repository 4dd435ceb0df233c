// Runs the benchmarks named as arguments, or else those of the table, each in its own process against the built package.
import { spawnSync } from 'node:child_process'
import { cpus } from 'node:os'
import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { HEADER } from '../bench/harness/table.ts'
import { ROOT, sourcesIn } from './sources.ts'

/** These print the rows of the table in docs/performance.md. The others run only when named. */
const TABLE = [
  'bandwidth',
  'fdtd',
  'everyday',
  'openems',
  'benzene',
  'split-operator',
  'leapfrog',
  'threads',
  'ranks',
  'coupled',
  'scale',
  'command',
  'start',
  'grape',
  'argon',
  'open-systems',
]

const known = sourcesIn('bench')
const asked = process.argv.slice(2).map((name) => basename(name, '.ts'))
const unknown = asked.find((name) => !known.includes(name))
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". The choices are ${known.join(', ')}.`)
  process.exit(2)
}
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`)
let isInTable = false
for (const name of asked.length > 0 ? asked : TABLE) {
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
  if (!TABLE.includes(name)) console.log(`\n# ${name}`)
  else if (!isInTable) console.log(`\n${HEADER}`)
  isInTable = TABLE.includes(name)
  // That of the ledger times a method inside the package, so it runs on the sources.
  const words = name === 'ledger' ? ['--import', 'tsx', join('bench', 'ledger.ts')] : [outfile]
  if (spawnSync(process.execPath, words, { cwd: ROOT, stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
