import {
  compose,
  coupler,
  cpml,
  drive,
  eachAtom,
  grid,
  planeWave,
  schrodinger,
  sheet,
  sineSquaredPulse,
  spectral,
  splitOperator,
  symplecticCoupler,
  yee,
} from 'psilux'
import { expect, it } from 'vitest'

const pulse = sineSquaredPulse({ start: 2, angularFrequency: 0.6, cycles: 3, vectorPotential: 0.3, along: 'z' })
const TIMES = [12, 16, 20, 24]
const well = (options) =>
  schrodinger({
    grid: grid({ z: [-16, 16], cells: 64 }),
    kinetic: spectral(),
    potential: ({ z }) => -(Math.cosh(z) ** -2),
    propagator: splitOperator(),
    step: 0.02,
    ...options,
  })
const lit = (join, spacing, step, at?) => [
  yee({ grid: grid({ cells: 64, spacing }), step }),
  planeWave({ direction: 'x', pulse, origin: { x: 0 } }),
  cpml(),
  join({ geometry: sheet({ density: 1e-8, at }), level: 'electric-dipole', selfField: 'corrected' }),
]

async function accelerations(electron, others, what = electron.dipoleAcceleration('z')) {
  await using sim = await compose({ units: 'atomic', plugins: [electron, ...others] })
  const values = []
  for (const until of TIMES) {
    await sim.run({ until })
    values.push(sim.measure(what))
  }
  return values
}

/** The largest difference from the same electron under a drive, over the peak. */
async function miss(values, options = {}) {
  const driven = await accelerations(well(options), [drive({ pulse })])
  return Math.max(...values.map((value, n) => Math.abs(value - driven[n]))) / Math.max(...driven.map(Math.abs))
}

it.each([
  ['coupler', 'velocity', coupler],
  ['coupler', 'length', coupler],
  ['symplecticCoupler', 'velocity', symplecticCoupler],
])('under %s in the %s gauge, the acceleration is that of a drive', async (_, gauge, join) => {
  expect(await miss(await accelerations(well({ gauge }), lit(join, 3, 0.02)))).toBeLessThan(2e-3)
})

it('it converges at second order in the exchange, when the matter takes several steps in each', async () => {
  const options = { step: 0.01 }
  const coarse = await miss(await accelerations(well(options), lit(coupler, 12, 0.08)), options)
  const fine = await miss(await accelerations(well(options), lit(coupler, 6, 0.04)), options)
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0)
})

it('each atom of an ensemble is pushed by its own field', async () => {
  const pair = well({ initial: [{ level: 0 }, { level: 0 }] })
  const each = eachAtom(pair.dipoleAcceleration('z'))
  const values = await accelerations(pair, lit(coupler, 3, 0.02, [{ x: -45 }, { x: 0 }]), each)
  expect(await miss(values.map((atoms) => atoms[1]))).toBeLessThan(2e-3)
  expect(await miss(values.map((atoms) => atoms[0]))).toBeGreaterThan(0.05)
})
