import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  absorbingPotential,
  compose,
  coupler,
  cpml,
  everyStep,
  grid,
  harmonicSpectrum,
  planeWave,
  rungeKutta,
  runStudy,
  schrodinger,
  sheet,
  stencil,
  trapezoidPulse,
  yee,
} from 'psilux'
import harmonics from '../examples/high-harmonics.ts'
import nanoparticle from '../examples/nanoparticle-harmonics.ts'
import photoelectrons from '../examples/photoelectrons-1d.ts'
import { validate } from './case.ts'
import { softCore } from './soft-core.ts'

const source = 'Krause, Schafer and Kulander 1992; Corkum 1993'
/** (Iₚ + 3.17 Uₚ)/ω */
const classical = (omega: number, field: number): number => (0.5 + (3.17 * field ** 2) / (4 * omega ** 2)) / omega

validate({ source, name: 'odd harmonics up to Iₚ + 3.17 Uₚ' }, async (check) => {
  for (const [wavelength, intensity] of [
    [800, 1e14],
    [800, 5e13],
    [600, 1.5e14],
    [1200, 7e13],
  ]) {
    const { results } = await runStudy(harmonics, { backend: 'wasm', parameters: { wavelength, intensity } })
    const [reference, light] = [
      classical(45.5634 / wavelength, Math.sqrt(intensity / 3.50945e16)),
      `${wavelength} nm, ${intensity.toExponential()} W/cm²`,
    ]
    check(`cutoff at ${light}`, results.cutoffOrder as number, 'published', { reference, relative: 0.15 })
    check('even over odd harmonics', results.evenOverOdd as number, 'exact', { below: 0.02 })
  }

  // Twenty samples a period, to five digits.
  const rows = Array.from({ length: 281 }, (_, n) => {
    const field = 0.05 * 514.22 * Math.sin((Math.PI * n) / 280) ** 2 * Math.cos((Math.PI * n) / 10)
    return `${(((n * Math.PI) / 10 / 0.05) * 0.0241888).toFixed(5)},${field.toPrecision(5)}`
  })
  const folder = mkdtempSync(join(tmpdir(), 'psilux-pulse-'))
  try {
    writeFileSync(join(folder, 'pulse.csv'), ['time_fs,field_V_per_nm', ...rows].join('\n'))
    const { results } = await runStudy(harmonics, { backend: 'wasm', parameters: { pulse: join(folder, 'pulse.csv') } })
    check('cutoff of a pulse from a file', results.cutoffOrder as number, 'published', {
      reference: classical(0.05, 0.05),
      relative: 0.15,
    })
  } finally {
    rmSync(folder, { recursive: true })
  }
})

validate({ source, name: 'harmonics in the light that a sheet of atoms reflects' }, async (check) => {
  const [omega, field, density] = [0.057, 0.045, 0.02]
  const light = yee({ grid: grid({ z: [-400, 400], spacing: 10 }) })
  const atoms = schrodinger({
    grid: grid({ x: [-70, 70], spacing: 0.4 }),
    kinetic: stencil({ order: 4 }),
    potential: ({ x }) => softCore(x),
    propagator: rungeKutta(),
  })
  const pulse = trapezoidPulse({
    angularFrequency: omega,
    vectorPotential: field / omega,
    cycles: [2, 4, 2],
    ramp: 'sine-squared',
    along: 'x',
  })
  const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background' })
  const plugins = [
    light,
    atoms,
    link,
    cpml(),
    planeWave({ direction: 'z', pulse }),
    absorbingPotential({ width: 30, strength: 1 }),
  ]
  await using sim = await compose({ units: 'atomic', backend: 'wasm', plugins })
  const signals = [light.probe('Ex', { z: -290 }), atoms.momentum('x')].map((what) => sim.record(what, everyStep(1)))
  await sim.run({ until: (16 * Math.PI) / omega })
  const [emitted, moving] = signals.map((signal) => harmonicSpectrum(signal, { fundamental: omega, maxOrder: 45 }))
  check('cutoff in the probed field', emitted.cutoff ?? 0, 'published', {
    reference: classical(omega, field),
    relative: 0.15,
  })
  const reference = ((2 * Math.PI * density) / sim.units.c) ** 2
  check(
    'harmonics 5 to 19 of the field, over those of the velocity',
    emitted.yield(5, 19) / moving.yield(5, 19),
    'exact',
    { reference, relative: 0.03 },
  )
})

validate({ source: 'Quasi-static sphere', name: 'atoms in the near field of a Drude particle' }, async (check) => {
  const parameters = { resolution: 6, cycles: 3, distances: '4,10' }
  const { results } = await runStudy(nanoparticle, { backend: 'wasm', parameters, warn: () => {} })
  const [yields, fields, exact] = [
    results.relativeYield,
    results.fieldEnhancement,
    results.quasiStaticEnhancement,
  ] as number[][]
  for (const [n, distance] of [4, 10].entries())
    check(`field ${distance} nm from a sphere of radius 10 nm`, fields[n], 'exact', {
      reference: exact[n],
      relative: 0.06,
    })
  check('harmonic yield at 4 nm over that at 10 nm', yields[0] / yields[1], 'computed', { above: 5 })
})

validate(
  { source: 'Pöschl–Teller well', name: 'six extractors count what its only bound state loses' },
  async (check) => {
    for (const method of ['tsurff', 'mask', 'full-mask', 'passive', 'sampling-point', 'dual']) {
      const { results } = await runStudy(photoelectrons, {
        backend: 'wasm',
        parameters: { potential: 'poschl-teller', method },
      })
      check(`${method}: yield`, results.yield as number, 'exact', {
        reference: results.groundStateLoss as number,
        relative: 0.003,
      })
    }
  },
)
