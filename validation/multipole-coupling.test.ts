import {
  after,
  compose,
  coupler,
  cpml,
  dipole,
  every,
  everyStep,
  fitRingDown,
  grid,
  point,
  riemannSilberstein,
  schrodinger,
  sheet,
  stencil,
  volume,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const source = 'Jestädt 2018'

async function kickedSheet(selfField) {
  const light = riemannSilberstein({ grid: grid({ x: [-60, 60], spacing: 2 }), step: 0.0125 })
  const electron = schrodinger({
    grid: grid({ z: [-8, 8], spacing: 0.25 }),
    kinetic: stencil({ order: 8 }),
    potential: ({ z }) => (0.5 * z) ** 2 / 2,
    initial: { wavefunction: ({ z }) => [Math.cos, Math.sin].map((part) => part(0.1 * z) * Math.exp(-(z * z) / 4)) },
    step: 0.05,
  })
  const link = coupler({ geometry: sheet({ density: 0.436199, width: 3 }), level: 'electric-dipole', selfField })
  await using sim = await compose({ units: 'atomic', plugins: [light, electron, link, cpml({ layers: 10 })] })
  const position = sim.record(electron.position('z'), after(20, everyStep(4)))
  await sim.run({ until: 150 })
  return { ...fitRingDown(position), norm: sim.measure(electron.norm) }
}

validate(
  {
    source,
    name: 'a Gaussian sheet on the Riemann–Silberstein lattice',
    erratum: 'A current on one node would radiate 38% too much, into checkerboard waves. It is always spread.',
  },
  async (check) => {
    const { angularFrequency, decayRate, norm } = await kickedSheet('corrected')
    check('frequency (a.u.)', angularFrequency, 'exact', { reference: 0.500024, absolute: 1e-4 })
    check('energy decay rate (a.u.)', decayRate, 'exact', { reference: 0.020007, relative: 0.003 })
    check('error of the norm', Math.abs(norm - 1), 'exact', { below: 1e-10 })
    check('decay rate under forward coupling', Math.abs((await kickedSheet('none')).decayRate), 'exact', {
      below: 1e-7,
    })
  },
)

// Two electrons with ω₀ = 1 where c = 4 atomic units. Where c = 1, that is a mass of 16 and 2π charges; a bohr is ¼.
const bohr = 0.25
const count = 2 * Math.PI
const [centre, averaged] = [
  [0.957034, 0.017273],
  [0.969868, 0.017966],
]
const fourthOrderYee = (options) => yee({ ...options, order: 4 })

for (const [name, solver, geometry, [frequency, rate]] of [
  ['felt at its centre', fourthOrderYee, point({ count, width: bohr / 2 }), centre],
  ['felt over its density', riemannSilberstein, point({ count, width: bohr / Math.SQRT2 }), averaged],
  ['at minimal coupling', fourthOrderYee, volume({ count }), averaged],
]) {
  const erratum =
    'The transverse field of a finite box holds part of the near field. The moved charge’s Coulomb field is subtracted instead.'
  validate({ source, erratum, name: `a radiating dipole in 3D, ${name}` }, async (check) => {
    const range = [-4 * bohr, 4 * bohr]
    const isPoint = geometry.name === 'point'
    const light = solver({ grid: grid({ cells: [32, 32, 32], spacing: bohr / 2 }), step: isPoint ? 0.05 : 0.025 })
    const electron = schrodinger({
      grid: isPoint ? grid({ z: range, cells: 32 }) : grid({ x: range, y: range, z: range, cells: 16 }),
      kinetic: stencil({ order: 8 }),
      mass: 16,
      potential: ({ x, y, z }) => 8 * (x * x + y * y + z * z),
      initial: {
        wavefunction: ({ x, y, z }) =>
          [Math.cos, Math.sin].map((part) => part(0.2 * z) * Math.exp(-8 * (x * x + y * y + z * z))),
      },
      step: 0.05,
    })
    const link = coupler({ geometry, selfField: 'corrected', tolerance: 1e-4 })
    await using sim = await compose({ units: 'c=1', plugins: [light, electron, link, cpml({ layers: 8 })] })
    const position = sim.record(electron.position('z'), after(5, everyStep(2)))
    await sim.run({ until: isPoint ? 50 : 25 })
    const { angularFrequency, decayRate } = fitRingDown(position)
    check('frequency (a.u.)', angularFrequency, 'exact', { reference: frequency, relative: 0.001 })
    check('energy decay rate (a.u.)', decayRate, 'exact', { reference: rate, relative: 0.02 })
  })
}

/** The vector potential of a pulse along x that is polarised along z, and its first two derivatives in time. */
const pulse = (t) => {
  const [u, peak] = [t - 8, 0.3 * Math.exp(-((t - 8) ** 2) / 2)]
  return [peak, -u * peak, (u * u - 1) * peak]
}

/** ⟨x⟩ and ⟨z⟩ in a harmonic well under A_z = A + a x G and A_x = b z G, with G = ∂A/∂x. Newton's law is exact there. */
function newton(a, b, mass, times) {
  const rates = (t, [x, z, vx, vz]) => {
    const [, rise, bend] = pulse(t)
    const [ex, ez, by] = [b * z * bend, -rise + a * x * bend, (a - b) * rise]
    return [vx, vz, -x - (ex - vz * by) / mass, -z - (ez + vx * by) / mass]
  }
  const h = 1e-3
  let [state, steps] = [[0, 0, 0, 0], 0]
  return times.map((time) => {
    for (; steps < Math.round(time / h); steps++) {
      const middle = rates(steps * h, state).map((rate, n) => state[n] + (h / 2) * rate)
      state = rates((steps + 0.5) * h, middle).map((rate, n) => state[n] + h * rate)
    }
    return state
  })
}

for (const [level, a, b, tolerance] of [
  ['electric-dipole', 0, 0, 0.003],
  ['magnetic-dipole', 0.5, -0.5, 0.003],
  ['electric-quadrupole', 1, 0, 0.003],
  ['minimal', 1, 0, 0.02],
]) {
  validate(
    { source: 'Multipole forces (exact)', name: `a pulse pushes a heavy oscillator, ${level}` },
    async (check) => {
      const mass = 100
      const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.02 }), step: 0.01 })
      const electron = schrodinger({
        grid: grid({ x: [-0.6, 0.6], z: [-0.6, 0.6], spacing: 0.04 }),
        kinetic: stencil({ order: 8 }),
        mass,
        potential: ({ x, z }) => (mass * (x * x + z * z)) / 2,
        initial: { wavefunction: ({ x, z }) => Math.exp((-mass * (x * x + z * z)) / 2) },
        step: 0.02,
      })
      const source = dipole({ along: 'z', at: { x: -2 }, moment: (t) => 2 * pulse(t + 2)[0] })
      const link = coupler({ geometry: volume({ density: 1 }), level, selfField: 'none' })
      await using sim = await compose({ units: 'c=1', plugins: [light, electron, link, source, cpml({ layers: 20 })] })
      const [along, across] = ['x', 'z'].map((axis) => sim.record(electron.position(axis), every(0.2)))
      await sim.run({ until: 14 })
      const largest = (values) => Math.max(...values.map(Math.abs))
      const [exact, whole] = [newton(a, b, mass, along.times), newton(1, 0, mass, along.times)]
      for (const [n, { values }] of [along, across].entries()) {
        const error = largest(values.map((value, k) => value - exact[k][n])) / largest(whole.map((state) => state[n]))
        check(`largest error of ⟨${'xz'[n]}⟩, relative to its swing`, error, 'exact', { below: tolerance })
      }
    },
  )
}
