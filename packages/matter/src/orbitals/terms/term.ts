import { type Axis, type Lacks, type MatterLinks, type MatterPort, refuse, type SpectralBounds } from '@psilux/core'
import {
  type Box,
  Complex,
  type ComplexView,
  type Expr,
  type Kernel,
  type Operand,
  total,
  type View,
} from '@psilux/kernels'
import { COMPONENT, type OrbitalSpace } from '../orbital-space.ts'
import { pauli, SPINOR_LACKS } from '../spin/spinors.ts'

/** The vector potential that orbitals feel, of drives in the velocity gauge, a coupler and `vectorPotential`. */
export interface EdgePotential {
  /** The axes along which there is one. */
  readonly axes: readonly Axis[]
  /** Whether it varies in space. Otherwise {@link uniform} is all of it. */
  readonly varies: boolean
  /** Whether it stays the same for all time. */
  readonly isStatic: boolean
  /** Those of the open port, into which currents are deposited. At the dipole level all of an atom's edges share one value. */
  readonly links: readonly MatterLinks[]
  /** Makes it that of a time. A Hamiltonian does so for its terms. */
  setTime(time: number): void
  /** Its uniform part along a direction. */
  uniform(direction: number): number
  /** What it leaves out of a uniform coupled field, since the state is kept in the length gauge. Classical charges feel it. */
  gaugedAway(direction: number): number
  /** The edges along an axis that join live nodes. */
  edges(axis: Axis): Box
  /** All of it on the edges along an axis, by the node at which each starts. `walk` changes the view of each array. */
  along(axis: Axis, walk?: (edges: View) => View): Expr
}

/** An operator beside the kinetic energy. It is the sum of those of its parts that it has. */
export interface TermOperator {
  /** Bounds on it that hold at all times, from which stable steps follow. */
  readonly spectrum: SpectralBounds
  /** All that a Hamiltonian with it cannot offer. Default: whatever its members put in doubt. */
  readonly lacks?: Lacks
  /** A potential energy at each node, the same for all components. */
  readonly potential?: Expr
  /** W in −iW. */
  readonly damping?: Expr
  /** The energy b in b·σ at each node, along x, y and z. For spinors. */
  readonly spinField?: readonly Operand[]
  /** An operator that joins nodes: its result at each point of a block, once some kernels have run. */
  apply?(psi: ComplexView): { readonly before: readonly Kernel[]; readonly value: Complex }
  /** For an `apply` that touches few nodes: the kernels that add its result times a factor to another block. */
  addTo?(psi: ComplexView, into: ComplexView, factor: Complex): Kernel[]
  /** The kernels that add −⟨∂H/∂A⟩ × duration to the links. A coupler refuses an `apply` without it. */
  deposit?(psi: ComplexView, duration: number): Kernel[]
  /** Builds the function that measures (i/ħ)⟨[V, x]⟩ along a direction, for an `apply` that carries a current. */
  velocity?(psi: ComplexView, direction: number): () => number
  /** Makes kernels see the operator of a time. */
  setTime?(time: number): void
  /** For a mean field: builds the function that makes kernels see the operator of the state in `psi`. */
  refresher?(psi: ComplexView): () => void
  /**
   * Builds the function that measures its share of the energy, in named parts, as of the last refresh. Default: its
   * expectation value, as the part `external`. That would count a mean field twice, so a mean field must have it.
   */
  energies?(psi: ComplexView): () => Readonly<Record<string, number>>
}

/** The Hamiltonian for which a term builds its operator. */
export interface TermContext {
  /**
   * That of the `levels` is static and linear. Steps have another than measurements, so that measuring cannot disturb
   * them: two operators must not write the same array.
   */
  readonly purpose: 'levels' | 'steps' | 'measurements'
  /** For the levels, an eigensolver may ask on coarser grids too. */
  readonly space: OrbitalSpace
  /** What acts on the kinetic energy, and must act on any operator that joins nodes. */
  readonly vectorPotential: EdgePotential
  /** The particle's mass. */
  readonly mass: number
  /** Its charge, with its sign. */
  readonly charge: number
  /** The largest kinetic energy on the grid: a scale for bounds. */
  readonly largestKineticEnergy: number
}

