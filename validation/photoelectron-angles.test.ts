import {
  absorbingPotential,
  circularDichroism,
  compose,
  drive,
  dualPropagation,
  type Extractor,
  fullMask,
  grid,
  kohnSham,
  maskMethod,
  orientationAverage,
  type Plugin,
  type Position,
  passiveMask,
  planeWaveModel,
  samplingPoint,
  schrodinger,
  sineSquaredPulse,
  spectral,
  splitOperator,
  surfaceFlux,
} from 'psilux'
import { validate } from './case.ts'

const waves = { walls: 'periodic', kinetic: spectral(), propagator: splitOperator(), step: 0.1 } as const
const well = (depth: number, { x, y, z }: Position, centre = 0): number =>
  -depth * Math.exp(-((x - centre) ** 2 + y * y + z * z) / 2)
const absorber = absorbingPotential({ width: 7, profile: 'transmission-free' })

async function ionise(
  cells: number[],
  potential: (at: Position) => number,
  extractors: Extractor[],
  more: Plugin[],
  until: number,
) {
  const electron = schrodinger({ ...waves, grid: grid({ cells, spacing: 0.7 }), potential })
  await using sim = await compose({
    units: 'atomic',
    backend: 'wasm',
    plugins: [electron, ...extractors, ...more],
    warn: () => {},
  })
  await sim.run({ until })
  const spectra = extractors.map(({ spectrum }) => sim.measure(spectrum))
  return { spectra, loss: 1 - sim.measure(electron.population(0)), level: sim.measure(electron.levels(1))[0] }
}

const pulse = (more: object) =>
  drive({ pulse: sineSquaredPulse({ angularFrequency: 1.4, cycles: 4, vectorPotential: 0.06, ...more }) })
const range = { maxEnergy: 2.5, points: 45 }
const mask = { ...range, radius: 8, width: 6 }

validate(
  { source: 'One-photon selection rule', name: 'an s state emits a p wave, by each extractor' },
  async (check) => {
    const open = [surfaceFlux({ ...range, radius: 8 }), samplingPoint({ ...range, radius: 11 })]
    const cases: [string[], number[], Extractor[], Plugin[]][] = [
      [['surface flux', 'sampling point'], [64, 64], open, [absorber]],
      [['passive'], [192, 192], [passiveMask(mask)], []],
      [['mask'], [64, 64], [maskMethod({ ...mask, width: 14 })], []],
      [['full mask'], [40, 40], [fullMask({ ...mask, padding: 6.4 })], []],
      [['dual propagation'], [40, 40], [dualPropagation({ ...mask, padding: 6.4 })], []],
      [['surface flux'], [56, 56, 56], [surfaceFlux({ maxEnergy: 2.5, points: 33, radius: 7 })], [absorber]],
      [['mask'], [48, 48, 48], [maskMethod({ maxEnergy: 2.5, points: 33, radius: 7, width: 9.5 })], []],
    ]
    for (const [names, cells, extractors, more] of cases) {
      const d = cells.length
      const { spectra, loss } = await ionise(
        cells,
        (at) => well(d === 2 ? 1.3 : 2, at),
        extractors,
        [pulse({ along: 'x' }), ...more],
        d === 2 ? 45 : 34,
      )
      for (const [n, name] of names.entries()) {
        const relative = name === 'sampling point' ? 0.1 : 0.03
        check(`${d}D, ${name}: yield over the ground state's loss`, spectra[n].yield() / loss, 'exact', {
          reference: 1,
          relative,
        })
        check(`${d}D, ${name}: anisotropy`, spectra[n].anisotropy({ about: 'x' }), 'exact', {
          reference: d - 1,
          relative: 0.01,
        })
      }
    }
  },
)

validate(
  { source: 'Bhan et al. 2021', name: 'a molecule of two unlike wells in circular light, in 2D' },
  async (check) => {
    const molecule = (at: Position): number => well(1, at, -1) + well(0.6, at, 1)
    const spectrumOf = async (ellipticity: number, extractor: Extractor, cells: number) =>
      (await ionise([cells, cells], molecule, [extractor], [pulse({ along: 'x', across: 'y', ellipticity })], 45))
        .spectra[0]
    // The first two have the same large box.
    const [small, full] = [
      await spectrumOf(1, dualPropagation({ ...mask, padding: 4.8 }), 40),
      await spectrumOf(1, passiveMask(mask), 192),
    ]
    const dual = dualPropagation({ ...mask, padding: 6.4 })
    const [plus, minus] = [await spectrumOf(1, dual, 40), await spectrumOf(-1, dual, 40)]
    const [seen, wanted] = [small, full].map((spectrum) => spectrum.byAngle().values)
    check(
      'worst angle of dual against full propagation',
      Math.max(...seen.map((value, n) => Math.abs(value / wanted[n] - 1))),
      'computed',
      { below: 0.01 },
    )
    const { values } = circularDichroism(plus, minus)
    check('largest dichroism', Math.max(...values), 'computed', { above: 0.01 })
    const uneven = values.map((value, n) => Math.abs(value + values[values.length - 1 - n]))
    check('its part that the mirror does not reverse', Math.max(...uneven), 'exact', { below: 1e-3 })

    const mean = await orientationAverage({ angles: 4, plane: ['x', 'y'] }, async ({ toMolecule }) => {
      const turned = (at: Position): number => molecule(toMolecule(at))
      return (await ionise([32, 32], turned, [planeWaveModel(range)], [pulse({ along: 'x' })], 0)).spectra[0]
    })
    check('anisotropy of the plane-wave model, over all orientations', mean.anisotropy({ about: 'x' }), 'exact', {
      reference: 1,
      absolute: 0.02,
    })
  },
)

validate(
  { source: 'De Giovannini et al. 2012', name: 'Kohn–Sham orbitals of a dot emit at ħω − E_B' },
  async (check) => {
    const dot = kohnSham({
      ...{ kinetic: spectral(), propagator: splitOperator(), step: 0.1 },
      grid: grid({ cells: [32, 32, 32], spacing: 0.75 }),
      potential: ({ x, y, z }) => -2 / Math.sqrt(1 + x * x + y * y + z * z) + well(1.5, { x, y, z }),
      electrons: 2,
    })
    const extractor = maskMethod({ maxEnergy: 3, points: 29, radius: 6.5, width: 5.5 })
    const light = pulse({ along: 'z', angularFrequency: 2, cycles: 6, vectorPotential: 0.1 })
    await using sim = await compose({
      units: 'atomic',
      backend: 'wasm',
      plugins: [dot, extractor, light],
      warn: () => {},
    })
    const [level] = sim.measure(dot.levels(1))
    await sim.run({ until: 32 })
    const spectrum = sim.measure(extractor.orbitalSpectrum(0))
    const band = { from: level + 1.3, to: level + 2.7 }
    check('energy of the line', spectrum.meanEnergy(band), 'exact', { reference: 2 + level, absolute: 0.1 })
    check('yield over the electrons that left', spectrum.yield() / (2 - sim.measure(dot.norm)), 'exact', {
      reference: 1,
      relative: 0.05,
    })
    check('anisotropy', spectrum.anisotropy(band), 'exact', { reference: 2, relative: 0.01 })
  },
)
