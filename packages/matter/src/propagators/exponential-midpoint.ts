/**
 * The exponential midpoint rule (Castro, Marques and Rubio 2004),
 *
 *     ψⁿ⁺¹ = exp(−iHⁿ⁺½Δt/ħ) ψⁿ,
 *
 * which is of second order in what drives H. The exponential is the shortest polynomial that is of sixth order round each
 * orbital's initial energy and damps the far end of the spectrum, or for a short step one of fourth order. It is applied
 * factor by factor, to one orbital after another. A step may turn the spectrum by 16 radians.
 */
import {
  blockOf,
  type ComplexNumber,
  definePart,
  type Hamiltonian,
  orbitalsOf,
  type Part,
  type Propagator,
  propagatorContract,
  roundStep,
  type SpectralBounds,
} from '@psilux/core'
import { boxOf, ComplexView, type Engine, type Kernel, type View } from '@psilux/kernels'
import { type Batches, batchesOf, complex, dampedExponential } from '@psilux/numerics'

/** The options of {@link exponentialMidpoint}. */
export interface ExponentialMidpointOptions {
  /**
   * A level that a long step turns by an angle z against the orbital's mean loses up to 2(z/dampsFrom)⁶ of its amplitude.
   * From 2 to 8. Default: 3.5.
   */
  readonly dampsFrom?: number
}

/** The angles by which a step turns the spectrum: by default, and at most. */
const ANGLES = { preferred: 15, limit: 16 } as const

/** From so many orbitals to a thread, idling through one more costs less than the barriers within a shared one. */
const UNSHARED_FROM = 5

const widthOf = ({ lower, upper, imaginary }: SpectralBounds): number =>
  Math.hypot(upper - lower, Math.min(0, imaginary?.lower ?? 0))

/** The aₖ in exp(−iEτ) ≈ Π(1 − aₖE), for a range of energies round 0. */
function factorsFor(range: SpectralBounds, duration: number, onset: number): ComplexNumber[] {
  const size = Math.abs(duration)
  const imaginary = { lower: (range.imaginary?.lower ?? 0) * size, upper: 0 }
  const factors = dampedExponential({ lower: range.lower * size, upper: range.upper * size, imaginary }, onset)
  if (factors) return factors.map(([re, im]) => [re * size, im * duration])
  const half = factorsFor(range, duration / 2, onset)
  return [...half, ...half]
}

/** Of each orbital at time 0, within the spectrum. */
function meanEnergies(hamiltonian: Hamiltonian, { batch, count, byOrbital }: Batches, engine: Engine): number[] {
  const { lower, upper } = hamiltonian.spectrum
  const [energies, norms] = [0, 1].map(() => engine.array(boxOf(count * orbitalsOf(batch))))
  const sums = hamiltonian.apply(batch, (h) => [
    byOrbital(energies).sum(batch.conjugate().times(h).re),
    byOrbital(norms).sum(batch.abs2()),
  ])
  hamiltonian.setTime(0)
  engine.program(sums).run(count)
  return Array.from(energies.data, (energy, n) => Math.min(Math.max(energy / (norms.data[n] || 1), lower), upper))
}

/** Explicit steps that take the fewest products, for a state in the lower part of its spectrum. It takes drives and absorbers. */
export const exponentialMidpoint: (options?: ExponentialMidpointOptions) => Part<Propagator> = definePart({
  name: 'exponentialMidpoint',
  fills: propagatorContract,
  options: ({ z }) => ({ dampsFrom: z.number().min(2).max(8).default(3.5) }),
  create: ({ dampsFrom }, { hbar }): Propagator => ({
    summary: 'exponential midpoint, second order',
    needs: {
      linear: 'Leave "propagator" out, or use enforcedTimeReversal().',
      uncoupled: "Couple it with level: 'electric-dipole', or use crankNicolson() or rungeKutta().",
    },
    composesTo: 2,
    steps: ({ spectrum }) => ({
      preferred: roundStep((ANGLES.preferred * hbar) / widthOf(spectrum)),
      limit: (ANGLES.limit * hbar) / widthOf(spectrum),
    }),
    build({ hamiltonian, psi, step, tally }, { engine }) {
      const { spectrum, storage, layout } = hamiltonian
      const batches = batchesOf(psi, hamiltonian)
      const { batch, count } = batches
      const origins = meanEnergies(hamiltonian, batches, engine)
      const lower = spectrum.lower - origins.reduce((a, b) => Math.max(a, b))
      const upper = spectrum.upper - origins.reduce((a, b) => Math.min(a, b))
      const factors = factorsFor({ ...spectrum, lower, upper }, step / hbar, dampsFrom)
      const table = (value: (origin: number) => ComplexNumber): ComplexView => {
        const part = (n: number): View => engine.array(boxOf(origins.length)).write(origins.map((one) => value(one)[n]))
        return new ComplexView(part(0), part(1))
      }
      // 1 − a(H − origin) = −a(H + shift), and each factor takes a share of the origin's phase.
      const stages = factors.map((a) => [
        table((origin) => complex.minus([-origin, 0], complex.inverse(a))),
        table((origin) => complex.times(a, complex.polar(-1, (-origin * step) / (hbar * factors.length)))),
      ])
      const polynomial = ({ batch, byOrbital }: Batches, other: ComplexView): Kernel[] =>
        stages.flatMap((tables, n) => {
          const [from, into] = n % 2 === 0 ? [batch, other] : [other, batch]
          const [shift, factor] = tables.map((one) => one.map(byOrbital))
          return hamiltonian.apply(from, (h) => into.set(h.plus(from.times(shift)).times(factor)), { into, factor })
        })
      // Each thread takes orbitals of its own. All threads share those that are left over, unless these are a small part.
      const lanes = count < engine.threads ? 1 : engine.threads
      const [rounds, left] = lanes > 1 ? [Math.floor(count / lanes), count % lanes] : [0, count]
      const others = Array.from({ length: lanes }, () =>
        engine.complexArray(blockOf(storage, orbitalsOf(batch)), layout),
      )
      const own = rounds > 0 ? others.map((other, lane) => polynomial(batches.some(rounds, lane, lanes), other)) : []
      const apart = engine.sideBySide(own, [psi.re, psi.im])
      const rest = (size: number, lane: number): Kernel[] =>
        lane < left ? polynomial(batches.some(size, count - left + lane, 1), others[lane]) : []
      const isShared = rounds < UNSHARED_FROM
      const last = engine.sideBySide(isShared ? [rest(left, 0)] : others.map((_, lane) => rest(1, lane)), [
        psi.re,
        psi.im,
      ])
      return {
        step(time) {
          hamiltonian.setTime(time + step / 2)
          apart.run(rounds)
          last.run(isShared ? left : 1)
          tally(factors.length)
        },
      }
    },
  }),
})
