import { truncateSync, writeFileSync } from 'node:fs'

import { join } from 'node:path'
import {
  at,
  compose,
  drive,
  grid,
  interpolate,
  kohnSham,
  nLevel,
  readCube,
  readGeometry,
  readPotential,
  readPulse,
  readPulseSpectrum,
  readState,
  runStudy,
  sampledPulse,
  schrodinger,
  Units,
} from 'psilux'
import { describe, expect, it } from 'vitest'
import { exportResult } from '../packages/io/src/index.ts'
import { emptyFolder } from './command.ts'

const scratch = emptyFolder()
function saved(name, text) {
  writeFileSync(join(scratch, name), text)
  return join(scratch, name)
}
const spaced = (from, to, count) => Array.from({ length: count }, (_, n) => from + ((to - from) * n) / (count - 1))
const table = (heading, rows) => [heading, ...rows].join('\n')
const nano = new Units('eV-nm-fs')

async function measured(units, plugin, pick, { until, beside = [] } = {}) {
  await using sim = await compose({ units, plugins: [plugin, ...beside], backend: 'js' })
  if (until) await sim.run({ until })
  return sim.measure(pick(plugin))
}

describe('a pulse from a file', () => {
  const emitter = nLevel({
    energies: [0, '2 eV'],
    dipoles: {
      z: [
        [0, '0.1 e nm'],
        ['0.1 e nm', 0],
      ],
    },
  })
  const excited = (units, pulse) =>
    measured(units, emitter, (one) => one.population(1), { until: '50 fs', beside: [drive({ pulse })] })
  const omega = 2 / nano.hbar
  // E = 0.5 V/nm × exp(−t²/2τ²) cos ωt, with τ = 5 fs.
  const byArea = Math.sin((0.1 * 0.5 * 5 * Math.sqrt(2 * Math.PI)) / nano.hbar / 2) ** 2

  it.each(['atomic', 'SI'])('turns a two-level system by its area, in %s units', async (units) => {
    const rows = spaced(-25, 25, 5001).map((t) => [t * 1e-3, 5 * Math.exp(-(t ** 2) / 50) * Math.cos(omega * t)])
    const pulse = sampledPulse(await readPulse(saved('pulse.csv', table('t (ps),E (MV/cm)', rows))))
    expect(await excited(units, pulse)).toBeCloseTo(byArea, 3)
  })

  it('does so from its spectrum too', async () => {
    const rows = spaced(1.3, 2.7, 81).map((energy) => [energy, Math.exp(-(((energy / nano.hbar - omega) * 5) ** 2))])
    const file = saved('spectrum.csv', table('energy (eV),intensity (a.u.)', rows))
    expect(
      await excited('atomic', sampledPulse(await readPulseSpectrum(file, { amplitude: '0.5 V/nm', flatPhase: true }))),
    ).toBeCloseTo(byArea, 3)
  })
})

describe('a potential from a file', () => {
  const line = grid({ z: ['-2 nm', '2 nm'], cells: 40 })
  const levels = (units, on, potential) => measured(units, schrodinger({ grid: on, potential }), (one) => one.levels(2))
  const near = (numbers) => numbers.map((number) => expect.closeTo(number, 7))
  const well = saved(
    'well.dat',
    table(
      'z/Å V/meV',
      spaced(1, -1, 30)
        .map((u) => (20 * Math.sinh(u)) / Math.sinh(1))
        .map((z) => `${z} ${10 * z * z + 3 * z}`),
    ),
  )

  it('has the levels of its formula, in any unit system', async () => {
    const found = await levels('atomic', line, await readPotential(well, { units: 'atomic', order: 4 }))
    const exact = await levels('eV-nm-fs', line, ({ z }) => z * z + 0.03 * z)
    expect(found.map((energy) => new Units('atomic').convert(energy, 'eV'))).toEqual(near(exact))
  })

  it('may have two axes, with its rows in any order', async () => {
    const formula = ({ x, z }) => 3 + x * z + 2 * x
    const rows = [2, -1, 0.5].flatMap((z) => [-1, 1].map((x) => [z, x, formula({ x, z })]))
    const potential = await readPotential(saved('plane.csv', table('z (nm),x (nm),V (eV)', rows)), {
      units: 'eV-nm-fs',
    })
    const plane = grid({ x: [-1, 1], z: [-1, 2], cells: [6, 8] })
    expect(await levels('eV-nm-fs', plane, potential)).toEqual(near(await levels('eV-nm-fs', plane, formula)))
  })

  it('is refused in other units, along another axis, and beyond its samples', async () => {
    const potential = await readPotential(well, { units: 'eV-nm-fs' })
    await expect(levels('atomic', line, potential)).rejects.toThrow("Read the file with units: 'atomic'")
    await expect(levels('eV-nm-fs', grid({ x: [-1, 1], cells: 9 }), potential)).rejects.toThrow("along: 'x'")
    await expect(levels('eV-nm-fs', grid({ z: [-3, 2], cells: 9 }), potential)).rejects.toThrow(
      'covers z from -2 to 2 nm',
    )
  })
})

