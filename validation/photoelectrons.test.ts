import {
  absorbingPotential,
  compose,
  drive,
  dualPropagation,
  type Extractor,
  fullMask,
  grid,
  maskMethod,
  type Plugin,
  passiveMask,
  type SchrodingerOptions,
  samplingPoint,
  schrodinger,
  sineSquaredPulse,
  spectral,
  splitOperator,
  surfaceFlux,
  trapezoidPulse,
} from 'psilux'
import { validate } from './case.ts'
import { softCore, taper } from './soft-core.ts'

const source = 'De Giovannini et al. 2012'

async function spectrumOf(
  extractor: Extractor,
  more: Plugin[],
  until: number,
  options: Partial<SchrodingerOptions> & { cells: number },
) {
  const { cells, ...rest } = options
  const electron = schrodinger({
    grid: grid({ cells, spacing: 0.4 }),
    walls: 'periodic',
    kinetic: spectral(),
    potential: ({ x }) => softCore(x),
    propagator: splitOperator(),
    step: 0.1,
    ...rest,
  })
  await using sim = await compose({
    units: 'atomic',
    backend: 'wasm',
    plugins: [electron, extractor, ...more],
    warn: () => {},
  })
  await sim.run({ until })
  return sim.measure(extractor.spectrum)
}

validate({ source: 'Volkov 1935', name: 'a free packet keeps its momenta through a pulse' }, async (check) => {
  const pulse = sineSquaredPulse({ angularFrequency: 0.3, duration: 60, vectorPotential: 0.3, phase: 9 })
  const range = { maxEnergy: 4.5, points: 601 }
  const cases = [
    ['mask from 20 to 60', maskMethod({ ...range, radius: 20, width: 40, interval: 0.05 }), 320, 1e-4],
    ['mask from 20 to 30', maskMethod({ ...range, radius: 20, width: 10, interval: 0.05 }), 160, 2e-3],
    ['full mask from 20 to 30', fullMask({ ...range, radius: 20, width: 10, interval: 0.05, padding: 6.4 }), 320, 1e-6],
    ['surface flux at 30', surfaceFlux({ ...range, radius: 30 }), 320, 1e-3],
  ] as const
  for (const [name, extractor, cells, below] of cases) {
    const absorber = name.startsWith('surface') ? [absorbingPotential({ width: 30, strength: 1.5 })] : []
    const spectrum = await spectrumOf(extractor, [drive({ pulse }), ...absorber], 150, {
      cells,
      potential: undefined,
      initial: {
        wavefunction: ({ x }) => [Math.cos, Math.sin].map((part) => Math.exp(-(x ** 2) / 36) * part(1.5 * x)) as never,
      },
      propagator: splitOperator({ order: 4 }),
      step: 0.05,
    })
    const { axes, values } = spectrum.byMomentum()
    const errors = axes[0].coordinates.map((k, n) =>
      Math.abs(values[n] / Math.sqrt(18 / Math.PI) - Math.exp(-18 * (k - 1.5) ** 2)),
    )
    check(`${name}: worst error, over the peak`, Math.max(...errors), 'exact', { below })
  }
})

