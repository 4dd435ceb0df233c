import {
  at,
  box,
  compose,
  cpml,
  current,
  customPulse,
  everyStep,
  fieldMask,
  grid,
  incidentFrame,
  type Plugin,
  type Position,
  riemannSilberstein,
} from 'psilux'
import { validate } from './case.ts'

const source = 'Jestädt 2018'
const units = 'c=1'
const bell = (t: number, peak: number = 10): number => Math.exp(-((t - peak) ** 2) / 8)
const blob = ({ x, y, z }: Position): number => Math.exp(-(x * x + y * y + z * z) / 2)
const chirps = [Math.sin, Math.cos].map((wave) => (t: number) => bell(t) * wave(2 * (t - 10)))

/** Layers of order 3 that would return 10⁻⁶ of a wave in the continuum. */
const matched = (layers: number, along?: ('+x' | '+y' | '+z')[]): Plugin =>
  cpml({ layers, along, strength: Math.log(1e6) / (0.8 * layers) })

/** One octant round the current ẑ exp(−r²/2) s(t): free up to 6, and absorbing up to 10. */
async function gaussianCurrent(value: (t: number) => number, spacing: number, kind: 'matched' | 'mask' = 'matched') {
  const light = riemannSilberstein({
    grid: grid({ x: [0, 10], y: [0, 10], z: [0, 10], spacing }),
    walls: { x: ['magnetic', 'electric'], y: ['magnetic', 'electric'] },
    step: spacing / 2,
  })
  const [layers, along] = [4 / spacing, ['+x', '+y', '+z'] as ('+x' | '+y' | '+z')[]]
  const absorber = kind === 'mask' ? fieldMask({ layers, along }) : matched(layers, along)
  const pulse = customPulse({ value, end: 40 })
  const drive = current({ at: { x: [0, 6], y: [0, 6], z: [0, 6] }, along: 'z', profile: blob, pulse })
  return { light, sim: await compose({ units, plugins: [light, absorber, drive] }) }
}

validate(
  {
    source,
    name: 'A Gaussian current, at a distance of 5',
    erratum: 'As printed, the steps with a source are of first order. Here they are of fourth.',
  },
  async (check) => {
    const { light, sim } = await gaussianCurrent(bell, 0.5)
    const [e, b] = (['Ez', 'By'] as const).map((name) => sim.record(light.probe(name, { x: 5 }), at(15, 30, 40)))
    const still = sim.record(light.probe('longitudinalEz', { x: 5 }), at(30))
    const centre = sim.record(light.probe('transverseEz'), at(30))
    await sim.run({ until: 40 })
    await sim.dispose()
    const dipolar = (-2 * Math.PI) / 125
    check('E at t = 15', e.values[0], 'exact', { reference: -0.069972, relative: 3e-3 })
    check('B at t = 15', b.values[0], 'exact', { reference: 0.04484, relative: 3e-3 })
    check('Static E at t = 30', e.values[1], 'exact', { reference: dipolar, relative: 0.02 })
    check('Static E at t = 40', e.values[2], 'exact', { reference: dipolar, relative: 0.02 })
    check('Its longitudinal part', still.values[0], 'exact', { reference: dipolar, relative: 1e-3 })
    check('Transverse E at the centre, where E is −1.67', Math.abs(centre.values[0]), 'exact', { below: 1e-3 })
  },
)

validate({ source, name: 'Other courses of that current in time' }, async (check) => {
  for (const [name, value, spacing, electric, magnetic, absolute] of [
    ['A cosine, coarse', chirps[1], 0.5, -0.009061, 0.009053, 1.5e-3],
    ['A cosine', chirps[1], 0.25, -0.009061, 0.009053, 1e-4],
    ['A sine', chirps[0], 0.25, -0.071166, 0.072424, 1e-4],
    ['Two opposite bells', (t: number) => bell(t) - bell(t, 12), 0.5, 0.029525, -0.045331, 1e-4],
  ] as const) {
    const { light, sim } = await gaussianCurrent(value, spacing)
    await sim.run({ until: 15 })
    check(`${name}: E`, sim.measure(light.probe('Ez', { x: 5 })), 'exact', { reference: electric, absolute })
    check(`${name}: B`, sim.measure(light.probe('By', { x: 5 })), 'exact', { reference: magnetic, absolute })
    await sim.dispose()
  }
})

