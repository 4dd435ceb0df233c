import {
  compose,
  grid,
  leapfrog,
  localFourier,
  matterWave,
  runStudy,
  schrodinger,
  spectral,
  Units,
  waveMask,
  wavePhasors,
  waveScattering,
} from 'psilux'
import { blockOf, definePlugin, matterSystem } from 'psilux/plugin'
import sphereScattering from '../examples/sphere-scattering.ts'
import { OutgoingWave } from '../packages/scattering/src/monitors/outgoing-wave.ts'
import { facesOf } from '../packages/scattering/src/monitors/surface.ts'
import { validate } from './case.ts'

const source = 'Chen'
const PERIOD = 2 * Math.PI
const DEGREES = [0, 30, 60, 90]
const empty = { mass: 0.5, walls: 'periodic', kinetic: spectral(), propagator: leapfrog(), initial: { empty: true } }

/** dσ/dΩ at `DEGREES` and the total, for k = 1. u′/u of each partial wave comes from its continued fraction. */
function partialWaves(radius, strength) {
  const logSlope = (l, square) => {
    let tail = 0
    for (let n = l + 200; n > l; n--) tail = (square * radius) / (2 * n + 1 - radius * tail)
    return l / radius - tail
  }
  let [before, y] = [Math.sin(radius) / radius, -Math.cos(radius) / radius]
  const shifts = Array.from({ length: Math.ceil(radius) + 12 }, (_, l) => {
    const [outside, inside, ySlope] = [logSlope(l, 1), logSlope(l, 1 - strength), before - ((l + 1) * y) / radius]
    const j = 1 / (radius ** 2 * (ySlope - outside * y))
    const shift = Math.atan((j * (outside - inside)) / (ySlope - inside * y))
    ;[before, y] = [y, ((2 * l + 1) * y) / radius - before]
    return shift
  })
  const differential = DEGREES.map((angle) => {
    let [last, legendre, re, im] = [0, 1, 0, 0]
    for (const [l, shift] of shifts.entries()) {
      re += (2 * l + 1) * Math.sin(shift) * Math.cos(shift) * legendre
      im += (2 * l + 1) * Math.sin(shift) ** 2 * legendre
      ;[last, legendre] = [legendre, ((2 * l + 1) * Math.cos((angle * Math.PI) / 180) * legendre - l * last) / (l + 1)]
    }
    return re * re + im * im
  })
  return {
    differential,
    total: shifts.reduce((sum, shift, l) => sum + 4 * Math.PI * (2 * l + 1) * Math.sin(shift) ** 2, 0),
  }
}

for (const [radius, strength] of [
  [Math.PI, 0.5],
  [4, -0.5],
  [2, 2],
]) {
  validate(
    { source, name: `The example sphere-scattering, radius ${radius.toPrecision(3)}, strength ${strength}` },
    async (check) => {
      const { results } = await runStudy(sphereScattering, { parameters: { radius, strength } })
      const exact = partialWaves(radius, strength)
      for (const [n, reference] of exact.differential.entries())
        check(`dσ/dΩ at ${DEGREES[n]}°`, results.differential[n], 'exact', { reference, relative: 0.02 })
      check('σ', results.total, 'exact', { reference: exact.total, relative: 0.01 })
      check('σ by the optical theorem', results.extinction, 'exact', { reference: exact.total, relative: 0.01 })
    },
  )
}

validate({ source, name: 'A sphere of radius π on 64³ nodes, spectral' }, async (check) => {
  const spacing = Math.PI / 4
  const offsets = [-0.4, -0.2, 0, 0.2, 0.4].map((share) => share * spacing)
  const mean = ([x, y, z]) =>
    offsets.flatMap((a) => offsets.flatMap((b) => offsets.filter((c) => Math.hypot(x + a, y + b, z + c) < Math.PI)))
      .length / 125
  // The mean over a cell weakens a momentum transfer q by q²Δ²/24, which at 90° is 10% of dσ/dΩ. A Laplacian undoes that.
  const potential = ({ x, y, z }) => {
    if (Math.hypot(x, y, z) > Math.PI + 2 * spacing) return 0
    const point = [x, y, z]
    const near = point.flatMap((along, d) => [-spacing, spacing].map((by) => mean(point.with(d, along + by))))
    return 0.5 * (1.25 * mean(point) - near.reduce((a, b) => a + b) / 24)
  }
  const particle = schrodinger({
    ...empty,
    grid: grid({ cells: [64, 64, 64], spacing }),
    potential,
    step: PERIOD / 160,
  })
  const range = [-6 * spacing, 6 * spacing]
  const wave = matterWave({
    direction: 'y',
    energy: 1,
    within: { x: range, y: range, z: range },
    transition: 9 * spacing,
  })
  const monitor = waveScattering()
  const mask = waveMask({ width: 12 * spacing, rate: 3, profile: 'poschl-teller' })
  await using sim = await compose({ units: 'atomic', plugins: [particle, wave, monitor, mask], warn: () => undefined })
  await sim.run({ until: 8.3 * PERIOD })
  const ways = DEGREES.map((angle) => ({ x: Math.sin((angle * Math.PI) / 180), y: Math.cos((angle * Math.PI) / 180) }))
  const [values] = sim.measure(monitor.differential(ways))
  for (const [n, reference] of [15.262, 9.229, 2.24, 0.436].entries())
    check(`dσ/dΩ at ${DEGREES[n]}°`, values[n], 'exact', { reference, relative: 0.06 })
})

