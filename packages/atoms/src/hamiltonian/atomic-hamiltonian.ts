/**
 * H = Σ (p²/2 + V + A·p) + repulsion in the velocity gauge, for u = rψ in partial waves (Zielinski, Majety and Scrinzi
 * 2016). A²/2 is a phase, and left out. Between neighbouring waves, of which l is the higher,
 *
 *     A·p = −i ⟨to|A·n|from⟩ (∂ ∓ l/r),   with the upper sign on the way up.
 *
 * The current is −Σ⟨p + A⟩, of the electrons within the radius.
 */
import { type Hamiltonian, type Interval, type Lacks, orbitalsOf, type SpectralBounds } from '@psilux/core'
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
import { type Run, span } from '../angular/channels.ts'
import type { Light } from '../light.ts'
import type { Block } from '../radial/element-basis.ts'
import { Damping } from './damping.ts'
import type { RadialTerms } from './radial-terms.ts'
import type { Repulsion } from './repulsion.ts'
import { CHANNEL, constants, FIRST, rangeOf, type Space, type Term, type UniformVector, type Use } from './space.ts'
import { sumOf, surfaceFlux } from './surface-flux.ts'

/** What acts on an atom from outside. */
export interface Surroundings {
  readonly light: Light
  /** A bound on the A that the Hamiltonian holds. */
  readonly peak: number
  /** W of the absorbers that have been added, on each node. */
  readonly absorption?: readonly number[]
}

const pinned = (table: Expr, column: number): Expr => (table instanceof View ? table.pin(0, column) : table)

/** The product of an element's matrix with a state, on the element's nodes. */
function elementProduct(space: Space, first: number, matrix: Block['kinetic']): (psi: ComplexView) => Complex {
  const box = { lo: [0, first], hi: [matrix.length, first + matrix.length] }
  const { re, im } = constants(space.engine, box, (k, node) => matrix[node - first][k], [0, 1, null])
  return (psi) =>
    sumOf(
      matrix.map((_, k) =>
        psi.map((part) => part.pin(FIRST, first + k)).times(new Complex(pinned(re, k), pinned(im, k))),
      ),
    )
}

/** ⟨to|C_1q|from⟩ (∂ ∓ l/r)ψ on the channels of a run, given ψ and its derivative. */
function gradient(space: Space, radial: RadialTerms, run: Run): (psi: ComplexView, slope: ComplexView) => Complex {
  const { channels, basis } = space
  const angular = (channel: number): number => run.values[channel - run.first]
  const onSlope = (space.table(rangeOf(run), [0, 1], (a) => [angular(a), 0]).re as View).pin(FIRST, 0)
  const onValue = space.table(rangeOf(run), [0, basis.size], (a, node) => {
    const [to, from] = [channels[a].l1, channels[a + run.offset].l1]
    const l = Math.max(to, from)
    return complex.scaled(radial.inverseRadius(l, node), (from - to) * l * angular(a))
  })
  return (psi, slope) =>
    slope.shift(CHANNEL, run.offset).times(onSlope).plus(psi.shift(CHANNEL, run.offset).times(onValue))
}

const MINUS_I = new Complex(0, -1)

