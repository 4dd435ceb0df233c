import {
  compose,
  coupler,
  cpml,
  dipole,
  every,
  fieldMask,
  fitRingDown,
  flux,
  gaussianPulse,
  grid,
  nLevel,
  planeWave,
  point,
  potentials,
  riemannSilberstein,
  schrodinger,
  sheet,
  symplecticCoupler,
  yee,
} from 'psilux'
import { chargedSystem, definePlugin } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const natural = (plugins) => compose({ units: 'c=1', plugins })
const oscillator = (options) =>
  schrodinger({
    grid: grid({ z: [-5, 5], spacing: 0.25 }),
    potential: ({ z }) => (z * z) / 2,
    initial: { wavefunction: ({ z }) => Math.exp(-((z - 0.3) ** 2) / 2) },
    ...options,
  })
const line = grid({ x: [-6, 6], spacing: 0.25 })
const settings = { geometry: sheet({ density: 0.5, width: 0.5 }), selfField: 'frozen-background' }
const gap = (a, b) => Math.hypot(...a.map((value, n) => value - b[n]))

async function trace(link, step, { matterStep = step, solver = yee, more = [] } = {}) {
  const [light, electron] = [solver({ grid: line, step }), oscillator({ step: matterStep })]
  await using sim = await natural([light, electron, link, ...more])
  const series = [electron.position('z'), light.probe('Ez', { x: 1 }), light.probe('By', { x: 1 })].map((what) =>
    sim.record(what, every(0.4)),
  )
  await sim.run({ until: 2.4 })
  return series.flatMap(({ values }) => values)
}

describe.each(['explicit', 'implicit'])('with the %s field step', (fieldStep) => {
  it.each(fieldStep === 'explicit' ? [2, 6] : [4])(
    'order %d is observed, with a source in the field',
    async (order) => {
      const more = [dipole({ along: 'z', at: { x: -1 }, moment: (t) => 0.01 * t ** 4 })]
      const traces = []
      for (const step of order > 4 ? [0.05, 0.025, 0.0125] : [0.02, 0.01, 0.005])
        traces.push(await trace(symplecticCoupler({ ...settings, order, fieldStep }), step, { more }))
      expect(Math.abs(Math.log2(gap(traces[0], traces[1]) / gap(traces[1], traces[2])) - order)).toBeLessThan(0.25)
    },
  )

  it.each(fieldStep === 'explicit' ? [4] : [1 / 4])(
    "it agrees with the predictor–corrector when the matter's step is %d of the field's",
    async (ratio) => {
      const solver = (options) => potentials({ ...options, gauge: 'temporal' })
      const options = { matterStep: 0.01 * ratio, solver }
      const reference = await trace(coupler(settings), 0.01, options)
      expect(gap(await trace(symplecticCoupler({ ...settings, fieldStep }), 0.01, options), reference)).toBeLessThan(
        1e-3,
      )
    },
  )

  it('a two-level atom in a cavity keeps the energy', async () => {
    const light = yee({ grid: line, step: 0.05 })
    const atom = nLevel({
      energies: [0, 1],
      dipoles: {
        z: [
          [0, 0.5],
          [0.5, 0],
        ],
      },
      initial: { populations: [0.3, 0.7] },
      step: 0.05,
    })
    const link = symplecticCoupler({
      geometry: point({ density: 1, width: 0.5 }),
      selfField: 'frozen-background',
      fieldStep,
      order: 4,
    })
    await using sim = await natural([light, atom, link])
    const [field, matter] = [light.energy, atom.energy].map((what) => sim.record(what, every(1)).values)
    await sim.run({ until: 50 })
    expect(Math.max(...field)).toBeGreaterThan(0.3)
    expect(Math.max(...field.map((energy, n) => Math.abs(energy + matter[n] - 0.7)))).toBeLessThan(1e-5)
  })
})

it('the explicit step of second order radiates into absorbing layers at the exact rate', async () => {
  const electron = oscillator({ grid: grid({ z: [-6, 6], spacing: 0.05 }), step: 0.02 })
  const link = symplecticCoupler({ geometry: sheet({ density: 0.2 }), selfField: 'frozen-background' })
  await using sim = await natural([potentials({ grid: grid({ x: [-3, 3], spacing: 0.05 }) }), electron, link, cpml()])
  const position = sim.record(electron.position('z'), every(0.2))
  await sim.run({ until: 20 })
  expect(fitRingDown(position).decayRate / 0.1).toBeCloseTo(1, 2)
})