validate({ source, name: 'A steady wave on an empty line' }, async (check) => {
  const spacing = Math.PI / 10
  const particle = schrodinger({
    ...empty,
    grid: grid({ x: [-144 * spacing, 144 * spacing], cells: 288 }),
    step: Math.PI / 500,
  })
  const wave = matterWave({
    direction: 'x',
    energy: 1,
    within: { x: [-51 * spacing, 51 * spacing] },
    transition: 12 * spacing,
  })
  const phasors = wavePhasors()
  const mask = waveMask({ width: 40 * spacing, rate: 2.5, profile: 'poschl-teller' })
  await using sim = await compose({ units: 'atomic', plugins: [particle, wave, phasors, mask] })
  await sim.run({ until: 30 * PERIOD })
  const { re, im } = sim.measure(phasors.amplitude())
  const worst = (size, isIn) =>
    Math.max(
      ...re.axes[0].coordinates.map((x, n) =>
        isIn(Math.abs(x) / spacing)
          ? Math.hypot(re.values[n] - size * Math.cos(x), im.values[n] - size * Math.sin(x))
          : 0,
      ),
    )
  check(
    'Error of the total field',
    worst(1, (cells) => cells < 51.5),
    'exact',
    { below: 5e-4 },
  )
  check(
    'Leak into the scattered field',
    worst(0, (cells) => cells > 62.5),
    'exact',
    { below: 5e-4 },
  )
})

validate(
  {
    source,
    name: 'The surface transform of exp(ir)/r from a cube of half-width 4π',
    erratum: 'Eq. 61 lacks 1/4π. The bounds are the errors of the midpoint rule.',
  },
  (check) => {
    for (const [cells, below] of [
      [80, 1.6e-3],
      [40, 6.6e-3],
    ]) {
      const part = grid({ cells: [cells, cells, cells], spacing: (8 * Math.PI) / cells })
      const nodes = part.resolve(new Units('atomic'))
      const readings = facesOf(nodes, nodes.points(), 3).map((face) => {
        const [xs, ys, zs] = face.coordinates
        const points = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
        const sample = (of) => {
          const [re, im] = [Math.cos, Math.sin].map((part) =>
            points.map((point) => of(part, Math.hypot(...point), point)),
          )
          return { re, im }
        }
        const spherical = (part, r) => part(r) / r
        const outward = (part, _, point) =>
          face.slope.reduce((sum, weight, n) => {
            const [ahead, behind] = [1, -1].map((way) =>
              Math.hypot(
                ...point.with(face.normal, point[face.normal] + way * face.side * (n + 1) * nodes.axes[0].spacing),
              ),
            )
            return sum + weight * (spherical(part, ahead) - spherical(part, behind))
          }, 0)
        return { face, value: sample(spherical), slope: sample(outward) }
      })
      const wave = new OutgoingWave(readings, 1)
      for (const r of [100, 2000, 10_000]) {
        const [re, im] = wave.at([0.6 * r, 0, 0.8 * r])
        check(
          `Relative error at r = ${r}, Δ = π/${cells / 8}`,
          Math.hypot(r * re - Math.cos(r), r * im - Math.sin(r)),
          'exact',
          { below },
        )
      }
    }
  },
)

validate(
  { source, name: 'The second derivative from two subdomains of 160 nodes, with halos of 15' },
  async (check) => {
    const k = 14 / 13
    const residual = definePlugin({
      name: 'residual',
      requires: { on: matterSystem },
      options: () => ({}),
      setup({ engine, prepare }, { on }) {
        const values = engine.array(blockOf(on.bare.box, 1))
        prepare(() => {
          const psi = on.state()
          engine
            .program(
              on.bare.apply(psi, (h) => [
                values.set(
                  h
                    .minus(psi.times(k * k))
                    .abs2()
                    .over(psi.abs2()),
                ),
              ]),
            )
            .run()
        })
        return values
      },
      measurables: (define) => ({
        worst: define({
          name: 'worst',
          dimension: 'energy',
          bind: (values) => () => Math.sqrt(Math.max(...values.read())),
        }),
      }),
    })()
    const particle = schrodinger({
      ...empty,
      grid: grid({ x: [0, 26 * Math.PI], cells: 260 }),
      kinetic: localFourier({ subdomains: 2, halo: 15 }),
      initial: { wavefunction: ({ x }) => [Math.cos(k * x), Math.sin(k * x)] },
    })
    await using sim = await compose({ units: 'atomic', plugins: [particle, residual] })
    check('Largest error for k = 14/13', sim.measure(residual.worst), 'exact', { below: 8e-5 })
  },
)