/** Its bounds are those of the eigenvalues, which the rows of the surface flux leave alone. */
export class AtomicHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions
  readonly weight = 1
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  private readonly terms: readonly Term[]
  private readonly potential: UniformVector
  private readonly damping: Damping | undefined
  private readonly gradients: readonly { readonly run: Run; readonly of: ReturnType<typeof gradient> }[]
  private readonly derivatives: readonly { readonly rows: readonly [number, number]; of(psi: ComplexView): Complex }[]
  private time = 0
  private readonly held = (direction: number, atom: number): number =>
    this.surroundings?.light.inStep(direction, this.time, atom) ?? 0

  /** Without surroundings it is the bare atom's. */
  constructor(
    private readonly space: Space,
    radial: RadialTerms,
    repulsion: Repulsion,
    private readonly surroundings?: Surroundings,
  ) {
    const { basis, channels, model } = space
    const { light, peak = 0, absorption = [] } = surroundings ?? {}
    const isOn = light?.isOn ?? false
    this.box = this.storage = space.box
    this.layout = space.layout
    this.potential = space.vector()
    this.damping = Damping.isNeeded(peak) ? new Damping(space) : undefined
    const nodes = [0, basis.size] as const
    const rowsOf = ({ first, kinetic }: Block): readonly [number, number] => [first, first + kinetic.length]
    this.gradients = (isOn ? space.runs : []).map((run) => ({ run, of: gradient(space, radial, run) }))
    this.derivatives = (isOn ? basis.blocks : []).map((block) => ({
      rows: rowsOf(block),
      of: elementProduct(space, block.first, block.derivative),
    }))
    const diagonal = space.table([0, channels.length], nodes, (a, node) =>
      complex.minus(radial.diagonal(channels[a].l1, node), [0, absorption[node] ?? 0]),
    )
    this.terms = [
      (psi, on) => [
        kernel(on.part({ first: nodes }), [
          ...on.share.set(psi.times(diagonal)),
          ...(isOn ? on.spare.set(new Complex(0)) : []),
        ]),
      ],
      ...basis.blocks.map((block, n): Term => {
        const kinetic = elementProduct(space, block.first, block.kinetic)
        return (psi, on) => [
          kernel(on.part({ first: rowsOf(block) }), [
            ...on.share.add(kinetic(psi)),
            ...(isOn ? on.spare.add(this.derivatives[n].of(psi)) : []),
          ]),
        ]
      }),
      (psi, on) =>
        this.gradients.map(({ run, of }) =>
          kernel(
            on.part({ channels: rangeOf(run), first: nodes }),
            on.share.add(of(psi, on.spare).times(this.potential.component(run.q).times(MINUS_I))),
          ),
        ),
      (psi, on) => this.damping?.apply(psi, on) ?? [],
      surfaceFlux(space, isOn ? this.potential.component : undefined),
      repulsion.apply,
    ]
    const single = radial.bounds(model, peak)
    const deepest = Math.max(0, ...absorption) + (this.damping?.strength(peak) ?? 0)
    const whole = ({ lower, upper }: Interval, below: number, above: number): Interval => ({
      lower: model.scales.energy * (model.electrons * lower - below),
      upper: model.scales.energy * (model.electrons * upper + above),
    })
    this.spectrum = {
      ...whole(single, repulsion.largest, repulsion.largest),
      imaginary: whole(single.imaginary, model.electrons * deepest, 0),
    }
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
    const { damping, space } = this
    this.time = time
    this.potential.set(this.held)
    for (let atom = 0; damping && atom < space.atoms[1]; atom++)
      damping.set(atom, Math.hypot(this.held(0, atom), this.held(1, atom), this.held(2, atom)))
  }

  refresher(): () => void {
    return () => undefined
  }

  /** A block that is not the ensemble's, as the bare Hamiltonian may be given, is taken orbital by orbital. */
  apply(psi: ComplexView, use: Use): Kernel[] {
    const { space } = this
    const count = orbitalsOf(psi)
    const parts = count === space.atoms[1] ? [space] : span(0, count - 1).map((orbital) => space.only(orbital))
    return parts.flatMap((on) => [
      ...this.terms.flatMap((term) => term(psi, on)),
      ...on.finish((result) => use(result.times(space.model.scales.energy))),
    ])
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space, potential } = this
    const coupled = this.surroundings?.light.coupled ?? []
    if (coupled.length === 0) return []
    const { basis, spare, model } = space
    const { charge, length, time } = model.scales
    const perMomentum = (-model.electrons * charge * length * duration) / time
    const within = { first: basis.inner, second: basis.inner }
    const currents = this.gradients.flatMap(({ run, of }) => {
      const flux = psi.conjugate().times(of(psi, spare)).times(MINUS_I)
      const statements = coupled.flatMap(({ direction, dipoleChange }) => {
        const [re, im] = space.axisComponent(direction, run.q)
        return re === 0 && im === 0 ? [] : [dipoleChange.add(flux.times(new Complex(re, im)).re.times(perMomentum))]
      })
      return statements.length > 0 ? [kernel(space.part({ channels: rangeOf(run), ...within }), statements)] : []
    })
    return [
      kernel(space.part({ first: [0, basis.size], second: basis.inner }), spare.set(new Complex(0))),
      ...this.derivatives.map(({ rows, of }) =>
        kernel(space.part({ first: rows, second: basis.inner }), spare.add(of(psi))),
      ),
      ...currents,
      kernel(
        space.part(within),
        coupled.map(({ direction, dipoleChange }) =>
          dipoleChange.add(psi.abs2().times(potential.along(direction)).times(perMomentum)),
        ),
      ),
    ]
  }
}