validate(
  {
    source,
    name: 'The share of the energy that absorbers leave behind',
    erratum: 'The layer’s recursion is printed with α(α − 1) for α − 1, which reflects 3 × 10⁵ times as much.',
  },
  async (check) => {
    for (const [kind, below] of [
      ['matched', 2e-5],
      ['mask', 1e-3],
    ] as const) {
      const { light, sim } = await gaussianCurrent(chirps[1], 0.5, kind)
      const { values } = sim.record(light.energy, everyStep())
      await sim.run({ until: 30 })
      check(`Eight cells in 3D, ${kind}`, sim.measure(light.energy) / Math.max(...values), 'computed', { below })
      await sim.dispose()
    }
    const light = riemannSilberstein({ grid: grid({ x: [-12, 12], spacing: 0.2 }), step: 0.1 })
    const sheet = current({ along: 'z', pulse: customPulse({ value: chirps[1], end: 40 }) })
    await using sim = await compose({ units, plugins: [light, sheet, matched(10)] })
    const { values } = sim.record(light.energy, everyStep())
    await sim.run({ until: 32 })
    check('Ten cells in 1D, matched', sim.measure(light.energy) / Math.max(...values), 'computed', { below: 1e-7 })
  },
)

validate({ source, name: 'A pulse at a sharp surface' }, async (check) => {
  for (const [epsilon, mu, criterion] of [
    [4, 1, { reference: 1 / 9, relative: 0.05 }],
    [2, 2, { below: 3e-4 }],
  ] as const) {
    const light = riemannSilberstein({
      grid: grid({ x: [-120, 120], spacing: 0.25 }),
      media: [{ inside: box({ x: [0, 200] }), epsilon, mu }],
      step: 0.125,
    })
    const value = (t: number): number => Math.cos((Math.PI * (t - 25)) / 5) * Math.exp(-((t - 25) ** 2) / 50)
    const sheet = current({ at: { x: -30 }, along: 'z', pulse: customPulse({ value, end: 50 }) })
    await using sim = await compose({ units, plugins: [light, sheet] })
    const { values } = sim.record(light.energy, at(45, 85))
    await sim.run({ until: 85 })
    const held = (x: readonly [number, number]): number =>
      sim.measure(light.slice('Ez', { x })).values.reduce((sum, field) => sum + field ** 2, 0)
    check(`Reflectance of ε = ${epsilon}, μ = ${mu}`, held([-60, 0]) / held([-120, -60]), 'exact', criterion)
    check('Change of the energy', Math.abs(values[1] / values[0] - 1), 'exact', { below: 1e-5 })
  }
})

validate(
  {
    source,
    name: 'Two pulses cross a box through its frame',
    erratum:
      'The envelopes must fall with the distance from each pulse, and the second pulse starts on the wrong side.',
  },
  async (check) => {
    const waves = [
      { x: Math.SQRT1_2, y: -Math.SQRT1_2, k: 1, width: 4 },
      { x: -2 / Math.sqrt(5), y: -1 / Math.sqrt(5), k: 0.5, width: 6 },
    ].map((wave) => ({
      ...wave,
      value: (t: number) => 0.5 * Math.cos(wave.k * (t - 36)) * Math.exp(-(((t - 36) / wave.width) ** 2) / 2),
    }))
    for (const layers of [0, 8]) {
      const light = riemannSilberstein({ grid: grid({ x: [-10, 10], y: [-10, 10], spacing: 0.25 }), step: 0.144 })
      const frames = waves.map(({ x, y, k, width, value }) =>
        incidentFrame({
          direction: { x, y },
          origin: { x: -15 * x, y: -15 * y },
          pulse: customPulse({ value, end: 72, along: 'z', band: [0, k + 3 / width] }),
        }),
      )
      await using sim = await compose({ units, plugins: [light, ...frames, ...(layers > 0 ? [matched(layers)] : [])] })
      let error = 0
      sim.observe(light.slice('Ez'), everyStep(8)).subscribe(({ time, value: { axes, values } }) => {
        const [xs, ys] = axes.map(({ coordinates }) => coordinates)
        for (const [n, field] of values.entries()) {
          const [x, y] = [xs[Math.floor(n / ys.length)], ys[n % ys.length]]
          const exact = waves.reduce((sum, wave) => sum + wave.value(time - 15 - wave.x * x - wave.y * y), 0)
          error = Math.max(error, Math.abs(field - exact))
        }
      })
      await sim.run({ until: 76 })
      check(`Largest error of E, ${layers > 0 ? 'with' : 'without'} matched layers`, error, 'exact', { below: 1e-3 })
    }
  },
)
