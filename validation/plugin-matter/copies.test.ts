import {
  compose,
  coupler,
  drive,
  eachAtom,
  gaussianPulse,
  grid,
  kohnSham,
  localControl,
  point,
  schrodinger,
  stencil,
  tube,
  yee,
} from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { describe, expect, it } from 'vitest'
import { lindblad } from './lindblad.ts'

const places = [
  { x: -1.3, y: 0.2 },
  { x: 0.6, y: -1.1 },
  { x: 0.75, y: -1 },
]
const light = (step = 0.05) => yee({ grid: grid({ cells: [20, 10], spacing: 0.5 }), walls: { y: 'periodic' }, step })
const emitter = (step = 0.05) => lindblad({ energy: 1, dipole: 0.4, along: 'x', relaxation: 0.05, excited: 0.1, step })
const condensate = () =>
  schrodinger({
    grid: grid({ x: [-3, 3], spacing: 0.5 }),
    potential: ({ x }) => x * x,
    nonlinearity: { strength: 0.8 },
    initial: { wavefunction: ({ x }) => Math.exp(-((x - 0.4) ** 2)) },
    step: 0.05,
  })
const pulse = gaussianPulse({ amplitude: 0.3, angularFrequency: 1, width: 0.3, peakTime: 1.5 })
const driven = (on) => [drive({ on, pulse })]
const steered = (on) => [localControl({ on, target: on.population, gain: 3 })]

describe('an ensemble of copies is the same as its atoms listed one by one', () => {
  it.each([
    ['a driven plugin', emitter, driven, point, coupler, { selfField: 'corrected' }],
    ['a plugin with shorter steps, under feedback', () => emitter(0.025), steered, point, coupler, {}],
    ['nonlinear wave functions', condensate, driven, point, coupler, {}],
    ['the same at minimal coupling', condensate, driven, tube, coupler, { selfField: 'hartree' }],
  ])('for %s', async (_, kind, dependents, geometry, scheme, options) => {
    const results = []
    for (const together of [true, false]) {
      const field = light()
      const matter = together ? [kind()] : places.map(() => kind())
      const link = scheme({
        matter,
        geometry: (together ? [places] : places).map((at) => geometry({ at, density: 0.3 })),
        selfField: 'frozen-background',
        ...(scheme === coupler && { tolerance: 1e-12 }),
        ...options,
      })
      await using sim = await compose({
        units: 'c=1',
        plugins: [link, field, ...matter, ...matter.flatMap(dependents)],
      })
      await sim.run({ until: 3 })
      const energies = together ? sim.measure(eachAtom(matter[0].energy)) : matter.map((one) => sim.measure(one.energy))
      expect(sim.measure(matter[0].energy)).toBe(together ? energies.reduce((a, b) => a + b) : energies[0])
      if (geometry === tube) expect(sim.measure(link.gaussResidual)).toBeLessThan(1e-10)
      results.push([sim.measure(field.energy), ...energies])
    }
    expect(Math.abs(results[0][1] - results[0][2])).toBeGreaterThan(1e-5)
    for (const [n, value] of results[0].entries()) expect(value).toBeCloseTo(results[1][n], 8)
  })
})

it('Kohn–Sham molecules form an ensemble', async () => {
  const pseudopotential = { valence: 1, radius: 0.6, coefficients: [-1], channels: [] }
  const dimer = () =>
    kohnSham({
      grid: grid({ cells: [12, 12, 16], spacing: 1 }),
      kinetic: stencil({ order: 2 }),
      ions: [-1.5, 1.5].map((z) => ({ pseudopotential, at: { z } })),
      groundState: { tolerance: 1e-3 },
      kick: { z: 0.1 },
      step: 0.05,
    })
  const at = [{ x: -20 }, { x: 35 }]
  const dipoles = []
  for (const together of [true, false]) {
    const matter = together ? [dimer()] : at.map(dimer)
    const geometry = (together ? [at] : at).map((at) => point({ at, density: 0.5 }))
    const field = yee({ grid: grid({ x: [-200, 200], spacing: 10 }), step: 0.05 })
    const link = coupler({ matter, geometry, selfField: 'corrected', tolerance: 1e-10 })
    await using sim = await compose({ units: 'atomic', plugins: [field, link, ...matter] })
    await sim.run({ until: 1.5 })
    dipoles.push(
      together ? sim.measure(eachAtom(matter[0].dipole('z'))) : matter.map((one) => sim.measure(one.dipole('z'))),
    )
  }
  expect(Math.abs(dipoles[0][0] - dipoles[0][1])).toBeGreaterThan(1e-7)
  for (const n of [0, 1]) expect(dipoles[0][n]).toBeCloseTo(dipoles[1][n], 9)
})

it('copies roll back and resume', async () => {
  const atom = emitter()
  const link = coupler({ geometry: point({ at: places, density: 0.3 }), selfField: 'corrected' })
  const plugins = [light(), atom, link, ...steered(atom)]
  await checkPlugins({
    units: 'c=1',
    plugins,
    measure: [atom.dipole, eachAtom(atom.population)],
    until: 2,
    backends: ['wasm'],
  })
})

it('only what adds up is added', async () => {
  const [atom, field] = [emitter(), light()]
  const [control] = steered(atom)
  const link = coupler({ geometry: point({ at: places, density: 0.3 }), selfField: 'corrected' })
  await using sim = await compose({ units: 'c=1', plugins: [field, atom, link, control] })
  expect(() => sim.measure(control.field)).toThrow('eachAtom()')
  expect(() => sim.measure(control.pulse)).toThrow('eachAtom()')
  expect(sim.measure(eachAtom(control.pulse))).toHaveLength(3)
  expect(() => sim.measure(eachAtom(field.energy))).toThrow('is not known atom by atom')
})
