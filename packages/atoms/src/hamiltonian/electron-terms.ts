/**
 * What acts on the first electron, h = p²/2 + V and A·p, for u = rψ in partial waves (Zielinski, Majety and Scrinzi
 * 2016). A²/2 is a phase, and left out. Between neighbouring waves, of which l is the higher,
 *
 *     A·p = −i ⟨to|A·n|from⟩ (∂ ∓ l/r),   with the upper sign on the way up.
 *
 * Each term is built from constants by channel and constants by node, so that no table is as large as a state.
 */
import {
  type Box,
  Complex,
  type ComplexView,
  ifLess,
  type Kernel,
  kernel,
  matrixProduct,
  type View,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { Run } from '../angular/channels.ts'
import type { Block } from '../radial/element-basis.ts'
import type { Damping } from './damping.ts'
import type { RadialTerms } from './radial-terms.ts'
import { Resolvent } from './resolvent.ts'
import { CHANNEL, constants, FIRST, type Range, rangeOf, type Space, type Term, type UniformVector } from './space.ts'
import { SurfaceFlux } from './surface-flux.ts'

/** The A that kernels see, with the damping that it calls for. */
export interface HeldField {
  readonly potential: UniformVector
  readonly damping: Damping | undefined
}

/** Which terms to take: h, measured from an `energy`, and those of the field. */
export interface Selection {
  readonly energy?: number
  readonly field?: boolean
}

/** Builds the kernel that adds the product of an element's matrix with a state to an array, over a box of its nodes. */
type ElementProduct = (psi: ComplexView, into: ComplexView, box: Box) => Kernel

/** Its kernels have one more axis, before the first coordinate, which counts the columns. */
function elementProduct(space: Space, first: number, matrix: Block['kinetic']): ElementProduct {
  const last = first + matrix.length
  const square = { lo: [first, first], hi: [last, last] }
  const entries = constants(space.engine, square, (column, row) => matrix[row - first][column - first], [0, 1, null])
  return (psi, into, { lo, hi }) => {
    const [from, to] = [
      psi.map((part) => part.arrange([0, 1, 2, null, 3])),
      into.map((part) => part.arrange([0, 1, null, 2, 3])),
    ]
    return matrixProduct({ lo: lo.toSpliced(2, 0, first), hi: hi.toSpliced(2, 0, last) }, to.add(from.times(entries)))
  }
}

const ZERO = new Complex(0)

export class ElectronTerms {
  /** For each run, ⟨to|C_1q|from⟩ and −i(∂ ∓ l/r)ψ, once the spare array holds ∂ψ. None without a field. */
  readonly momenta: readonly { readonly run: Run; readonly angular: View; radial(psi: ComplexView): Complex }[]
  private readonly elements: readonly { rows: Range; kinetic: ElementProduct; derivative?: ElementProduct }[]
  private readonly diagonal: Complex
  private readonly flux: SurfaceFlux
  private readonly fluxInField: Term | undefined

  /** `absorption` is the W of added absorbers, on each node. */
  constructor(
    private readonly space: Space,
    private readonly radial: RadialTerms,
    private readonly absorption: readonly number[],
    private readonly field?: HeldField,
  ) {
    const { basis, channels, model } = space
    const distance = space.line(FIRST, (node) => basis.positions[node]?.[0] ?? 0)
    const uncapped = space.complexLine((node) =>
      node < basis.size && !model.isLine ? complex.inverse(basis.positions[node]) : [0, 0],
    )
    /** 1/r, as the waves of some l in each channel see it. */
    const inverseRadius = (range: Range, l: (channel: number) => number): Complex => {
      if (model.isLine) return ZERO
      const closest = space.byChannel(range, (channel) => radial.closest(l(channel)))
      const capped = space.byChannel(range, (channel) => (l(channel) > 0 ? 1 / radial.closest(l(channel)) : 0))
      return new Complex(ifLess(distance, closest, capped, uncapped.re), ifLess(distance, closest, 0, uncapped.im))
    }
    const all: Range = [0, channels.length]
    const own = inverseRadius(all, (channel) => channels[channel].l1)
    const barrier = space.byChannel(all, (channel) => (channels[channel].l1 * (channels[channel].l1 + 1)) / 2)
    this.diagonal = space
      .complexLine((node) => [radial.potential[node] ?? 0, -(absorption[node] ?? 0)])
      .plus(own.times(own).times(barrier))
    this.momenta = (field ? space.runs : []).map((run) => {
      const range = rangeOf(run)
      const [to, from] = [0, run.offset].map((offset) => (channel: number) => channels[channel + offset].l1)
      const higher = (channel: number): number => Math.max(to(channel), from(channel))
      const signed = space.byChannel(range, (channel) => (from(channel) - to(channel)) * higher(channel))
      const onValue = inverseRadius(range, higher).times(signed)
      return {
        run,
        angular: space.byChannel(range, (channel) => run.values[channel - run.first]),
        radial: (psi) => {
          const { re, im } = space.spare.shift(CHANNEL, run.offset).plus(psi.shift(CHANNEL, run.offset).times(onValue))
          return new Complex(im, re.negate())
        },
      }
    })
    this.elements = basis.blocks.map(({ first, kinetic, derivative }) => ({
      rows: [first, first + kinetic.length],
      kinetic: elementProduct(space, first, kinetic),
      derivative: field && elementProduct(space, first, derivative),
    }))
    this.flux = new SurfaceFlux(space)
    this.fluxInField = field && this.flux.inField(field.potential.component)
  }

  /** Writes h − ε into the share, or without an energy leaves the share as it is, and then adds the field's terms. */
  apply(psi: ComplexView, on: Space, { energy, field: isWanted }: Selection): Kernel[] {
    const field = isWanted ? this.field : undefined
    const nodes: Range = [0, on.basis.size]
    const { share, spare } = on
    const still = energy === undefined ? undefined : this.diagonal.minus(new Complex(energy))
    return [
      kernel(on.part({ first: nodes }), [
        ...(still ? share.set(psi.times(still)) : []),
        ...(field ? spare.set(ZERO) : []),
      ]),
      ...this.elements.flatMap(({ rows, kinetic, derivative }) => [
        ...(still ? [kinetic(psi, share, on.part({ first: rows }))] : []),
        ...(field && derivative ? [derivative(psi, spare, on.part({ first: rows }))] : []),
      ]),
      ...(energy === undefined ? [] : this.flux.withoutField(psi, on, energy)),
      ...(field ? this.inField(psi, on, field) : []),
    ]
  }

  /** Writes ∂ψ into the spare array, while the second electron is within the radius. */
  differentiate(psi: ComplexView): Kernel[] {
    const { space } = this
    const { basis, spare } = space
    return [
      kernel(space.part({ first: [0, basis.size], second: basis.inner }), spare.set(ZERO)),
      ...this.elements.flatMap(
        ({ rows, derivative }) => derivative?.(psi, spare, space.part({ first: rows, second: basis.inner })) ?? [],
      ),
    ]
  }

  /** Overwrites a state r with the x of (1 + iτ(h − ε))x = r. */
  solve(psi: ComplexView, tau: number, energy: number): Kernel[] {
    const resolvent = new Resolvent(this.space, tau, (l, node) => {
      const value = complex.minus(this.radial.diagonal(l, node), [energy, this.absorption[node] ?? 0])
      return complex.plus([1, 0], complex.times([0, tau], value))
    })
    return [...resolvent.solve(psi), ...this.flux.solve(psi, tau, energy)]
  }

  private inField(psi: ComplexView, on: Space, { potential, damping }: HeldField): Kernel[] {
    return [
      ...this.momenta.map(({ run, angular, radial }) =>
        kernel(
          on.part({ channels: rangeOf(run), first: [0, on.basis.size] }),
          on.share.add(radial(psi).times(potential.component(run.q).times(angular))),
        ),
      ),
      ...(damping?.apply(psi, on) ?? []),
      ...(this.fluxInField?.(psi, on) ?? []),
    ]
  }
}
