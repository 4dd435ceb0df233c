import { box, compose, cpml, current, fourierField, gaussianPulse, grid, riemannSilberstein, sphere, yee } from 'psilux'
import { complex, definePart, definePlugin, fieldSystem, mediumResponseContract, sqrt } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const partOf = (response) =>
  definePart({ name: 'test', fills: mediumResponseContract, options: () => ({}), create: () => response })()

const relaxation = (strengths, time) => ({
  name: 'debye',
  state: { P: { dimension: 'electric field' } },
  equations({ direction, field, state: { P } }) {
    const rate = field.times(strengths[direction]).minus(P).over(time)
    return { rates: { P: rate }, current: rate, polarisation: P, energy: P.times(P).over(2 * strengths[direction]) }
  },
  susceptibility: (omega, direction) => complex.over([strengths[direction], 0], [1, -omega * time]),
})
const debye = (strength, time) => partOf(relaxation([strength, strength, strength], time))

const natural = (...plugins) => compose({ units: 'c=1', backend: 'wasm', plugins })
const flash = (along, at, amplitude = 1) =>
  current({ at, pulse: gaussianPulse({ frequency: 0.3, width: 1, along, amplitude, envelopeOn: 'potential' }) })

async function fieldAfter(solver, options, source, component = 'Ez') {
  const light = solver(options)
  await using sim = await natural(light, source)
  await sim.run({ until: 12 })
  return { values: [...sim.measure(light.slice(component)).values], energy: sim.measure(light.energy) }
}

function expectAlike(found, expected, tolerance) {
  const gap = Math.hypot(...found.values.map((value, n) => value - expected.values[n]))
  expect(gap / Math.hypot(...expected.values)).toBeLessThan(tolerance)
  expect(Math.abs(found.energy / expected.energy - 1)).toBeLessThan(tolerance)
}

describe.each([
  ['yee', yee],
  ['riemannSilberstein', riemannSilberstein],
])("a user's response in %s", (_, solver) => {
  const line = { grid: grid({ x: [-2, 2], spacing: 0.02 }), step: 0.01 }
  const inside = box({ x: [0.207, 1.013] })

  it('that relaxes at once is a dielectric, beside conduction and the Kerr effect', async () => {
    const [source, rest] = [flash('z', { x: -1 }, 30), { inside, conductivity: 0.3, kerr: 0.5 }]
    const run = (medium) => fieldAfter(solver, { ...line, media: [{ ...rest, ...medium }] }, source)
    const [found, expected] = [await run({ response: debye(8, 1e-9) }), await run({ epsilon: 9 })]
    expectAlike(found, expected, 0.02)
  })

  it('may differ by direction, between Bloch walls', async () => {
    const run = (medium) =>
      fieldAfter(
        solver,
        { ...line, walls: { x: { bloch: 0.4 } }, media: [{ inside, ...medium }] },
        flash('z', { x: -1 }),
      )
    expectAlike(await run({ response: partOf(relaxation([75, 20, 3], 1e-9)) }), await run({ epsilon: 4 }), 0.01)
  })

  it('is stable on the default step at any relaxation time, in a disc in single precision', async () => {
    for (const time of [1e-25, 0.05, 3]) {
      const media = [{ epsilon: 2 }, { inside: sphere({ radius: 0.13 }), response: debye(75, time) }]
      const light = solver({ grid: grid({ cells: [16, 16], spacing: 0.03 }), media, precision: 'f32' })
      await using sim = await compose({
        units: 'c=1',
        backend: 'wasm',
        warn() {},
        plugins: [light, flash({ x: 1, z: 1 }, { x: 0.15, y: 0.05 })],
      })
      await sim.run({ until: 12 })
      const before = sim.measure(light.energy)
      await sim.run({ until: 60 })
      expect(sim.measure(light.energy)).toBeLessThan(1.001 * before)
    }
  })

  it('may limit the step', async () => {
    const media = [{ response: partOf({ ...relaxation([1, 1, 1], 1), stepLimit: 0.004 }) }]
    await expect(natural(solver({ ...line, media }))).rejects.toThrow(/the limit is 0.004/)
  })
})

