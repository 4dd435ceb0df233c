import {
  box,
  compose,
  coupler,
  current,
  densityMatrix,
  energyBalance,
  filling,
  gaussianPulse,
  grid,
  nLevel,
  operators,
  sphere,
  yee,
} from 'psilux'
import { expect, it } from 'vitest'

const flip = operators.pauli('x')
const levels = { energies: [0, 1], dipoles: { x: flip }, initial: { populations: [0.8, 0.2] } }
const plane = { grid: grid({ x: [0, 2], y: [0, 2], spacing: 0.2 }), step: 0.1 }
const wide = { grid: grid({ x: [0, 8], y: [0, 8], spacing: 0.2 }) }
const ball = (x, y) => sphere({ at: { x, y }, radius: 0.45 })

/** The populations by node and the field's energy, after a pulse. */
async function lit(atoms, field, geometry, selfField) {
  const light = yee({ ...plane, ...field })
  const link = coupler({ geometry: filling({ density: 0.1, ...geometry }), selfField })
  const pulse = gaussianPulse({ angularFrequency: 1, width: 1, amplitude: 0.05 })
  const source = current({ at: { x: 0.5, y: 0.6 }, along: 'x', pulse })
  await using sim = await compose({ units: 'c=1', plugins: [light, atoms, link, source] })
  await sim.run({ until: 8 })
  return {
    values: [...sim.measure(link.map(atoms.population(1))).values, sim.measure(light.energy)],
    balance: sim.measure(energyBalance),
    description: sim.describe(),
  }
}

it.each([
  ['a box', {}, { inside: box({ x: [0.7, 1.4], y: [0.3, 1.2] }) }, 'frozen-background'],
  ['all between periodic walls', { walls: 'periodic' }, {}, 'corrected'],
  ['a box on a mirror', {}, { inside: box({ x: [-1, 0.9] }) }, 'frozen-background'],
  ['a box across a periodic wall', { walls: 'periodic' }, { inside: box({ x: [0.1, 0.9] }) }, 'frozen-background'],
  [
    'a disc',
    {},
    { inside: sphere({ at: { x: 1, y: 1 }, radius: 0.7 }), shifts: (_, { x }) => 0.1 * x, perCell: 1 },
    'frozen-background',
  ],
  ['two distant bodies', wide, { inside: [ball(1.2, 1.2), ball(6, 5.5)] }, 'corrected'],
  ['bodies at periodic walls', { ...wide, walls: 'periodic' }, { inside: [ball(0.2, 1), ball(6, 5.5)] }, 'corrected'],
  ['a ring', wide, { inside: ({ x, y }) => Math.abs(Math.hypot(x - 4, y - 4) - 3.2) < 0.15 }, 'frozen-background'],
  [
    'a disc with disorder',
    { media: [{ epsilon: 2 }] },
    {
      inside: sphere({ at: { x: 1, y: 1 }, radius: 0.6 }),
      orientation: 'isotropic',
      shifts: { shape: 'gaussian', fwhm: 0.2 },
    },
    'corrected',
  ],
])('steps %s within the field, as the coupler steps state vectors', async (_, field, geometry, selfField) => {
  const mixed = await lit(densityMatrix(levels), field, geometry, selfField)
  const pure = await lit(nLevel({ ...levels, step: 0.1 }), field, geometry, selfField)
  expect(mixed.description).toContain("within the field's step")
  for (const [n, value] of pure.values.entries()) expect(mixed.values[n]).toBeCloseTo(value, 9)
  const [light] = mixed.balance.systems
  expect(Math.abs(light.residual)).toBeLessThan(
    1e-3 * Math.abs(light.entries.find(({ kind }) => kind === 'exchange').value),
  )
})

it.each([2, 7])('leaves driven atoms of %i levels to the exchange, shifts and all', async (size) => {
  const ladder = operators.annihilation(size).plusAdjoint().times(0.3)
  const driven = { matrix: ladder, amplitude: Math.cos }
  const options = { hamiltonian: operators.number(size), dipoles: { x: ladder }, driven, step: 0.1 }
  const geometry = { inside: box({ x: [0.7, 1.1], y: [0.7, 1.1] }), shifts: (_, { x }) => 0.05 * x, perCell: 1 }
  const mixed = await lit(densityMatrix(options), {}, geometry, 'frozen-background')
  const pure = await lit(nLevel(options), {}, geometry, 'frozen-background')
  expect(mixed.description).not.toContain("within the field's step")
  // The two split a shift from the drive in different ways, both of second order.
  for (const [n, value] of pure.values.entries()) expect(mixed.values[n]).toBeCloseTo(value, 3)
})
