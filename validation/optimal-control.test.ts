import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  compose,
  coupler,
  cpml,
  crankNicolson,
  designPulse,
  drive,
  grid,
  krotov,
  point,
  runStudy,
  sampledPulse,
  schrodinger,
  sheet,
  stateTransfer,
  tube,
  yee,
} from 'psilux'
import { afterAll } from 'vitest'
import { nanotubeElectron } from '../examples/models/nanotube.ts'
import study from '../examples/optimal-control.ts'
import transmon from '../examples/transmon-gate.ts'
import { validate } from './case.ts'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const SOURCES = { grape: 'Khaneja et al. 2005', krotov: 'Reich, Ndong and Koch 2012' }
const units = 'eV-nm-fs'

async function replay(electron, others, pulse, level, until) {
  await using sim = await compose({ units, plugins: [electron, ...others, drive({ pulse })] })
  await sim.run({ until })
  return sim.measure(electron.population(level))
}

for (const [method, source] of Object.entries(SOURCES)) {
  for (const target of [1, 2]) {
    validate({ source, name: `\`optimal-control\`, level ${target}` }, async (check) => {
      const out = join(scratch, `${method}-${target}`)
      const { results } = await runStudy(study, { parameters: { method, target }, out })
      const rows = readFileSync(join(out, 'pulse.csv'), 'utf8').trim().split('\n').slice(1)
      const [times, values] = [0, 1].map((column) => rows.map((row) => Number(row.split(',')[column])))
      const again = await replay(nanotubeElectron({ level: 0 }), [], sampledPulse({ times, values }), target, 10)
      check('infidelity, by split operator', 1 - results.fidelity, 'exact', { below: 1e-5 })
      check('fidelity of pulse.csv, by Crank–Nicolson', again, 'computed', {
        reference: results.fidelity,
        absolute: 1e-4,
      })
    })
  }

  validate({ source, name: '`transmon-gate`' }, async (check) => {
    const { results } = await runStudy(transmon, { parameters: { method } })
    check('error of the X gate', results.error, 'exact', { below: 1e-6 })
  })
}

validate({ source: SOURCES.krotov, name: 'monotonic convergence in the nanotube' }, async (check) => {
  const plugins = [nanotubeElectron({ level: 0 })]
  await using design = await designPulse({
    units,
    plugins,
    objective: stateTransfer({ to: 2 }),
    duration: 4,
    method: krotov(),
  })
  const { costs, evaluations } = await design.run()
  check('largest ratio of successive costs', Math.max(...costs.slice(1).map((cost, n) => cost / costs[n])), 'exact', {
    below: 1,
  })
  // An iteration is a gradient, a sweep and a check of it.
  check('sweeps made again', Math.floor((evaluations - 2) / 3) - (costs.length - 1), 'exact', { below: 1 })
})

const source = 'Adjoint gradients (exact for the discrete steps)'
const propagator = crankNicolson({ order: 4 })
const line = nanotubeElectron({ level: 0 }, propagator)
const disc = schrodinger({
  grid: grid({ x: [-0.4, 0.4], z: [-0.4, 0.4], cells: [16, 16] }),
  potential: ({ x, z }) => 5000 * (z ** 4 + 2 * x ** 4) + 100 * x * z,
  step: 0.002,
  propagator,
})
const through = (geometry, shape, layers, shift = 0.08) => [
  yee({ grid: grid(shape) }),
  cpml({ layers, shift }),
  coupler({ geometry, selfField: 'frozen-background' }),
]
const film = through(sheet({ density: '2e20 m^-2' }), { cells: 60, spacing: 1 }, 15, 0)
const resonant = (times, axis) => times.map((time) => (axis === 'z' ? 8 : 3) * Math.sin(8 * time + 0.1 * time ** 2))

for (const [name, electron, field] of [
  ['no back-action', line, []],
  ['a sheet', line, film],
  ['a tube', line, through(tube({ at: { x: 0.3 } }), { cells: [14, 14, 16], spacing: [1, 1, 0.2] }, 4)],
  [
    'a point, with 2D matter',
    disc,
    through(point({ count: 5000, at: { z: 3 } }), { cells: [14, 14, 14], spacing: 6 }, 4),
  ],
]) {
  validate({ source, name }, async (check) => {
    const along = electron === disc ? ['x', 'z'] : ['z']
    const step = field.length > 0 ? undefined : 0.002
    const objective = stateTransfer({ to: 1 })
    await using design = await designPulse({
      units,
      plugins: [electron, ...field],
      objective,
      duration: 3,
      samples: 61,
      step,
    })
    const { times } = design
    const shifted = (by) =>
      Object.fromEntries(
        along.map((axis) => [axis, resonant(times, axis).map((value, n) => value + by * Math.cos(n * n))]),
      )
    const { cost, gradient } = design.gradient(shifted(0))
    const slope = along
      .flatMap((axis) => gradient[axis].map((part, n) => part * Math.cos(n * n)))
      .reduce((a, b) => a + b)
    const differences = (design.cost(shifted(1e-3)) - design.cost(shifted(-1e-3))) / 2e-3
    check('relative miss of finite differences', Math.abs(slope / differences - 1), 'computed', { below: 1e-6 })
    const [pulse, ...more] = along.map((axis) => sampledPulse({ times, values: resonant(times, axis), along: axis }))
    const drives = more.map((other) => drive({ pulse: other }))
    const run = await replay(electron, [...field, ...drives], pulse, 1, 3)
    check('fidelity, against the simulation', 1 - cost, 'computed', { reference: run, absolute: 1e-4 })
    if (field.length > 0)
      check('what back-action changes', Math.abs(run - (await replay(electron, drives, pulse, 1, 3))), 'computed', {
        above: 0.01,
      })
  })
}

validate({ source, name: 'memory of the checkpoints, through a sheet' }, async (check) => {
  const bytes = []
  for (const duration of [20, 80]) {
    await using design = await designPulse({
      units,
      plugins: [line, ...film],
      objective: stateTransfer({ to: 1 }),
      duration,
      samples: 11,
    })
    bytes.push(design.gradient({ z: design.times.map(Math.sin) }).bytes)
  }
  check('power of the step count', Math.log(bytes[1] / bytes[0]) / Math.log(4), 'exact', { below: 0.51 })
})
