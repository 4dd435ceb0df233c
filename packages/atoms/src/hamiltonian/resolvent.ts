/**
 * Solves (1 + iτ(h − ε))x = r along the first coordinate, where h is one electron's Hamiltonian without fields. Atomic
 * units.
 *
 * Elements meet only at their end nodes, the bridges. So the solution is direct, by static condensation: each element
 * solves for its own nodes with the bridges at zero, a tridiagonal system gives the bridges, and each element adds its
 * response to them. Absorption only adds to the real part of the matrix, so no pivots are needed.
 */
import type { ComplexNumber } from '@psilux/core'
import {
  type Box,
  boxOf,
  type Complex,
  type ComplexView,
  type Kernel,
  kernel,
  matrixProduct,
  type View,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { Matrix, solve } from 'ml-matrix'
import { type Progression, progressionsOf, span } from '../angular/channels.ts'
import type { Block } from '../radial/element-basis.ts'
import { CHANNEL, FIRST, type Space } from './space.ts'
import { sumOf } from './surface-flux.ts'

/** The diagonal of the matrix, apart from the kinetic energy's. */
type Diagonal = (l: number, node: number) => ComplexNumber

/** An element, with its nodes counted from its first. */
interface Element extends Block {
  readonly index: number
  readonly own: readonly number[]
  /** Its bridges, each with its number among all of them. */
  readonly ends: readonly { readonly node: number; readonly bridge: number }[]
}

function elementsOf(blocks: readonly Block[]): Element[] {
  return blocks
    .toSorted((a, b) => a.first - b.first)
    .map((block, index) => {
      const last = block.kinetic.length - 1
      const ends = [
        { node: 0, bridge: index - 1 },
        { node: last, bridge: index },
      ].filter(({ bridge }) => bridge >= 0 && bridge < blocks.length - 1)
      return { ...block, index, ends, own: span(0, last).filter((node) => ends.every((end) => end.node !== node)) }
    })
}

/** Every other element, for as long as they are alike and evenly spaced. They share no node, so one kernel takes them all. */
function groupsOf(elements: readonly Element[]): Element[][] {
  const groups: Element[][] = []
  for (const element of elements) {
    const group = groups.find((others) => {
      const last = others[others.length - 1]
      const isAlike = String(last.own) === String(element.own) && last.ends.length === element.ends.length
      const isEven = others.length === 1 || element.first - last.first === others[1].first - others[0].first
      return last.index === element.index - 2 && isAlike && isEven
    })
    if (group) group.push(element)
    else groups.push([element])
  }
  return groups
}

/**
 * Eliminates an element's own nodes. The column of an own node holds what a unit right side there gives the own nodes,
 * and what it adds to the right side of the bridges. The column of a bridge holds the element's solution for a unit value
 * there. `between` is what is left of the element's matrix among its bridges.
 */
function condense(
  { first, kinetic, own, ends }: Element,
  tau: number,
  diagonal: (node: number) => ComplexNumber,
): { columns: ComplexNumber[][]; between: ComplexNumber[][] } {
  const coupling = (j: number, k: number): ComplexNumber => complex.times([0, tau], kinetic[j][k])
  const size = own.length
  const [matrix, right] = [new Matrix(2 * size, 2 * size), new Matrix(2 * size, kinetic.length)]
  for (const [row, j] of own.entries()) {
    for (const [column, k] of own.entries()) {
      const [re, im] = j === k ? complex.plus(coupling(j, k), diagonal(first + j)) : coupling(j, k)
      matrix.set(row, column, re).set(row, size + column, -im)
      matrix.set(size + row, column, im).set(size + row, size + column, re)
    }
    right.set(row, j, 1)
    for (const { node } of ends)
      right.set(row, node, -coupling(j, node)[0]).set(size + row, node, -coupling(j, node)[1])
  }
  const solved = solve(matrix, right)
  const response = (j: number, k: number): ComplexNumber => [
    solved.get(j - own[0], k),
    solved.get(size + j - own[0], k),
  ]
  // The matrix is complex symmetric, so what an own node adds to a bridge is its response to that bridge.
  const entry = (j: number, k: number): ComplexNumber => {
    if (own.includes(j)) return response(j, k)
    return own.includes(k) ? response(k, j) : [Number(j === k), 0]
  }
  const reduced = (j: number, k: number): ComplexNumber =>
    own.reduce((sum, i) => complex.plus(sum, complex.times(coupling(j, i), response(i, k))), coupling(j, k))
  return {
    columns: kinetic.map((_, k) => kinetic.map((_, j) => entry(j, k))),
    between: ends.map((from) => ends.map((to) => reduced(from.node, to.node))),
  }
}

function put(table: ComplexView, index: readonly number[], [re, im]: ComplexNumber): void {
  table.re.put(index, re)
  table.im.put(index, im)
}

/** Parts the first coordinate into an axis of elements, `pitch` points apart, and one of the nodes within each. */
const byElement = (array: ComplexView, start: number, pitch: number, within: 0 | 1): ComplexView =>
  array.map((part) => {
    const apart = part.pin(FIRST, start).arrange([0, 1, null, null, 3])
    const stride = part.layout.strides[2]
    return apart.with({ strides: apart.layout.strides.with(2, pitch * stride).with(3, within * stride) })
  })

/** A table by l and three more indices, as the channels of a progression see it. */
const byChannel = (table: ComplexView, { channels, l, rise }: Progression): ComplexView =>
  table.map((part) => {
    const pinned = part.pin(0, l).arrange([0, 1, 2, 3, null])
    const { offset, strides } = pinned.layout
    const stride = rise * part.layout.strides[0]
    return pinned.with({ offset: offset - channels[0] * stride, strides: strides.with(0, stride) })
  })

export class Resolvent {
  private readonly elements: readonly Element[]
  /** The `columns` of {@link condense} are held by l, element, column and node. `isOwn` is 0 on the bridges. */
  private readonly groups: readonly { members: Element[]; columns: ComplexView; isOwn: View }[]
  /** By bridge and channel: the factors L and 1/D of the bridges' matrix LDLᵀ. */
  private readonly lower: ComplexView
  private readonly inversePivots: ComplexView
  /** The values on the bridges, with the axes of a state. */
  private readonly bridges: ComplexView

  constructor(
    private readonly space: Space,
    tau: number,
    diagonal: Diagonal,
  ) {
    const { engine, basis, channels, model, layout } = space
    this.elements = elementsOf(basis.blocks)
    const count = this.elements.length - 1
    const waves = span(0, model.maxL)
    const onDiagonal = waves.map((l) => this.elements.slice(1).map(({ first }): ComplexNumber => diagonal(l, first)))
    const belowDiagonal = waves.map(() => new Array<ComplexNumber>(count).fill([0, 0]))
    this.groups = groupsOf(this.elements).map((members) => {
      const { kinetic, own } = members[0]
      const columns = engine.complexArray(boxOf(waves.length, members.length, kinetic.length, kinetic.length), layout)
      for (const l of waves)
        for (const [member, element] of members.entries()) {
          const condensed = condense(element, tau, (node) => diagonal(l, node))
          for (const [k, column] of condensed.columns.entries())
            for (const [j, value] of column.entries()) put(columns, [l, member, k, j], value)
          for (const [end, { bridge }] of element.ends.entries()) {
            onDiagonal[l][bridge] = complex.plus(onDiagonal[l][bridge], condensed.between[end][end])
            if (end > 0) belowDiagonal[l][bridge] = condensed.between[end][0]
          }
        }
      const isOwn = engine.array(boxOf(kinetic.length)).fill(([node]) => Number(own.includes(node)))
      return { members, columns, isOwn: isOwn.arrange([0, null]) }
    })
    this.lower = engine.complexArray(boxOf(count, channels.length))
    this.inversePivots = engine.complexArray(boxOf(count, channels.length))
    for (const [channel, { l1 }] of channels.entries()) {
      let inversePivot: ComplexNumber = [0, 0]
      for (const [bridge, below] of belowDiagonal[l1].entries()) {
        const factor = complex.times(below, inversePivot)
        inversePivot = complex.inverse(complex.minus(onDiagonal[l1][bridge], complex.times(factor, below)))
        put(this.lower, [bridge, channel], factor)
        put(this.inversePivots, [bridge, channel], inversePivot)
      }
    }
    this.bridges = engine
      .complexArray(boxOf(space.count, count, channels.length, space.box.hi[2]))
      .map((part) => part.arrange([0, FIRST, CHANNEL, 3]))
  }

  /** Overwrites the nodes of a state with the solution. Both scratch arrays of the space are used. */
  solve(psi: ComplexView): Kernel[] {
    const { space, bridges } = this
    const parts = progressionsOf(space.channels).flatMap((progression) =>
      this.groups.map(({ members, columns, isOwn }) => {
        const [{ first, index, kinetic, own, ends }, next] = members
        const pitch = next ? next.first - first : 0
        const { lo, hi } = space.part({ channels: progression.channels })
        const box: Box = {
          lo: lo.toSpliced(2, 1, 0, 0),
          hi: hi.toSpliced(2, 1, members.length, kinetic.length),
        }
        const table = byChannel(columns, progression)
        const column = (node: number): Complex => table.map((part) => part.slice(2, node))
        const alone = byElement(index % 2 === 0 ? space.share : space.spare, first, pitch, 1)
        // The product has one more axis, before that of the nodes, which counts the own nodes.
        const byOwn = { lo: box.lo.toSpliced(3, 0, own[0]), hi: box.hi.toSpliced(3, 0, own[0] + own.length) }
        const right = byElement(psi, first, pitch, 1).map((part) => part.arrange([0, 1, 2, 3, null, 4]))
        const sums = alone.map((part) => part.arrange([0, 1, 2, null, 3, 4]))
        const fromEnds = ends.map(({ node, bridge }) => byElement(bridges, bridge, 2, 0).times(column(node)))
        return {
          condensing: matrixProduct(byOwn, sums.sum(right.times(table))),
          completing: kernel(box, byElement(psi, first, pitch, 1).set(sumOf([alone.times(isOwn), ...fromEnds]))),
        }
      }),
    )
    return [
      ...parts.map(({ condensing }) => condensing),
      ...this.solveBridges(psi),
      ...parts.map(({ completing }) => completing),
    ]
  }

  private solveBridges(psi: ComplexView): Kernel[] {
    const { space, bridges, lower, inversePivots } = this
    const box = space.part({ first: [0, 1] })
    const at = (array: ComplexView, point: number): ComplexView => array.map((part) => part.pin(FIRST, point))
    const factor = (table: ComplexView, bridge: number): Complex =>
      table.map((part) => part.slice(0, bridge).arrange([0, null, null]))
    const nodes = this.elements.slice(1).map(({ first }) => first)
    const forwards = nodes.map((node, bridge) => {
      const right = sumOf([psi, space.share, space.spare].map((array) => at(array, node)))
      const before = bridge > 0 ? [at(bridges, bridge - 1).times(factor(lower, bridge))] : []
      return kernel(box, at(bridges, bridge).set(right.minus(sumOf(before))))
    })
    const backwards = nodes.map((_, bridge) => {
      const after = bridge + 1 < nodes.length ? [at(bridges, bridge + 1).times(factor(lower, bridge + 1))] : []
      const value = at(bridges, bridge)
      return kernel(box, value.set(value.times(factor(inversePivots, bridge)).minus(sumOf(after))))
    })
    return [...forwards, ...backwards.reverse()]
  }
}
