/**
 * Steps in imaginary time (Sudiarta and Geldart 2007; Strickland and Yager-Elorriaga 2010):
 *
 *     ψ ← ψ − (Δτ/ħ) B (H − E)ψ,   B = 1/(1 + Δτ(V − V_min)/ħ).
 *
 * B takes the potential implicitly, so the step is stable for Δτ < 2ħ/T_max however high V rises. E is the latest
 * estimate of the energy, so the fixed point is an eigenvector of H itself at any step.
 */
import { blockOf, type Eigenproblem, type Level, type PluginContext, refuse } from '@psilux/core'
import {
  type Complex,
  ComplexView,
  expr,
  type Kernel,
  kernel,
  type Program,
  sizeOf,
  sqrt,
  type View,
} from '@psilux/kernels'
import { noise, stationaryState } from './stationary-state.ts'

/** The sign of a state under the reflection of an axis about its middle. */
export interface Symmetry {
  readonly direction: number
  readonly sign: number
}

/** The largest stable step. */
export function relaxationLimit(
  { hamiltonian: { spectrum }, potential, diagonal }: Pick<Eigenproblem, 'hamiltonian' | 'potential' | 'diagonal'>,
  hbar: number,
): number {
  const width = spectrum.upper - spectrum.lower - (potential ? potential.upper - potential.lower : 0)
  // Under a very high wall that difference is lost to round-off.
  return (2 * hbar) / Math.max(width, diagonal ? diagonal.rest.upper - diagonal.rest.lower : 0)
}

/** One state on its way down. */
export class Relaxation {
  /** A block of one. */
  readonly psi: ComplexView
  private readonly other: ComplexView
  private readonly programs: Readonly<Record<'twoSteps' | 'normalise' | 'energy' | 'residual' | 'symmetrise', Program>>
  private readonly deflations: Program[] = []
  private readonly sums: Readonly<Record<'norm' | 'energy' | 'miss', View>>
  private readonly refresh: () => void
  private readonly random = noise(1)

  constructor(
    private readonly problem: Pick<Eigenproblem, 'hamiltonian' | 'potential' | 'grid'>,
    step: number,
    symmetries: readonly Symmetry[],
    private readonly context: Pick<PluginContext, 'engine' | 'units'>,
  ) {
    const { hamiltonian, potential } = problem
    const { engine, units } = context
    const [psi, other] = [this.block(), this.block()]
    const [norm, energy, miss] = [engine.scalar(), engine.scalar(), engine.scalar()]
    const box = blockOf(hamiltonian.box, 1)
    const rate = step / units.hbar
    const gain = potential ? expr(rate).over(potential.values.minus(potential.lower).times(rate).plus(1)) : rate
    const relax = (from: ComplexView, into: ComplexView): Kernel[] =>
      hamiltonian.apply(from, (h) => into.set(from.minus(h.minus(from.times(energy)).times(gain))))
    this.psi = psi
    this.other = other
    this.sums = { norm, energy, miss }
    this.refresh = hamiltonian.refresher(psi)
    const { weight } = hamiltonian
    this.programs = {
      twoSteps: engine.program([...relax(psi, other), ...relax(other, psi)]),
      normalise: engine.program([
        kernel(box, [norm.sum(psi.abs2().times(weight))]),
        kernel(box, psi.set(psi.times(expr(1).over(sqrt(norm))))),
      ]),
      energy: engine.program(
        hamiltonian.apply(psi, (h) => [...other.set(h), energy.sum(psi.conjugate().times(h).re.times(weight))]),
      ),
      residual: engine.program([kernel(box, [miss.sum(other.minus(psi.times(energy)).abs2().times(weight))])]),
      symmetrise: engine.program(
        symmetries.flatMap((symmetry) => [
          kernel(box, other.set(psi.plus(this.mirror(psi, symmetry)).times(0.5))),
          kernel(box, psi.set(other)),
        ]),
      ),
    }
    for (const symmetry of symmetries) this.requireSymmetric(symmetry)
  }

  /** A new block of one, of zeros. */
  block(): ComplexView {
    const { storage, layout } = this.problem.hamiltonian
    return this.context.engine.complexArray(blockOf(storage, 1), layout)
  }

  /** Adds noise of about this norm to the state. */
  shake(size: number): void {
    const { box, weight, lacks } = this.problem.hamiltonian
    const scale = size * Math.sqrt(12 / (weight * sizeOf(box)))
    for (const part of lacks.real ? [this.psi.re, this.psi.im] : [this.psi.re])
      part.fill((index) => part.at(index) + scale * this.random(), blockOf(box, 1))
  }

  /** Takes twice this many steps. */
  relax(pairs: number): void {
    this.programs.twoSteps.run(pairs)
  }

  /** Imposes the symmetries, removes the levels taken so far, normalises, and measures. */
  settle(): { readonly energy: number; readonly residual: number } {
    const { programs, sums } = this
    programs.symmetrise.run()
    for (const deflation of this.deflations) deflation.run()
    programs.normalise.run()
    this.refresh()
    programs.energy.run()
    programs.residual.run()
    return { energy: sums.energy.data[0], residual: Math.sqrt(sums.miss.data[0]) }
  }

  /** Hands the state out, keeps later ones orthogonal to it, and starts again from nothing. */
  take(): Level['state'] {
    const { psi } = this
    const { hamiltonian } = this.problem
    const { engine } = this.context
    const copy = this.block()
    copyInto(copy, psi)
    const state = stationaryState([copy.re.slice(0, 0), copy.im.slice(0, 0)], hamiltonian, engine)
    const box = blockOf(hamiltonian.box, 1)
    const overlap = new ComplexView(engine.scalar(), engine.scalar())
    this.deflations.push(
      engine.program([
        kernel(box, overlap.sum(state.conjugate().times(psi).times(hamiltonian.weight))),
        kernel(box, psi.set(psi.minus(state.times(overlap)))),
      ]),
    )
    for (const part of [psi.re, psi.im]) part.fill(() => 0, part.held())
    return state
  }

  private mirror(psi: ComplexView, { direction, sign }: Symmetry): Complex {
    const { lo, hi } = this.problem.hamiltonian.box
    const [axis, ends] = [2 + direction, lo[1 + direction] + hi[1 + direction] - 1]
    const reflect = (part: View): View => {
      const { offset, strides } = part.layout
      return part.with({
        offset: offset + ends * strides[axis],
        strides: strides.with(axis, -strides[axis]),
        box: blockOf({ lo, hi }, 1),
      })
    }
    return psi.map(reflect).times(sign)
  }

  /** H must keep noise of a symmetry in that symmetry. */
  private requireSymmetric(symmetry: Symmetry): void {
    const { psi, other, sums } = this
    const { hamiltonian, grid } = this.problem
    const { engine } = this.context
    this.shake(1)
    this.settle()
    const wrong = other.minus(this.mirror(other, symmetry)).abs2()
    engine.program([kernel(blockOf(hamiltonian.box, 1), [sums.miss.sum(wrong), sums.norm.sum(other.abs2())])]).run()
    for (const part of [psi.re, psi.im]) part.fill(() => 0, part.held())
    if (sums.miss.data[0] < 1e-20 * sums.norm.data[0]) return
    refuse(
      `The Hamiltonian is not symmetric about the middle of the grid along ${grid.axis(symmetry.direction)?.name}.`,
      'Centre the grid on the potential, or leave that parity out.',
    )
  }
}

/** Copies a block into another of the same layout. */
export function copyInto(target: ComplexView, source: ComplexView): void {
  for (const part of ['re', 'im'] as const) target[part].assign(source[part])
}
