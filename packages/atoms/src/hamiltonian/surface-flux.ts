/**
 * The time-dependent surface flux (Tao and Scrinzi 2012; Zielinski, Majety and Scrinzi 2016) as an equation of motion.
 * Beyond R the electron is free, so the overlaps bₗ(k) = ∫ f̄ₗ(kr) uₗ dr there with free waves obey
 *
 *     i ∂bₗ/∂t = k²bₗ/2 + (f̄ₗuₗ′ − f̄ₗ′uₗ)/2 + Σ ⟨l|A·n|l′⟩ (k bₗ′ + i f̄ₗuₗ′),
 *
 * with f and u taken at R. These rows join the Hamiltonian and never act back on the nodes, so the propagator integrates
 * the flux to its own order. With two electrons, the ion that each momentum leaves behind, and the flux out of that,
 * follow from the same rows acting on either coordinate.
 *
 * Where the potential keeps its Coulomb tail, the f are Coulomb's waves. That is exact without a field, and leaves out
 * only what the tail adds to the momentum in the term with A.
 */
import type { ComplexNumber } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Kernel, kernel, type View } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { quarterTurns } from '../angular/channels.ts'
import { coulombWaves } from '../radial/coulomb-waves.ts'
import type { Surface } from '../radial/element-basis.ts'
import { CHANNEL, FIRST, rangeOf, type Space, type Term } from './space.ts'

/** f̄ on a surface, and its outward derivative, by l and by the point of the coordinate. */
type FreeWave = (l: number, point: number) => readonly [value: ComplexNumber, slope: ComplexNumber]

/** What turns a Coulomb wave with its phase into f̄, whose overlap squared is the probability of a step in momentum. */
export const waveFactor = (l: number, phase: number, momentumStep: number): ComplexNumber =>
  complex.scaled(
    complex.times(quarterTurns(l), [Math.cos(phase), Math.sin(phase)]),
    Math.sqrt((2 * momentumStep) / Math.PI),
  )

function freeWave({ basis, momenta, momentumStep, free, model }: Space, { side }: Surface): FreeWave {
  const { radius } = basis
  if (basis.isLine) {
    return (_, point) => {
      const k = side * momenta[point - free[0]]
      const value = complex.scaled(
        [Math.cos(k * radius), -Math.sin(k * radius)],
        Math.sqrt(momentumStep / (2 * Math.PI)),
      )
      return [value, complex.times(value, [0, -k])]
    }
  }
  const waves = momenta.map((k) => coulombWaves(-model.tailCharge / k, k * radius, model.maxL))
  return (l, point) => {
    const { value, slope, phase } = waves[point - free[0]][l]
    const factor = waveFactor(l, phase, momentumStep)
    return [complex.scaled(factor, value), complex.scaled(factor, momenta[point - free[0]] * slope)]
  }
}

export const sumOf = (terms: readonly Complex[]): Complex => terms.reduce((sum, term) => sum.plus(term), new Complex(0))

const at = (state: ComplexView, point: number): ComplexView => state.map((part) => part.pin(FIRST, point))

/** These rows of the first electron's Hamiltonian. Without momenta there are none. */
export class SurfaceFlux {
  private readonly energies: View
  /** For each surface, by channel and momentum: the factors on u and on u′. */
  private readonly factors: readonly { readonly onValue: Complex; readonly onSlope: Complex }[]
  /** Scratch for u and u′ on each surface, as points of the first coordinate. */
  private readonly readings: ComplexView

  constructor(private readonly space: Space) {
    const { basis, channels, momenta, free, engine, count, box } = space
    const surfaces = momenta.length > 0 ? basis.surfaces : []
    this.energies = space.line(FIRST, (point) => this.momentum(point) ** 2 / 2)
    this.factors = surfaces.map((surface) => {
      const wave = freeWave(space, surface)
      const table = (part: 0 | 1, factor: number): Complex =>
        space.table([0, channels.length], free, (a, point) => complex.scaled(wave(channels[a].l1, point)[part], factor))
      return { onValue: table(1, -0.5), onSlope: table(0, 0.5) }
    })
    const readings = engine.complexArray(boxOf(count, channels.length, 2 * surfaces.length || 1, box.hi[2]))
    this.readings = count > 1 ? readings : readings.map((part) => part.pin(0, 0))
  }

  /** Writes the rows without a field into the share, measured from an energy. */
  withoutField(psi: ComplexView, on: Space, energy: number): Kernel[] {
    const rows = psi.times(this.energies.minus(energy)).plus(this.inflow())
    return [...this.read(psi, on), kernel(on.part({ first: on.free }), on.share.set(rows))]
  }

  /** Builds the term that adds what a field does. The share's rows must have been written. */
  inField(potential: (q: number) => Complex): Term {
    const { space, factors } = this
    if (factors.length === 0) return () => []
    const momenta = space.line(FIRST, (point) => this.momentum(point))
    const couplings = space.runs.map((run) => ({
      run,
      factor: potential(run.q).times(space.byChannel(rangeOf(run), (channel) => run.values[channel - run.first])),
    }))
    return (psi, on) =>
      couplings.map(({ run, factor }) => {
        const from = psi.shift(CHANNEL, run.offset)
        const crossing = space.basis.surfaces.map(({ node, value, side }, s) => {
          const scaled = at(from, node).times(new Complex(...complex.times(value, [0, 2 * side])))
          return scaled.times(factor).times(factors[s].onSlope)
        })
        const rows = sumOf([from.times(momenta).times(factor), ...crossing])
        return kernel(on.part({ channels: rangeOf(run), first: on.free }), on.share.add(rows))
      })
  }

  /** Solves these rows of (1 + iτ(h − ε))x = r in place, once the nodes hold x. */
  solve(psi: ComplexView, tau: number, energy: number): Kernel[] {
    const { space } = this
    const inverse = space.complexLine((point) => complex.inverse([1, tau * (this.momentum(point) ** 2 / 2 - energy)]))
    const rows = psi.plus(this.inflow(new Complex(0, -tau))).times(inverse)
    return [...this.read(psi, space), kernel(space.part({ first: space.free }), psi.set(rows))]
  }

  private momentum(point: number): number {
    return this.space.momenta[point - this.space.free[0]] ?? 0
  }

  private read(psi: ComplexView, on: Space): Kernel[] {
    return this.factors.map((_, s) => {
      const { node, value, slope } = on.basis.surfaces[s]
      const terms = [...slope].map(([near, factor]) => at(psi, near).times(new Complex(...factor)))
      return kernel(on.part({ first: [0, 1] }), [
        ...at(this.readings, 2 * s).set(at(psi, node).times(new Complex(...value))),
        ...at(this.readings, 2 * s + 1).set(sumOf(terms)),
      ])
    })
  }

  /** The flux through the surfaces, as last read, times a factor. */
  private inflow(factor = new Complex(1)): Complex {
    const reading = (row: number): Complex => at(this.readings, row).times(factor)
    return sumOf(
      this.factors.flatMap(({ onValue, onSlope }, s) => [
        reading(2 * s).times(onValue),
        reading(2 * s + 1).times(onSlope),
      ]),
    )
  }
}