/** Physics beyond one particle in a potential, such as a mean field, non-local cores or spin–orbit coupling. */
export interface HamiltonianTerm {
  /** Whether it follows all orbitals together. They are then one atom, and an ensemble copies the whole system. */
  readonly isMeanField?: boolean
  /** Builds its part of one Hamiltonian, if it has any. */
  operator?(context: TermContext): TermOperator | undefined
  /** Changes the initial orbitals. */
  start?(psi: ComplexView, space: OrbitalSpace): void
  /** Adds to the port as that is opened, perhaps for an ensemble of so many atoms. */
  extendPort?(port: MatterPort, space: OrbitalSpace, atoms?: number): MatterPort
}

/** An operator as a Hamiltonian sums it. */
export interface Term extends Omit<TermOperator, 'spinField'> {
  readonly lacks: Lacks
  /** A real symmetric matrix between electronic levels: `values[k, j, x, y, z]` times `factor`. */
  readonly matrix?: { readonly values: View; readonly factor: Operand }
}

const JOINS = 'a term joins its nodes'

function doubtsOf({ damping, spinField, apply, setTime, refresher }: TermOperator): Lacks {
  return {
    ...(apply && { real: JOINS, splittable: JOINS, local: JOINS }),
    ...(damping && { real: 'a term damps it', hermitian: 'a term damps it' }),
    ...(spinField && SPINOR_LACKS),
    ...(setTime && { static: 'a term changes in time' }),
    ...(refresher && { linear: 'a term follows the state' }),
  }
}

/** Fills in what an operator lacks, and turns its spin field into a part of `apply`. Its methods keep their `this`. */
export function completed(operator: TermOperator, { space, vectorPotential }: TermContext): Term {
  const { spectrum, potential, damping, spinField, lacks = doubtsOf(operator) } = operator
  if (operator.refresher && !operator.energies)
    refuse('A term follows the state, but does not count its energy.', 'Give its operator "energies".', 'misuse')
  if (spinField && space.components !== 2)
    refuse('A term acts on spin, but the orbitals have none.', 'Give them spin: {}.')
  const ensemble = vectorPotential.links.some(({ box }) => box.lo.length > space.nodes.lo.length)
  if (operator.refresher && ensemble)
    refuse(
      'A mean field follows all orbitals, so they cannot be atoms in different places.',
      'Give its term isMeanField: true.',
      'unsupported',
    )
  if (operator.apply && !operator.deposit && vectorPotential.links.length > 0)
    refuse(
      'A term joins nodes, but does not say along which edges its current flows.',
      'Give its operator "deposit".',
      'unsupported',
    )
  if (operator.apply && ensemble && !vectorPotential.varies && vectorPotential.axes.length > 0)
    refuse(
      'A term that joins nodes is built for one uniform vector potential, and each atom of an ensemble has its own.',
      "Give one initial state, which every place then gets, or gauge: 'length'.",
      'unsupported',
    )
  const joining = operator.apply?.bind(operator)
  const withSpin: Term['apply'] = (psi) => {
    const { before, value } = joining?.(psi) ?? { before: [], value: new Complex(0) }
    return { before, value: value.plus(pauli(space, spinField ?? [], psi)) }
  }
  return {
    spectrum,
    lacks: { ...(spinField && SPINOR_LACKS), ...lacks },
    potential,
    damping,
    apply: spinField ? withSpin : joining,
    addTo: spinField ? undefined : operator.addTo?.bind(operator),
    deposit: operator.deposit?.bind(operator),
    velocity: operator.velocity?.bind(operator),
    setTime: operator.setTime?.bind(operator),
    refresher: operator.refresher?.bind(operator),
    energies: operator.energies?.bind(operator),
  }
}

/** The sum of some terms, applied to a block. */
export function applyTerms(
  terms: readonly Term[],
  { components }: OrbitalSpace,
  psi: ComplexView,
): ReturnType<NonNullable<Term['apply']>> {
  const sum = (part: 'potential' | 'damping'): Expr => total(terms.flatMap((term) => term[part] ?? []))
  const actions = terms.flatMap((term) => term.apply?.(psi) ?? [])
  let value = actions.reduce(
    (all, action) => all.plus(action.value),
    psi.times(new Complex(sum('potential'), sum('damping').negate())),
  )
  const matrices = terms.flatMap(({ matrix }) => matrix ?? [])
  for (let k = 0; k < components && matrices.length > 0; k++) {
    const column = total(matrices.map(({ values, factor }) => values.slice(0, k).times(factor)))
    value = value.plus(psi.map((part) => part.pin(COMPONENT, k)).times(column))
  }
  return { before: actions.flatMap(({ before }) => before), value }
}
