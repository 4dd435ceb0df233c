/**
 * H = Σ (p²/2 + V + A·p) + repulsion in the velocity gauge, for u = rψ in partial waves (Zielinski, Majety and Scrinzi
 * 2016). A²/2 is a phase, and left out. Between neighbouring waves, of which l is the higher,
 *
 *     A·p = −i ⟨to|A·n|from⟩ (∂ ∓ l/r),   with the upper sign on the way up.
 */
import type { Hamiltonian, Interval, Lacks, SpectralBounds } from '@psilux/core'
import {
  type ArrayOptions,
  type Box,
  Complex,
  type ComplexView,
  type Expr,
  type Kernel,
  kernel,
  View,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { Light } from '../light.ts'
import type { Block } from '../radial/element-basis.ts'
import type { RadialTerms } from './radial-terms.ts'
import { repulsionOf } from './repulsion.ts'
import { CHANNEL, constants, FIRST, rangeOf, type Space, type Use } from './space.ts'
import { sumOf, surfaceFlux } from './surface-flux.ts'

type Term = (psi: ComplexView) => Kernel[]

/** Adds an element's kinetic energy to the share and, under a field, its derivative to the spare array. */
function elementTerm(space: Space, { first, kinetic, derivative }: Block, isDriven: boolean): Term {
  const rows = [first, first + kinetic.length] as const
  const columnsOf = (matrix: Block['kinetic']): Complex[] => {
    const box = { lo: [0, rows[0]], hi: [matrix.length, rows[1]] }
    const { re, im } = constants(space.engine, box, (k, node) => matrix[node - first][k], [0, 1, null])
    return matrix.map((_, k) => new Complex(pinned(re, k), pinned(im, k)))
  }
  const products = [
    { into: space.share, columns: columnsOf(kinetic) },
    ...(isDriven ? [{ into: space.spare, columns: columnsOf(derivative) }] : []),
  ]
  return (psi) => {
    const nodes = kinetic.map((_, k) => psi.map((part) => part.pin(FIRST, first + k)))
    const statements = products.flatMap(({ into, columns }) =>
      into.add(sumOf(columns.map((column, k) => nodes[k].times(column)))),
    )
    return [kernel(space.part({ first: rows }), statements)]
  }
}

const pinned = (table: Expr, column: number): Expr => (table instanceof View ? table.pin(0, column) : table)

/** Its bounds are those of the eigenvalues, which the rows of the surface flux leave alone. */
export class AtomicHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions
  readonly weight = 1
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  private readonly terms: readonly Term[]
  private readonly potential: ReturnType<Space['vector']>

  constructor(
    private readonly space: Space,
    radial: RadialTerms,
    private readonly light: Light,
  ) {
    const { basis, channels, share, spare, model } = space
    this.box = this.storage = space.box
    this.layout = space.layout
    this.potential = space.vector()
    const { isOn } = light
    const nodes = [0, basis.size] as const
    const diagonal = space.table([0, channels.length], nodes, (a, node) => radial.diagonal(channels[a].l1, node))
    const couplings = (isOn ? space.runs : []).map((run): Term => {
      const angular = (channel: number): number => run.values[channel - run.first]
      const onSlope = space.table(rangeOf(run), [0, 1], (a) => [angular(a), 0]).re as View
      const onValue = space.table(rangeOf(run), nodes, (a, node) => {
        const [to, from] = [channels[a].l1, channels[a + run.offset].l1]
        const l = Math.max(to, from)
        return complex.scaled(radial.inverseRadius(l, node), (from - to) * l * angular(a))
      })
      const factor = this.potential.component(run.q).times(new Complex(0, -1))
      const slope = spare.shift(CHANNEL, run.offset).times(onSlope.pin(FIRST, 0))
      return (psi) => [
        kernel(
          space.part({ channels: rangeOf(run), first: nodes }),
          share.add(slope.plus(psi.shift(CHANNEL, run.offset).times(onValue)).times(factor)),
        ),
      ]
    })
    const repulsion = repulsionOf(space)
    this.terms = [
      (psi) => [
        kernel(space.part({ first: nodes }), [
          ...share.set(psi.times(diagonal)),
          ...(isOn ? spare.set(new Complex(0)) : []),
        ]),
      ],
      ...basis.blocks.map((block) => elementTerm(space, block, isOn)),
      ...couplings,
      surfaceFlux(space, isOn ? this.potential.component : undefined),
      repulsion.apply,
    ]
    const single = radial.bounds(model.maxL, model.photoelectrons?.maxMomentum ?? 0, light.peak())
    const whole = ({ lower, upper }: Interval, more = 0): Interval => ({
      lower: model.scales.energy * (model.electrons * lower - more),
      upper: model.scales.energy * (model.electrons * upper + more),
    })
    this.spectrum = { ...whole(single, repulsion.largest), imaginary: whole(single.imaginary) }
    const absorbs = 'complex scaling absorbs what leaves the atom'
    this.lacks = {
      real: absorbs,
      hermitian: absorbs,
      splittable: 'its kinetic energy is held in finite elements',
      local: 'it is held in partial waves',
      ...(isOn && { static: 'a field drives it' }),
    }
  }

  setTime(time: number): void {
    const { light } = this
    this.potential.set(light.potential(0, time), light.potential(1, time), light.potential(2, time))
  }

  /** Makes kernels see the atom without a field, until the time is next set. */
  darken(): void {
    this.potential.set(0, 0, 0)
  }

  refresher(): () => void {
    return () => undefined
  }

  apply(psi: ComplexView, use: Use): Kernel[] {
    const { space } = this
    const finish = space.finish((result) => use(result.times(space.model.scales.energy)))
    return [...this.terms.flatMap((term) => term(psi)), ...finish]
  }

  deposit(): Kernel[] {
    return []
  }
}
