import {
  absorbingPotential,
  type ComplexGridData,
  compose,
  crankNicolson,
  customPulse,
  drive,
  dualPropagation,
  grid,
  type Position,
  schrodinger,
  spectral,
  splitOperator,
  stencil,
} from 'psilux'
import { validate } from './case.ts'
import { softCore, taper } from './soft-core.ts'

const source = 'Bhan et al. 2021'
const plane = { walls: 'periodic', kinetic: spectral(), propagator: splitOperator() } as const
const packet =
  (centre: number, width: number, momentum: number) =>
  ({ x }: Position): [number, number] => {
    const size = Math.exp(-(((x - centre) / width) ** 2))
    return [size * Math.cos(momentum * x), size * Math.sin(momentum * x)]
  }

validate(
  {
    source,
    name: 'a packet scatters from a soft-core barrier',
    erratum: 'As printed the step is of first order, and loses 1.1% of a ground state by t = 20.',
  },
  async (check) => {
    for (const [momentum, reference] of [
      [0.5, 0.2889],
      [2, 0.8237],
    ]) {
      const electron = schrodinger({
        ...plane,
        grid: grid({ x: [-20, 20], spacing: 0.5 }),
        potential: ({ x }) => -softCore(x),
        initial: { wavefunction: packet(-10, 1, momentum), rough: true },
        step: 0.005,
      })
      const dual = dualPropagation({ padding: 12.5, absorberWidth: 50, interval: 0.1 })
      await using sim = await compose({ units: 'atomic', backend: 'wasm', plugins: [electron, dual] })
      await sim.run({ until: 40 })
      const beyond = sim.measure(dual.probability({ within: { x: [0, null] } }))
      check(`probability beyond it, at momentum ${momentum}`, beyond, 'computed', { reference, absolute: 2e-3 })
    }

    // At a spacing of 0.5 this packet has 1% of its amplitude at πħ/Δ, where the spectral operator reaches everywhere.
    const wave = async (half: number, step: number): Promise<ComplexGridData> => {
      const electron = schrodinger({
        ...plane,
        grid: grid({ x: [-half, half], spacing: 0.4 }),
        potential: ({ x }) => -softCore(x) * taper(x, 12, 16),
        initial: { wavefunction: packet(-10, 1, 2), rough: true },
        propagator: splitOperator({ order: half > 20 ? 6 : 2 }),
        step,
      })
      const dual = half > 20 ? undefined : dualPropagation({ padding: 12.5, interval: 0.1 })
      await using sim = await compose({
        units: 'atomic',
        backend: 'wasm',
        plugins: [electron, ...(dual ? [dual] : [])],
      })
      await sim.run({ until: 10 })
      return sim.measure((dual ?? electron).wavefunction())
    }
    const full = await wave(250, 0.02)
    for (const [step, below] of [
      [0.02, 2.8e-4],
      [0.01, 7.1e-5],
      [0.005, 2.3e-5],
    ]) {
      const { re, im } = await wave(20, step)
      const squares = re.values.reduce(
        (sum, value, n) => sum + (value - full.re.values[n]) ** 2 + (im.values[n] - full.im.values[n]) ** 2,
        0,
      )
      check(`distance from the wave on one large grid, at Δt = ${step}`, Math.sqrt(0.4 * squares), 'computed', {
        below,
      })
    }
  },
)

validate(
  { source, name: 'soft-core hydrogen in a strong pulse', erratum: 'Its Uₚ is 0.457, not 0.37.' },
  async (check) => {
    const electron = schrodinger({
      ...plane,
      grid: grid({ x: [-80, 80], spacing: 0.4 }),
      potential: ({ x }) => softCore(x),
      step: 0.025,
    })
    const value = (time: number): number => 0.2 * Math.sin(0.148 * (150 - time)) * Math.exp(-(((150 - time) / 50) ** 2))
    const dual = dualPropagation({ padding: 7.5, absorberWidth: 100, interval: 0.25 })
    await using sim = await compose({
      units: 'atomic',
      backend: 'wasm',
      plugins: [electron, dual, drive({ pulse: customPulse({ value, end: 300 }) })],
    })
    await sim.run({ until: 300 })
    check('survival of the ground state', sim.measure(electron.population(0)), 'computed', {
      reference: 0.0402,
      relative: 0.03,
    })
    const gone = 1 - sim.measure(dual.probability({ within: { x: [-80, 80] } }))
    check('probability that has left ±80', gone, 'computed', { reference: 0.623, relative: 0.03 })
  },
)

validate(
  { source, name: 'the transmission-free absorber, 50 wide', erratum: 'The printed +iW would amplify.' },
  async (check) => {
    // The packet holds all three wavenumbers. Each is read off before the layer, and again once it is back.
    const electron = schrodinger({
      grid: grid({ x: [-2000, 200], spacing: 0.5 }),
      kinetic: stencil({ order: 4 }),
      initial: { wavefunction: packet(0, 20, 0.2) },
      propagator: crankNicolson(),
      step: 1,
    })
    const absorber = absorbingPotential({ width: 50, along: '+x', profile: 'transmission-free' })
    await using sim = await compose({ units: 'atomic', backend: 'wasm', plugins: [electron, absorber] })
    const power = ({ re, im }: ComplexGridData, k: number): number => {
      const sum = (part: (cos: number, sin: number, n: number) => number): number =>
        re.axes[0].coordinates.reduce(
          (all, x, n) => all + taper(Math.max(x, 0), 30, 150) * part(Math.cos(k * x), Math.sin(k * x), n),
          0,
        )
      return (
        sum((cos, sin, n) => re.values[n] * cos + im.values[n] * sin) ** 2 +
        sum((cos, sin, n) => im.values[n] * cos - re.values[n] * sin) ** 2
      )
    }
    const before = sim.measure(electron.wavefunction())
    await sim.run({ until: 6000 })
    const after = sim.measure(electron.wavefunction())
    for (const [k, exact] of [
      [0.1, 2.3e-2],
      [0.2, 5.6e-5],
      [0.3, 7.7e-7],
    ]) {
      const ratio = power(after, -k) / power(before, k) / exact
      check(`log₂ of the reflection over the continuum's, at k = ${k}`, Math.log2(ratio), 'computed', {
        reference: 0,
        absolute: 1,
      })
    }
  },
)