it('places the ions of an XYZ file', async () => {
  const ions = await readGeometry(saved('sodium.xyz', '1\n\nNa 0.01 -0.02 0.03\n'))
  const atom = kohnSham({ grid: grid({ cells: [12, 12, 12], spacing: '0.1 nm' }), ions, functional: 'none' })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [atom] })
  expect([...sim.measure(atom.ionPositions)].flat()).toEqual([0.001, -0.002, 0.003].map((x) => expect.closeTo(x, 12)))
})

it("starts from a run's wave function, and reads its exported density, in other units", async () => {
  const box = grid({ x: ['-1 nm', '1 nm'], y: ['0 nm', '1.5 nm'], z: ['-1 nm', '2 nm'], cells: [6, 5, 8] })
  const first = schrodinger({ grid: box, initial: { populations: [0.7, 0.3] } })
  const out = join(scratch, 'run')
  const run = async ({ compose, output }) => {
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [first], backend: 'js' })
    output.frames(sim, 'psi', first.wavefunction(), at(0, 2))
    output.frames(sim, 'density', first.density(), at(2))
    await sim.run({ until: 2 })
    const density = interpolate(sim.measure(first.density()))
    return { momentum: sim.measure(first.momentum('z')), overlap: sim.measure(first.expectation('n', density)) }
  }
  const { results } = await runStudy({ title: 'First', run }, { out })
  const [cube] = await exportResult(out, { names: ['density'] })
  const state = await readState(join(out, 'data.h5'), { units: 'atomic' })
  const second = schrodinger({ grid: box, initial: { wavefunction: interpolate(state) } })
  await using sim = await compose({ units: 'atomic', plugins: [second], backend: 'js' })
  expect(sim.units.convert(sim.measure(second.momentum('z')), 'eV fs/nm') / results.momentum).toBeCloseTo(1, 9)
  const density = interpolate(await readCube(cube, { units: 'atomic' }))
  expect(sim.units.convert(sim.measure(second.expectation('n', density)), 'nm^-3') / results.overlap).toBeCloseTo(1, 7)
  const potential = await readPotential(cube, { units: 'atomic', energyUnit: 'a.u.' })
  const energy = await measured(
    'atomic',
    schrodinger({ grid: box, potential, initial: { wavefunction: interpolate(state) } }),
    (one) => one.potentialEnergy,
  )
  expect(sim.units.convert(energy, 'nm^-3') / results.overlap).toBeCloseTo(1, 7)
  await expect(readState(join(out, 'data.h5'), { units: 'atomic', name: 'density' })).rejects.toThrow(
    'its wave functions are "psi"',
  )
})

it('refuses at once a file that is missing, or larger than the limit', async () => {
  truncateSync(saved('large.csv', ''), 33 * 2 ** 20)
  await expect(readPulse(join(scratch, 'large.csv'))).rejects.toThrow('larger than the limit of 32 MiB')
  await expect(readGeometry(join(scratch, 'none.xyz'))).rejects.toThrow('cannot be read (ENOENT)')
  await expect(readState(saved('text.h5', 'text'), { units: 'SI' })).rejects.toThrow('cannot be read as HDF5')
})
