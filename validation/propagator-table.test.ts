// Every propagator with every kinetic operator and absorber: it shows its order, or is refused with the reason.
import {
  absorbingPotential,
  chebyshev,
  complexScaling,
  compose,
  crankNicolson,
  enforcedTimeReversal,
  exponentialMidpoint,
  grid,
  leapfrog,
  parallelTransport,
  partitionedRungeKutta,
  rungeKutta,
  schrodinger,
  semiGlobal,
  spectral,
  splitOperator,
  stencil,
  waveMask,
  wavePml,
} from 'psilux'
import { expect } from 'vitest'
import { validate } from './case.ts'

const [WIDTH, DURATION, EXACT] = [2.5, 3, Infinity]

const KINETICS = [
  ...[2, 4, 6, 8].map((order) => ({ name: `stencil ${order}`, kinetic: stencil({ order }) })),
  { name: 'spectral', kinetic: spectral() },
]

/** A mask tends to the absorbing potential of the same profile, against which it is held. */
const damping = () => [absorbingPotential({ width: WIDTH, strength: 2 })]
const ABSORBERS = {
  'no absorber': { plugins: () => [] },
  mask: { plugins: () => [waveMask({ width: WIDTH, rate: 2, profile: 'quadratic' })], limit: damping },
  'absorbing potential': { plugins: damping, reason: 'an absorbing potential' },
  PML: { plugins: () => [wavePml({ width: WIDTH })], reason: 'a perfectly matched layer', stretches: true },
  'complex scaling': { plugins: () => [complexScaling({ width: WIDTH })], reason: 'complex scaling', stretches: true },
}

const hermitian = ['absorbing potential', 'PML', 'complex scaling']
const stretches = ['PML', 'complex scaling']

/** `angle` is how far the coarser step turns the spectrum. `lowers` names the absorbers that leave second order. */
const PROPAGATORS = [
  { make: leapfrog, options: { order: 2 }, order: 2, angle: 0.2, refuses: hermitian },
  { make: leapfrog, options: { order: 4 }, order: 4, angle: 0.5, refuses: hermitian },
  { make: leapfrog, options: { order: 6 }, order: 6, angle: 0.5, refuses: hermitian },
  { make: leapfrog, options: { order: 8 }, order: 8, angle: 0.6, refuses: hermitian },
  { make: leapfrog, options: { order: 10 }, order: 10, angle: 0.7, refuses: hermitian },
  { make: partitionedRungeKutta, options: { stages: 3 }, order: 3, angle: 0.05, refuses: hermitian },
  { make: partitionedRungeKutta, options: { stages: 5 }, order: 4, angle: 0.5, refuses: hermitian },
  { make: rungeKutta, options: { order: 3 }, order: 3, angle: 0.2 },
  { make: rungeKutta, options: { order: 4 }, order: 4, angle: 0.5 },
  { make: splitOperator, options: { order: 2 }, order: 2, angle: 1, refuses: stretches },
  {
    make: splitOperator,
    options: { order: 4 },
    order: 4,
    angle: 0.5,
    refuses: stretches,
    lowers: ['absorbing potential'],
  },
  {
    make: splitOperator,
    options: { order: 6 },
    order: 6,
    angle: 1,
    refuses: stretches,
    lowers: ['absorbing potential'],
  },
  { make: crankNicolson, options: { order: 2 }, order: 2, angle: 0.2 },
  { make: crankNicolson, options: { order: 4 }, order: 4, angle: 0.3, refuses: hermitian },
  { make: crankNicolson, options: { order: 6 }, order: 6, angle: 0.5, refuses: hermitian },
  // Under a static Hamiltonian only the error of their Taylor series is left.
  { make: enforcedTimeReversal, options: {}, order: 4, angle: 0.5 },
  { make: exponentialMidpoint, options: {}, order: 4, angle: 0.5 },
  { make: chebyshev, options: {}, order: EXACT, angle: 20, refuses: hermitian },
  { make: semiGlobal, options: { basis: 'arnoldi' }, order: EXACT, angle: 6 },
  { make: semiGlobal, options: { basis: 'chebyshev' }, order: EXACT, angle: 6, refuses: hermitian },
  { make: parallelTransport, options: { integrator: 'runge-kutta' }, order: 4, angle: 0.3 },
  { make: parallelTransport, options: { integrator: 'implicit-midpoint' }, order: 2, angle: 0.2 },
  { make: parallelTransport, options: { integrator: 'crank-nicolson' }, order: 2, angle: 0.2 },
  {
    make: parallelTransport,
    options: { integrator: 'hamiltonian-midpoint' },
    order: 2,
    angle: 0.2,
    refuses: ['mask', ...hermitian],
  },
]

