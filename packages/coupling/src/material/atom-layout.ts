/**
 * Where a kernel finds the atoms of a filling. Those that fill a box, one to a node, lie on it already. Those that fill much of
 * a few boxes are copied there for a batch of steps, with idle atoms between them, which costs less than gathering their field at
 * every step. All others stay in a row.
 */
import {
  type Box,
  boxOf,
  type Engine,
  gather,
  type Kernel,
  kernel,
  type Operand,
  type Statement,
  sizeOf,
  type View,
} from '@psilux/kernels'
import { type Arrangement, latticeOf, nodesOf } from '../arrangement.ts'
import { coverOf } from './cover.ts'

/** The least share of their boxes that atoms must fill to be copied there. */
const LEAST_FILLED = 0.25

/** An array without padding, laid on a box of its size. */
function onBox(array: View, box: Box): View {
  const { lo, hi } = box
  const strides = lo.map((_, axis) => sizeOf({ lo: lo.slice(axis + 1), hi: hi.slice(axis + 1) }))
  return array.with({ offset: -lo.reduce((sum, first, axis) => sum + first * strides[axis], 0), strides, box })
}

export class AtomLayout {
  /** The box round the nodes, and that of the atoms' arrays. */
  readonly nodes: Box
  readonly box: Box
  /** The parts of the nodes' box in which there are atoms. */
  readonly occupied: readonly Box[]
  /** For atoms in a row: where each one's node lies in an array on the nodes. */
  readonly positions: View | undefined
  /** For atoms that are copied: those positions, and the atom of each node. */
  private readonly copied: { readonly positions: View; readonly atoms: View } | undefined
  private readonly copies = new Map<View, View>()

  constructor(
    geometry: Arrangement,
    private readonly engine: Engine,
  ) {
    const { cells = [], places } = geometry
    this.nodes = this.box = nodesOf(cells)
    this.occupied = [this.nodes]
    if (latticeOf(geometry)) return
    const perCell = places.length / cells.length
    const atoms = engine.array(this.nodes)
    const positions = engine
      .array(boxOf(places.length))
      .fill(([atom]) => atoms.positionOf(cells[Math.floor(atom / perCell)].node))
    const cover = perCell === 1 ? coverOf(cells) : this.occupied
    if (perCell === 1 && cells.length >= LEAST_FILLED * cover.reduce((sum, box) => sum + sizeOf(box), 0)) {
      this.occupied = cover
      for (const [atom, { node }] of cells.entries()) atoms.put(node, atom)
      this.copied = { positions, atoms }
    } else {
      this.box = positions.box
      this.positions = positions
    }
  }

  /** An array with one value for each atom, as the kernel sees it. */
  readonly lay = (array: View): View => {
    if (!this.copied) return onBox(array, this.box)
    const copy = this.copies.get(array) ?? this.engine.array(this.nodes)
    this.copies.set(array, copy)
    return copy
  }

  /** The kernels that do something for all atoms. */
  kernels(statements: readonly Statement[]): Kernel[] {
    return (this.positions ? [this.box] : this.occupied).map((box) => kernel(box, statements))
  }

  /** A constant for each atom. It is 0 for idle ones. */
  constant(values: ArrayLike<number>): Operand {
    const { copied, box, engine } = this
    if (!copied)
      return Array.from(values).every((value) => value === values[0]) ? values[0] : engine.array(box).write(values)
    const array = engine.array(box)
    const [{ data }, positions] = [array, copied.positions.data]
    for (let atom = 0; atom < values.length; atom++) data[positions[atom]] = values[atom]
    return array
  }

  /** The kernels that fill the copies laid so far. */
  toKernel(): Kernel[] {
    const { copied, copies } = this
    return copied ? this.kernels([...copies].map(([array, copy]) => copy.set(gather(array, copied.atoms)))) : []
  }

  /** Those that bring all copies back. */
  fromKernel(): Kernel[] {
    const { positions } = this.copied ?? {}
    if (!positions) return []
    return [...this.copies].map(([array, copy]) =>
      kernel(positions.box, [onBox(array, positions.box).set(gather(copy, positions))]),
    )
  }
}