it('plane waves, dispersive media, masks and monitors act as they do under the predictor–corrector', async () => {
  const lorentz = { inside: ({ x }) => x > 1.5 && x < 2.5, epsilon: 2, lorentz: { strength: 0.5, resonance: 3 } }
  for (const [options, media] of [
    [{ order: 4 }, [lorentz]],
    [{ fieldStep: 'implicit' }, []],
  ]) {
    const spectra = []
    for (const link of [coupler(settings), symplecticCoupler({ ...settings, ...options })]) {
      const wave = planeWave({
        direction: 'x',
        pulse: gaussianPulse({ width: 0.8, along: 'z' }),
        within: { x: [-3, 3] },
      })
      const back = flux({ through: { x: -3.5 }, frequencies: [0.1, 0.16, 0.2] })
      const light = yee({ grid: line, media, step: 0.02 })
      await using sim = await natural([light, oscillator({ step: 0.02 }), link, wave, back, fieldMask({ layers: 6 })])
      await sim.run({ until: 16 })
      spectra.push(sim.measure(back.spectrum))
    }
    expect(gap(...spectra) / Math.hypot(...spectra[0])).toBeLessThan(1e-3)
  }
})

it("the implicit step is stable far beyond the lattice's limit", async () => {
  const [light, electron] = [yee({ grid: grid({ x: [-6, 6], spacing: 0.01 }), step: 0.1 }), oscillator({ step: 0.1 })]
  await using sim = await natural([light, electron, symplecticCoupler({ ...settings, fieldStep: 'implicit' })])
  const before = sim.measure(electron.energy)
  await sim.run({ until: 10 })
  expect(sim.measure(light.energy) / (0.5 * (before - sim.measure(electron.energy)))).toBeCloseTo(1, 2)
})

it.each([
  [/not a canonical map.*Use coupler\(\)/, { light: riemannSilberstein({ grid: line }) }],
  [/backwards, in which an absorbing layer/, { order: 4, more: [cpml()] }],
  [/no matched layers/, { fieldStep: 'implicit', more: [cpml()] }],
  [/no scalar potential/, { fieldStep: 'implicit', light: potentials({ grid: line }) }],
  [
    /one plain medium/,
    { fieldStep: 'implicit', light: yee({ grid: line, media: [{ inside: ({ x }) => x > 3, epsilon: 2 }] }) },
  ],
  [/Leave "integrator" out/, { light: yee({ grid: line, integrator: 'fourth-order' }) }],
  [/unstable: the limit is 0.196/, { order: 4, light: yee({ grid: line, step: 0.24 }) }],
])(
  'refuses with %s',
  async (message, { light = yee({ grid: line }), electron = oscillator(), more = [], ...options }) => {
    await expect(natural([light, electron, symplecticCoupler({ ...settings, ...options }), ...more])).rejects.toThrow(
      message,
    )
  },
)

describe('matter without substeps', () => {
  const withoutSubsteps = definePlugin({
    name: 'withoutSubsteps',
    requires: { on: chargedSystem },
    options: () => ({}),
    setup(_, { on: matter }) {
      const open = matter.openPort.bind(matter)
      matter.openPort = (ensemble) => ({ ...open(ensemble), substep: undefined })
    },
  })
  async function position(order, step, ...more) {
    const electron = oscillator({ step })
    await using sim = await natural([
      yee({ grid: line, step: 0.1 }),
      electron,
      ...more,
      symplecticCoupler({ ...settings, order }),
    ])
    await sim.run({ until: 3 })
    return sim.measure(electron.position('z'))
  }

  it.each([1, 2])('takes its own steps within the kick at order %i', async (order) => {
    expect(await position(order, 0.05, withoutSubsteps())).toBeCloseTo(await position(order, 0.05), 12)
  })

  it('is refused where it would have to step backwards, or in parts of its step', async () => {
    await expect(position(4, 0.05, withoutSubsteps())).rejects.toThrow(/steps only forwards.*order: 2/s)
    await expect(position(2, 0.2, withoutSubsteps())).rejects.toThrow(/only whole steps/)
  })
})
