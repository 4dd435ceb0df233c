import {
  absorbingPotential,
  complexScaling,
  compose,
  coupler,
  cpml,
  drive,
  grid,
  localControl,
  schrodinger,
  schwarz,
  sheet,
  sineSquaredPulse,
  stencil,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { describe, expect, it } from 'vitest'

const line = grid({ z: [-7, 7], cells: 70 })
const oscillator = {
  grid: line,
  potential: ({ x, y, z }) => (x * x + y * y + z * z) / 2,
  initial: { wavefunction: ({ z }) => Math.exp(-((z - 0.3) ** 2) / 2) },
  step: 0.025,
}
const light = () => [yee({ grid: grid({ x: [-2, 2], spacing: 0.05 }), step: 0.025 }), cpml()]

async function measured(plugins, until, measurable) {
  await using sim = await compose({ units: 'c=1', plugins })
  await sim.run({ until })
  return sim.measure(measurable)
}

it('takes a drive as it does its own pulse', async () => {
  const pulse = sineSquaredPulse({ amplitude: 0.3, angularFrequency: 2, cycles: 1 })
  const [own, driven] = [{ pulse }, {}].map((more) => schwarz({ ...oscillator, subdomains: 4, ...more }))
  const position = await measured([own], 3, own.position('z'))
  expect(await measured([driven, drive({ pulse })], 3, driven.position('z'))).toBe(position)
  expect(Math.abs(position - 0.3 * Math.cos(3))).toBeGreaterThan(0.01)
})

describe('a sheet of oscillators radiates at the exact rate', () => {
  const plane = grid({ y: [-5, 5], z: [-5, 5], cells: [10, 10] })
  const pair = {
    grid: plane,
    subdomains: 2,
    exchange: 'symmetric',
    initial: { wavefunction: ({ y, z }) => Math.exp(-((y - 0.3) ** 2 + (z - 0.3) ** 2) / 2) },
  }
  it.each([
    ['in boxes that touch', { subdomains: 4 }, 1],
    ['in boxes that overlap', { subdomains: 4, overlap: 0.5 }, 1],
    ['of two particles each', pair, 2],
  ])('%s', async (_, options, particles) => {
    const matter = schwarz({ ...oscillator, ...options })
    const link = coupler({ geometry: sheet({ density: 0.4 / particles }), selfField: 'frozen-background' })
    const [damping, time] = [0.4 / 4, 2.5]
    const turn = Math.sqrt(1 - damping ** 2)
    const exact = 0.3 * Math.exp(-damping * time) * (Math.cos(turn * time) + (damping / turn) * Math.sin(turn * time))
    expect(await measured([matter, link, ...light()], time, matter.position('z'))).toBeCloseTo(exact, 3)
  })
})

it.each([
  ['a potential', () => absorbingPotential({ width: 3.5, strength: 8 })],
  ['a mask', () => waveMask({ width: 3.5, rate: 6, profile: 'quadratic' })],
  ['a matched layer', () => wavePml({ width: 3.5 })],
])('is absorbed by %s as a wave on a grid is', async (_, absorber) => {
  const wavefunction = ({ z }) => [Math.cos, Math.sin].map((part) => Math.exp(-z * z) * part(3 * z))
  const shared = { initial: { wavefunction }, step: 0.02 }
  const boxes = schwarz({ ...shared, grid: line, subdomains: 8 })
  const nodes = schrodinger({ ...shared, grid: grid({ z: [-7, 7], cells: 560 }) })
  const [found, wanted] = await Promise.all([boxes, nodes].map((one) => measured([one, absorber()], 2, one.norm)))
  expect(wanted).toBeLessThan(0.4)
  expect(found).toBeCloseTo(wanted, 2)
})

it('is steered by feedback as a wave on a grid is', async () => {
  const quartic = { ...oscillator, potential: ({ z }) => z ** 4 / 4, grid: grid({ z: [-5, 5], cells: 50 }) }
  const boxes = schwarz({ ...quartic, subdomains: 4 })
  const nodes = schrodinger({ ...quartic, kinetic: stencil({ order: 8 }) })
  const energies = []
  for (const one of [boxes, nodes])
    energies.push(await measured([one, localControl({ target: 1, gain: 2 })], 5, one.energy))
  expect(energies[1]).toBeGreaterThan(1)
  expect(energies[0]).toBeCloseTo(energies[1], 2)
})

it('rolls back and resumes under a coupler', async () => {
  const matter = schwarz({ ...oscillator, subdomains: 3, step: 0.05 })
  const link = coupler({ geometry: sheet({ density: 0.4 }), selfField: 'corrected' })
  await checkPlugins({
    units: 'c=1',
    plugins: [matter, link, ...light()],
    measure: [matter.energy],
    until: 0.5,
    backends: ['wasm'],
  })
})

it('says why it refuses', async () => {
  const attempt = (options, ...others) =>
    compose({ units: 'c=1', plugins: [schwarz({ ...oscillator, subdomains: 2, ...options }), ...others] })
  await expect(attempt({}, complexScaling({ width: 2 }))).rejects.toThrow('kink')
  await expect(attempt({ time: 'imaginary' }, waveMask({ width: 2, rate: 1 }))).rejects.toThrow('imaginary time')
  await expect(attempt({ window: 3 }, localControl({ target: 1, gain: 1 }))).rejects.toThrow('one step ahead')
  await expect(attempt({ maxSweeps: 9, maxIterations: 9 })).rejects.toThrow('older name')
})

it('leaves drives and absorbers that name no system to any other', async () => {
  const [boxes, nodes] = [schwarz({ ...oscillator, subdomains: 4 }), schrodinger(oscillator)]
  const pulse = sineSquaredPulse({ amplitude: 0.3, angularFrequency: 2, cycles: 1 })
  const others = [nodes, drive({ pulse }), waveMask({ width: 6, rate: 1 })]
  expect(await measured([boxes, ...others], 1, boxes.energy)).toBe(await measured([boxes], 1, boxes.energy))
  expect(await measured([boxes, ...others], 1, nodes.energy)).toBe(await measured(others, 1, nodes.energy))
})