validate(
  {
    source,
    name: 'above-threshold ionisation of soft-core hydrogen',
    erratum: "The paper's narrow masks, acting at every step, give the slowest lines 0.5 to 5 times their yield.",
  },
  async (check) => {
    const omega = 0.0856
    const period = (2 * Math.PI) / omega
    const light = drive({
      pulse: trapezoidPulse({ angularFrequency: omega, cycles: [2, 10, 2], vectorPotential: -31.7 / 137.036 }),
    })
    const range = { maxEnergy: 0.6 }
    const tapered = { potential: ({ x }: { x: number }) => softCore(x) * taper(x, 60, 80) }
    const absorber = absorbingPotential({ width: 100, profile: 'transmission-free' })
    const passive = [
      [0.0857, 4.01e-4],
      [0.1701, 3.75e-5],
      [0.2549, 2.6e-6],
    ]
    const flux = [
      [0.0831, 3.87e-4],
      [0.1687, 3.62e-5],
      [0.254, 2.88e-6],
    ]
    const cases = [
      [
        'passive',
        () => spectrumOf(passiveMask({ ...range, radius: 60, width: 20 }), [light], 18 * period, { cells: 4096 }),
        passive,
        0.03,
      ],
      [
        'mask',
        () =>
          spectrumOf(maskMethod({ ...range, radius: 80, width: 80, interval: 1 }), [light], 18 * period, {
            cells: 800,
          }),
        [
          [0.0827, 4.28e-4],
          [0.1677, 3.73e-5],
          [0.2538, 2.31e-6],
        ],
        0.03,
      ],
      [
        'full mask',
        () =>
          spectrumOf(fullMask({ ...range, radius: 60, width: 20, interval: 0.5, padding: 16 }), [light], 18 * period, {
            cells: 400,
          }),
        [
          [0.0831, 3.88e-4],
          [0.1687, 3.65e-5],
          [0.254, 2.9e-6],
        ],
        0.03,
      ],
      [
        'surface flux',
        () =>
          spectrumOf(surfaceFlux({ ...range, radius: 80, averageFrom: 16 * period }), [light, absorber], 18 * period, {
            cells: 960,
            ...tapered,
          }),
        flux,
        0.03,
      ],
      [
        'sampling point',
        () => spectrumOf(samplingPoint({ ...range, radius: 500 }), [light, absorber], 40 * period, { cells: 3072 }),
        passive,
        0.3,
      ],
      [
        'dual propagation',
        () =>
          spectrumOf(
            dualPropagation({ ...range, radius: 60, width: 20, padding: 16, interval: 0.3 }),
            [light],
            18 * period,
            { cells: 400, ...tapered },
          ),
        flux,
        0.03,
      ],
    ] as const
    for (const [name, run, lines, relative] of cases) {
      const spectrum = await run()
      for (const [n, [centre, electrons]] of lines.entries()) {
        const nominal = (7 + n) * omega - 0.5 - 0.0133
        const band = { from: nominal - omega / 2, to: nominal + omega / 2 }
        check(`${name}: yield of ${7 + n} photons`, spectrum.yield(band), 'computed', {
          reference: electrons,
          relative,
        })
        const tolerance = relative > 0.03 ? { absolute: 0.005 } : { relative }
        check(`${name}: their energy`, spectrum.meanEnergy(band), 'computed', { reference: centre, ...tolerance })
      }
    }
  },
)

validate(
  { source, name: 'soft-core hydrogen in a pulse of two cycles', erratum: 'Its A₀ means 3.1e14 W/cm², not 2.5e14.' },
  async (check) => {
    const light = drive({
      pulse: sineSquaredPulse({ angularFrequency: 0.057, cycles: 2, vectorPotential: 225.8 / 137.036 }),
    })
    const range = { maxEnergy: 12 }
    const cases = [
      ['passive', passiveMask({ ...range, radius: 50, width: 1 }), 3500, 0.1996, 2.34e-3],
      ['mask', maskMethod({ ...range, radius: 40, width: 160, interval: 1 }), 1000, 0.2003, 2.37e-3],
      ['full mask', fullMask({ ...range, radius: 40, width: 20, padding: 20 }), 300, 0.1999, 2.33e-3],
    ] as const
    for (const [name, extractor, cells, slow, fast] of cases) {
      const spectrum = await spectrumOf(extractor, [light], (8 * Math.PI) / 0.057, { cells })
      check(`${name}: yield above 0.5`, spectrum.yield({ from: 0.5 }), 'computed', { reference: slow, relative: 0.03 })
      check(`${name}: yield above 2`, spectrum.yield({ from: 2 }), 'computed', { reference: fast, relative: 0.03 })
    }
  },
)
