import {
  absorbingPotential,
  compose,
  coupler,
  cpml,
  crankNicolson,
  drive,
  dualPropagation,
  fullMask,
  grid,
  localControl,
  maskMethod,
  passiveMask,
  planeWave,
  planeWaveModel,
  sampledPulse,
  samplingPoint,
  schrodinger,
  sheet,
  sineSquaredPulse,
  spectral,
  splitOperator,
  stencil,
  surfaceFlux,
  symplecticCoupler,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const range = { maxEnergy: 3, points: 61 }
const mask = { ...range, radius: 8, width: 8 }
const absorber = absorbingPotential({ width: 12, profile: 'transmission-free' })
const flash = {
  start: 2,
  angularFrequency: 1.2,
  cycles: 4,
  vectorPotential: 0.3,
  envelopeOn: 'potential',
  along: 'z',
} as const
const well = (cells, options = {}) =>
  schrodinger({
    grid: grid({ z: [-cells / 4, cells / 4], cells }),
    walls: 'periodic',
    kinetic: spectral(),
    potential: ({ z }) => -(Math.cosh(z) ** -2),
    propagator: splitOperator(),
    step: 0.04,
    ...options,
  })
const light = (pulse = flash, spacing = 6) => [
  yee({ grid: grid({ cells: 50, spacing }) }),
  planeWave({ direction: 'x', pulse: sineSquaredPulse(pulse), origin: { x: 0 } }),
  cpml(),
]
const thin = (at?) =>
  ({ geometry: sheet({ density: 1e-4, at }), selfField: 'corrected', level: 'electric-dipole' }) as const

async function run(plugins, measure, until = 50) {
  const warnings = []
  await using sim = await compose({ units: 'atomic', plugins, warn: (text) => warnings.push(text) })
  await sim.run({ until })
  return { values: measure.map((what) => sim.measure(what)), warnings: warnings.join('\n') }
}

/** The largest difference of two spectra each way, over the peak. */
function distance(one, other) {
  const energies = Array.from({ length: 20 }, (_, n) => 0.3 + n / 10)
  const [a, b] = [one, other].map((spectrum) =>
    [1, -1].flatMap((z) => [...spectrum.byEnergy({ energies, towards: { z } }).values]),
  )
  return Math.max(...a.map((value, n) => Math.abs(value - b[n]))) / Math.max(...b)
}

describe('light that comes through a solver', () => {
  const onStencil = { kinetic: stencil({ order: 4 }), propagator: crankNicolson(), walls: 'dirichlet' }
  it.each([
    ['surfaceFlux', well(96), surfaceFlux({ ...range, radius: 8 }), [absorber], coupler(thin())],
    ['maskMethod', well(96), maskMethod({ ...mask, width: 16, interval: 0.4 }), [], coupler(thin())],
    ['fullMask', well(64), fullMask({ ...mask, padding: 8 }), [], coupler(thin())],
    ['passiveMask', well(400), passiveMask(mask), [], coupler({ ...thin(), selfField: 'none' })],
    ['dualPropagation', well(64), dualPropagation({ ...mask, padding: 8 }), [], coupler(thin())],
    ['samplingPoint', well(128), samplingPoint({ ...range, radius: 16 }), [absorber], coupler(thin())],
    [
      'fullMask in the length gauge',
      well(64, { ...onStencil, gauge: 'length' }),
      fullMask({ ...mask, padding: 8 }),
      [],
      coupler(thin()),
    ],
    [
      'surfaceFlux under symplecticCoupler',
      well(96, onStencil),
      surfaceFlux({ ...range, radius: 8 }),
      [absorber],
      symplecticCoupler(thin()),
    ],
    [
      'surfaceFlux with steps shorter than the field’s',
      well(96, { ...onStencil, step: 0.01 }),
      surfaceFlux({ ...range, radius: 8 }),
      [absorber],
      symplecticCoupler(thin()),
    ],
  ])('gives %s the spectrum of a drive', async (_, electron, extractor, more, link) => {
    const driven = await run(
      [electron, extractor, ...more, drive({ pulse: sineSquaredPulse(flash) })],
      [extractor.spectrum],
    )
    const coupled = await run([electron, extractor, ...more, link, ...light()], [extractor.spectrum])
    expect(distance(coupled.values[0], driven.values[0])).toBeLessThan(0.01)
  })

  it.each([surfaceFlux({ ...range, radius: 8 }), fullMask({ ...mask, padding: 6 })])(
    'gives each atom of an ensemble its own spectrum',
    async (extractor) => {
      const places = [{ x: -174 }, { x: -60 }]
      const mirrored = (at) => [
        well(96, { initial: [at].flat().map(() => ({ level: 0 })) }),
        extractor,
        ...(extractor.name === 'surfaceFlux' ? [absorber] : []),
        yee({ grid: grid({ x: [-360, 0], spacing: 6 }) }),
        planeWave({ direction: 'x', pulse: sineSquaredPulse(flash) }),
        cpml({ along: '-x' }),
        coupler({ ...thin(at), selfField: 'none' }),
      ]
      const { values } = await run(mirrored(places), [
        extractor.orbitalSpectrum(0),
        extractor.orbitalSpectrum(1),
        extractor.spectrum,
      ])
      const alone = await run(mirrored(places[1]), [extractor.spectrum])
      expect(distance(values[1], alone.values[0])).toBeLessThan(1e-9)
      expect(values[0].yield()).toBeGreaterThan(2 * values[1].yield())
      expect(values[2].yield() / (values[0].yield() + values[1].yield())).toBeCloseTo(1, 10)
    },
  )

  it('shifts the momenta by the vector potential that it leaves behind', async () => {
    const kick = { start: 2, duration: 5, amplitude: 0.15, along: 'z' }
    const flux = surfaceFlux({ maxEnergy: 4.5, points: 301, radius: 8 })
    const driven = await run([well(96), flux, absorber, drive({ pulse: sineSquaredPulse(kick) })], [flux.spectrum])
    const coupled = await run([well(96), flux, absorber, coupler(thin()), ...light(kick)], [flux.spectrum])
    expect(distance(coupled.values[0], driven.values[0])).toBeLessThan(0.01)
  })

  it('is audited when the spectrum is taken', async () => {
    const flux = surfaceFlux({ ...range, radius: 4 })
    const slow = { ...flash, angularFrequency: 0.1, cycles: 1, vectorPotential: 2 }
    const { warnings } = await run([well(96), flux, absorber, coupler(thin()), ...light(slow)], [flux.spectrum], 45)
    expect(warnings).toMatch(/inside the quiver radius/)
    expect(warnings).toMatch(/before the pulse was over/)
  })

  it('is refused where it varies across the atom, or where no steps are taken', async () => {
    const flux = surfaceFlux({ ...range, radius: 8 })
    const minimal = coupler({ ...thin(), level: 'minimal' })
    await expect(run([well(96, onStencil), flux, minimal, ...light()], [])).rejects.toThrow(
      /varies in space.*electric-dipole/,
    )
    await expect(run([well(96), planeWaveModel(range), coupler(thin()), ...light()], [])).rejects.toThrow(
      /takes no steps/,
    )
  })
})

it('follows a feedback law as it does its recorded field', async () => {
  const electron = well(96, { potential: ({ z }) => -3 / Math.cosh(z) ** 2, initial: { populations: [0.9, 0.1] } })
  const [control, flux] = [localControl({ target: 1, gain: 0.5 }), surfaceFlux({ ...range, points: 401, radius: 8 })]
  const live = await run([electron, control, flux, absorber], [flux.spectrum, control.pulse])
  const replayed = await run(
    [electron, drive({ pulse: sampledPulse(live.values[1]) }), flux, absorber],
    [flux.spectrum],
  )
  expect(distance(live.values[0], replayed.values[0])).toBeLessThan(0.01)
})
