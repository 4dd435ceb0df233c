import { atom, compose, drive, every, ionisationRate, rungeKutta, sineSquaredPulse, trapezoidPulse } from 'psilux'
import { expect, it } from 'vitest'

const infrared = sineSquaredPulse({
  wavelength: '800 nm',
  cycles: 2,
  intensity: '1e15 W/cm^2',
  envelopeOn: 'potential',
})
const line = { dimensions: 1, potential: (x) => -1 / Math.sqrt(x * x + 0.484) } as const

async function run(electron, pulse, until) {
  await using sim = await compose({ units: 'atomic', plugins: [electron, drive({ pulse })], warn: () => undefined })
  const norm = sim.record(electron.norm, every(1))
  await sim.run({ until })
  return { norm, ground: sim.measure(electron.population(0)) }
}

it.each([{}, { angle: 0.2 }])(
  'hydrogen decays at the exact rate in a static field, with the absorber %o',
  async (absorber) => {
    const pulse = trapezoidPulse({ amplitude: 0.1, durations: [20, 45, 5], ramp: 'sine-squared' })
    const { norm } = await run(atom({ maxL: 14, radius: 30, absorber }), pulse, 65)
    expect(Math.abs(ionisationRate(norm, [45, 65]) / 0.014538 - 1)).toBeLessThan(0.01)
  },
)

it('a helium ion holds its electron at 800 nm and 10¹⁵ W/cm²', async () => {
  const { norm, ground } = await run(
    atom({ nuclearCharge: 2, radius: 20, maxL: 3, elements: { size: 2.5 } }),
    infrared,
    221,
  )
  expect(Math.max(...norm.values)).toBeLessThan(1 + 1e-12)
  expect(ground).toBeCloseTo(1, 6)
})

it('a model of helium loses as much there in the velocity gauge, which spectra need, as in the length gauge', async () => {
  const explicit = { ...line, propagator: rungeKutta() }
  const plain = await run(atom({ ...explicit, radius: 40 }), infrared, 221)
  const counted = await run(
    atom({ ...explicit, radius: 55, photoelectrons: { maxEnergy: 3, points: 4 } }),
    infrared,
    221,
  )
  for (const { norm } of [plain, counted]) expect(Math.max(...norm.values)).toBeLessThan(1 + 1e-12)
  expect((1 - counted.ground) / (1 - plain.ground)).toBeCloseTo(1, 1.5)
})

it("the norm's error under implicit steps, which has either sign, is small and of order 4 at least", async () => {
  const norms = async (options) => (await run(atom({ ...line, radius: 40, ...options }), infrared, 40)).norm.values
  const reference = await norms({ propagator: rungeKutta(), step: 0.005 })
  const error = async (step?) => Math.max(...(await norms({ step })).map((norm, n) => Math.abs(norm - reference[n])))
  expect(await error()).toBeLessThan(1e-9)
  expect(Math.log2((await error(0.25)) / (await error(0.125)))).toBeGreaterThan(3.5)
})
