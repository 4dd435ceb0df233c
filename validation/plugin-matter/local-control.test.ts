import { compose, coupler, cpml, drive, grid, localControl, nLevel, sampledPulse, sheet, yee } from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'
import { validate } from '../case.ts'
import { lindblad } from './lindblad.ts'

const SEED = 1e-3
const emitterOf = (options?: object) => lindblad({ energy: '2 eV', dipole: '0.2 e nm', excited: SEED, ...options })
const steering = (emitter, gain = '1 eV/nm^2') => localControl({ target: emitter.population, gain })

async function populationAfter(until, emitter, others, units = 'eV-nm-fs') {
  await using sim = await compose({ units, plugins: [emitter, ...others] })
  await sim.run({ until })
  return sim.measure(typeof emitter.population === 'function' ? emitter.population(1) : emitter.population)
}

validate({ source: 'Local control', name: "A plugin's emitter is filled logistically" }, async (check) => {
  const emitter = emitterOf({ step: '0.01 fs' })
  const rate = 0.2 ** 2 / 0.6582119569
  const odds = (SEED / (1 - SEED)) * Math.exp(rate * 110)
  const found = await populationAfter('110 fs', emitter, [steering(emitter)])
  // The formula leaves out the counter-rotating terms, which are of the order of rate/ω.
  check('population half way', found, 'exact', { reference: odds / (1 + odds), absolute: 0.005 })

  const d = 0.2
  const levels = nLevel({
    energies: [0, 2],
    dipoles: {
      z: [
        [0, d],
        [d, 0],
      ],
    },
    initial: { populations: [1 - SEED, SEED] },
    step: '0.01 fs',
  })
  const builtIn = await populationAfter('110 fs', levels, [localControl({ target: 1, gain: 1 })])
  check('the same, against a system of levels', found, 'computed', { reference: builtIn, absolute: 5e-4 })
})

it('steers plugin matter alike in any units', async () => {
  const emitter = emitterOf({ step: '0.02 fs' })
  const found = []
  for (const units of ['eV-nm-fs', 'SI', 'atomic'])
    found.push(await populationAfter('80 fs', emitter, [steering(emitter)], units))
  for (const population of found) expect(population).toBeCloseTo(found[0], 6)
})

it('allows for the radiation of a sheet, and its pulse replays', async () => {
  const emitter = emitterOf({ relaxation: '0.001 1/fs', step: '0.005 fs' })
  const light = [
    yee({ grid: grid({ x: ['-150 nm', '150 nm'], spacing: '5 nm' }) }),
    cpml(),
    coupler({ geometry: sheet({ density: '0.5 nm^-2' }), selfField: 'corrected' }),
  ]
  const control = steering(emitter, '5 eV/nm^2')
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [emitter, control, ...light] })
  await sim.run({ until: '40 fs' })
  expect(sim.measure(emitter.population)).toBeGreaterThan(0.97)
  const pulse = sampledPulse({ ...sim.measure(control.pulse), along: 'z' })
  expect(await populationAfter('40 fs', emitter, [drive({ pulse }), ...light])).toBeCloseTo(
    sim.measure(emitter.population),
    3,
  )
})

it('rolls back and resumes', async () => {
  const emitter = emitterOf()
  const control = steering(emitter)
  await checkPlugins({
    units: 'eV-nm-fs',
    plugins: [emitter, control],
    measure: [emitter.population, control.field],
    until: '2 fs',
    backends: ['wasm'],
  })
})

it('says what to give as the target', async () => {
  const emitter = emitterOf()
  const run = (options) => populationAfter(1, emitter, [localControl({ gain: 1, ...options })])
  await expect(run({ target: 1 })).rejects.toThrow('emitter.population')
  await expect(run({ target: emitter.population, along: 'x' })).rejects.toThrow('No field along x changes the target')
})