it('a film of a Debye medium within a cell is in series with the field across it', async () => {
  const media = (medium) => [{ inside: box({ x: [0.03, 0.08] }), ...medium }]
  const run = (medium) =>
    fieldAfter(
      yee,
      { grid: grid({ cells: [20, 20], spacing: 0.09 }), step: 0.05, media: media(medium) },
      flash('x', { x: -0.35, y: 0 }),
      'Ex',
    )
  expectAlike(await run({ response: debye(8, 1e-9) }), await run({ epsilon: 9 }), 1e-6)
})

it('riemannSilberstein makes the third harmonic of the Kerr effect, and takes a stiff conductor', async () => {
  const kerr = 4e-4
  const media = [{ inside: box({ z: [0, 5] }), kerr }]
  const spectrum = fourierField({ component: 'Ex', at: { z: 5.5 }, frequencies: [1, 3] })
  const sheet = current({ at: { z: -0.4 }, pulse: gaussianPulse({ frequency: 1, width: 2, along: 'x', amplitude: 2 }) })
  await using sim = await natural(
    riemannSilberstein({ grid: grid({ z: [-1, 6], spacing: 0.01 }), media }),
    sheet,
    spectrum,
    cpml({ layers: 20 }),
  )
  await sim.run({ until: 35 })
  const [first, third] = [0, 1].map((n) => sim.measure(spectrum.amplitude('modulus', n)).values[0])
  expect(third / first / ((3 * 2 * Math.PI * kerr * 5) / 8 / Math.sqrt(3))).toBeCloseTo(1, 1)
  const run = (conductivity) =>
    fieldAfter(
      riemannSilberstein,
      {
        grid: grid({ x: [-2, 2], spacing: 0.02 }),
        smoothing: false,
        media: [{ inside: box({ x: [1, 3] }), conductivity }],
      },
      flash('z', { x: -1 }),
    )
  expectAlike(await run(1e9), await run('perfect'), 1e-3)
})

it('a field tells the medium at a point', async () => {
  const found = []
  const probe = definePlugin({
    name: 'probe',
    requires: { field: fieldSystem },
    options: () => ({}),
    setup: (_, { field }) => found.push(...[0, 1, 1.8].map((x) => field.mediumAt([x, 0, 0])?.permittivity(2, 0))),
  })
  const media = [
    { inside: box({ x: [0.5, 1.5] }), epsilon: 2, conductivity: 1, response: debye(10, 0.5) },
    { inside: box({ x: [1.5, 2] }), conductivity: 'perfect' },
  ]
  await (await natural(yee({ grid: grid({ x: [-2, 2], spacing: 0.1 }), media }), probe())).dispose()
  expect(found).toEqual([[1, 0], [7, 5.5], undefined])
})

const staggered = { dimension: 'electric field', staggered: true }

it.each([
  [{ susceptibility: undefined }, /lacks its name or its susceptibility/],
  [{ equations: () => ({ current: 0 }) }, /no rate for "P"/],
  [{ equations: () => ({ rates: { P: 0 } }) }, /no current/],
  [{ equations: () => ({ rates: { P: 0, Q: 0 }, current: 0 }) }, /rate for "Q"/],
  [{ equations: () => ({ rates: { P: 1 }, current: 0 }) }, /not at rest/],
  [{ equations: ({ field }) => ({ rates: { P: sqrt(field) }, current: 0 }) }, /no finite derivatives/],
  [{ nonlinearity: (squared) => squared.plus(1) }, /into "epsilon"/],
  [
    {
      state: { P: staggered, Q: staggered },
      equations: ({ state: { P, Q } }) => ({ rates: { P: Q, Q: P }, current: 0 }),
    },
    /both are staggered/,
  ],
  [{ stepLimit: 0 }, /step limit of 0/],
  [{ smoothing: 'mean' }, /'layered' or 'tangential'/],
])('a faulty response is refused, case %#', async (fault, message) => {
  const media = [{ response: partOf({ ...relaxation([1, 1, 1], 1), ...fault }) }]
  await expect(natural(yee({ grid: grid({ cells: 10, spacing: 1 }), media }))).rejects.toThrow(message)
})