/** A spike spreads over the whole spectrum and into both layers. Returns ψ between them, and the spectrum's width. */
async function evolve(kinetic, plugins, propagator, steps) {
  const particle = schrodinger({
    grid: grid({ x: [-6, 6], cells: 24 }),
    kinetic,
    potential: ({ x }) => Math.max(0, 1 - x ** 2 / 4) ** 2,
    initial: { wavefunction: ({ x }) => Math.exp(-5 * (x - 0.6) ** 2), rough: true },
    propagator,
    step: steps && DURATION / steps,
  })
  await using sim = await compose({ units: 'atomic', plugins: [particle, ...plugins], backend: 'wasm' })
  if (!steps) return Math.sqrt(8) / sim.measure(particle.stepLimit)
  await sim.run({ until: DURATION })
  const { re, im } = sim.measure(particle.wavefunction())
  return [...re.axes[0].coordinates].flatMap((x, n) => (Math.abs(x) < 6 - WIDTH ? [[re.values[n], im.values[n]]] : []))
}

function distance(psi, exact, isPhaseFree) {
  const sum = (term) => psi.reduce((total, value, n) => total + term(value, exact[n]), 0)
  const angle = isPhaseFree
    ? Math.atan2(
        sum(([a, b], [c, d]) => b * c - a * d),
        sum(([a, b], [c, d]) => a * c + b * d),
      )
    : 0
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  return Math.sqrt(sum(([a, b], [c, d]) => (a * cos + b * sin - c) ** 2 + (b * cos - a * sin - d) ** 2))
}

const references = new Map()
async function reference(key, kinetic, plugins) {
  if (!references.has(key)) {
    const width = await evolve(kinetic, plugins(), rungeKutta())
    references.set(key, {
      width,
      exact: await evolve(kinetic, plugins(), semiGlobal({ tolerance: 1e-15 }), Math.ceil(width * DURATION)),
    })
  }
  return references.get(key)
}

for (const { make, options, order, angle, refuses = [], lowers = [] } of PROPAGATORS) {
  const settings = Object.entries(options).map(([key, value]) => `${key}: ${value}`)
  const name = `\`${make(options).name}\`${settings.map((setting) => `, ${setting}`)}, with each kinetic operator and absorber`
  validate({ source: 'Orders of convergence (exact)', name }, async (check) => {
    for (const [absorber, { plugins, limit = plugins, reason = 'a mask', stretches }] of Object.entries(ABSORBERS)) {
      const isLowered = absorber === 'mask' || lowers.includes(absorber)
      const found = []
      for (const { name: operator, kinetic } of KINETICS) {
        const isSpectral = operator === 'spectral' && stretches
        if (isSpectral || refuses.includes(absorber)) {
          const error = await evolve(kinetic, plugins(), make(options)).catch((thrown) => thrown)
          expect(error.code).toBe('unsupported')
          expect(error.problem).toContain(isSpectral ? 'makes the coordinates complex' : reason)
          expect(error.remedy).toMatch(/\(\)|integrator|basis/)
          continue
        }
        const { width, exact } = await reference(`${operator}, ${absorber}`, kinetic, limit)
        const steps = Math.ceil((width * DURATION) / (isLowered ? Math.min(angle, 0.5) : angle))
        const error = async (count) =>
          distance(await evolve(kinetic, plugins(), make(options), count), exact, make === parallelTransport)
        const coarse = await error(steps)
        found.push(order === EXACT && !isLowered ? coarse : Math.log2(coarse / (await error(2 * steps))))
      }
      if (found.length === 0) continue
      if (isLowered && order > 2) check(`${absorber}: lowest order`, Math.min(...found), 'exact', { above: 1.8 })
      else if (order === EXACT) check(`${absorber}: largest error`, Math.max(...found), 'exact', { below: 1e-12 })
      else {
        const worst = found.reduce((a, b) => (Math.abs(b - order) > Math.abs(a - order) || Number.isNaN(b) ? b : a))
        check(`${absorber}: order furthest off`, worst, 'exact', { reference: order, absolute: 0.3 })
      }
    }
  })
}
