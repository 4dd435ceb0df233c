import { type Access, accessOf, overlap, reachesOf, sameWalk } from './access.ts'
import { type Box, boxOf, extentsOf, loopedAxes, sizeOf } from './box.ts'
import { KernelError } from './errors.ts'
import { Constant, type Expr, Operation, type Operator } from './expression.ts'
import type { Kernel } from './kernel.ts'
import { keyOf, type Loop, type Place, type Store, type Value } from './loop.ts'
import { isGrid, isSmall } from './planning/sweeps.ts'
import { viewsOf } from './rewrite.ts'
import type { Stage, Touch } from './stage.ts'
import type { Statement, View } from './view.ts'

/** Turns a kernel whose sums have been cleared into a loop. On a grid it starts with the `swept` axes even where those have one cell. */
export function lower(kernel: Kernel, swept: readonly number[]): Stage {
  const { box, statements, slabs, whole = box } = kernel
  if (slabs) return new Lowering(kernel, [0]).stage()
  const leading = swept.map((axis) => axis + box.lo.length - 3)
  const summed = loopedAxes(whole).filter((axis) =>
    statements.some(({ target }) => target.ignores(axis - box.lo.length)),
  )
  // A sum along each row comes out the same in whatever order the rows are taken.
  const isIndivisible = !isGrid(whole) || summed.some((axis) => axis <= leading[leading.length - 1])
  const stage = new Lowering(kernel, isIndivisible ? [] : leading).stage()
  if (swept.length === 0 || (isIndivisible && !isSmall(whole))) return stage
  const touch = (view: View, writes: boolean): Touch => ({
    memory: view.memory,
    writes,
    reaches: reachesOf(view, box, swept, isIndivisible),
  })
  const touches = [
    ...statements.map(({ target }) => touch(target, true)),
    ...viewsOf(statements.map(({ value }) => value)).map((view) => touch(view, false)),
  ]
  return { ...stage, touches, isIndivisible, origin: isIndivisible ? [0, 0] : stage.origin }
}

/**
 * Whether a product adds to results whose rows have one cell. The axis of its terms must not become the row in their place:
 * a row is summed lane by lane, so the bits would depend on how the terms are cut into batches.
 */
function addsToSingleCells({ box, whole = box, isProduct, statements: [{ kind, target }] }: Kernel): boolean {
  const row = loopedAxes(whole).at(-1)
  if (!isProduct || kind !== 'add' || row === undefined || row === box.lo.length - 1) return false
  return !target.ignores(-1) && target.ignores(row - box.lo.length)
}

/** Numbers a kernel's values so that equal ones are computed once, and groups its accesses under pointers. */
class Lowering {
  private readonly box: Box
  private readonly extents: number[]
  private readonly outer: number[]
  private readonly inner: number | undefined
  private readonly hasSingleCells: boolean
  private readonly accesses = new Map<View, Access>()
  private readonly reads: readonly Access[]
  private readonly pointers: Access[] = []
  private readonly constants: number[] = []
  private readonly values: Value[] = []
  private readonly byNode = new Map<Expr, number>()
  private readonly byShape = new Map<string, number>()

  constructor(
    private readonly kernel: Kernel,
    swept: readonly number[],
  ) {
    this.box = kernel.box.lo.length > 0 ? kernel.box : boxOf(1)
    this.extents = extentsOf(this.box)
    const others = loopedAxes(kernel.whole ?? this.box).filter((axis) => !swept.includes(axis))
    this.hasSingleCells = addsToSingleCells(kernel) && !swept.includes(this.extents.length - 1)
    this.inner = this.hasSingleCells ? this.extents.length - 1 : others.pop()
    this.outer = [...swept, ...others]
    for (const { target } of kernel.statements) this.register(target)
    this.reads = viewsOf(kernel.statements.map(({ value }) => value)).map((view) => this.register(view))
  }

  stage(): Stage {
    const { statements } = this.kernel
    const writes = statements.map(({ target }) => this.register(target))
    for (const [index, { kind }] of statements.entries()) this.check(kind, writes[index], writes.slice(0, index))
    const stores = statements.map(({ kind, target, value }, index): Store => {
      if (value instanceof Operation && value.operator === 'scatter') {
        const [added, at] = value.operands.map((operand) => this.number(operand))
        return { ...this.place(this.alone(target)), value: added, reduce: false, at }
      }
      const reduce = kind !== 'set' && this.inner !== undefined && writes[index].strides[this.inner] === 0
      const stored = kind === 'set' || reduce ? value : target.plus(value)
      return { ...this.place(writes[index]), value: this.number(stored), reduce }
    })
    const outerOf = (values: readonly number[], none: number): number[] =>
      [...this.outer.map((axis) => values[axis]), none, none].slice(0, Math.max(2, this.outer.length))
    const loop: Loop = {
      precision: this.pointers.every(({ memory }) => memory.precision === 'f32') ? 'f32' : 'f64',
      outer: outerOf(this.extents, 1),
      inner: this.inner === undefined ? 1 : this.extents[this.inner],
      pointers: this.pointers.map((access) => ({
        precision: access.memory.precision,
        outer: outerOf(access.strides, 0),
        inner: this.innerStride(access),
        repeat: access.repeatStride,
      })),
      values: this.values,
      stores,
      isPass: this.kernel.slabs !== undefined,
      isProduct: this.kernel.isProduct === true,
    }
    return {
      loop,
      arrays: this.pointers,
      constants: this.constants,
      cells: sizeOf(this.box),
      divisible: writes.every(({ strides }) => outerOf(strides, 0)[0] !== 0),
      slabs: this.kernel.slabs,
      delay: this.kernel.delay ?? 0,
      origin: outerOf(this.box.lo, 0).slice(0, 2),
      isIndivisible: true,
      repeats: Math.min(...[...this.accesses.values()].map(({ repeats }) => repeats)),
    }
  }

  private innerStride({ strides }: Access): number {
    return this.inner === undefined ? 0 : strides[this.inner]
  }

  private accessOf(view: View): Access {
    const access = accessOf(view, this.box)
    return this.hasSingleCells && !view.ignores(-1) ? { ...access, strides: access.strides.with(-1, 1) } : access
  }

  /** A pointer stands at the lowest of the accesses that it serves, so no displacement is negative. */
  private register(view: View): Access {
    const access = this.accesses.get(view) ?? this.accessOf(view)
    this.accesses.set(view, access)
    const known = this.pointers.findIndex((pointer) => sameWalk(pointer, access))
    if (known < 0) this.pointers.push(access)
    else if (access.start < this.pointers[known].start) this.pointers[known] = access
    return access
  }

  private place(access: Access): Place {
    const pointer = this.pointers.findIndex((candidate) => sameWalk(candidate, access))
    return { pointer, displacement: access.start - this.pointers[pointer].start }
  }

  private check(kind: Statement['kind'], write: Access, earlier: readonly Access[]): void {
    const extents = this.kernel.slabs ? this.extents.with(0, 1) : this.extents
    const gathering = write.strides.some((stride, axis) => stride === 0 && extents[axis] > 1)
    if (kind === 'set' && gathering) {
      throw new KernelError(
        'invalid-kernel',
        'A kernel stores many cells to one place.',
        'Use sum(), or shrink the box.',
      )
    }
    const inPlace = (read: Access): boolean =>
      kind !== 'sum' && !gathering && sameWalk(read, write) && read.start === write.start
    const others = [...earlier, ...this.reads.filter((read) => !inPlace(read))]
    if (others.some((other) => overlap(write, other, extents))) {
      throw new KernelError(
        'invalid-kernel',
        'A kernel writes an array that it also touches at another cell, or writes one place twice.',
        'Write to a second array, or split the kernel in two.',
      )
    }
  }

  /** The access of an array that is touched at listed places, so that no other use may both meet it and write. */
  private alone(view: View): Access {
    const { statements } = this.kernel
    const writes = statements.filter(({ target }) => target.memory === view.memory).length
    if (writes === 0 || (writes === 1 && this.reads.every(({ memory }) => memory !== view.memory)))
      return this.register(view)
    throw new KernelError(
      'invalid-kernel',
      'A kernel writes an array that it gathers from, or uses an array that it scatters to.',
      'Split the kernel in two.',
    )
  }

  private number(node: Expr): number {
    const known = this.byNode.get(node)
    if (known !== undefined) return known
    const value = this.valueOf(node)
    const shape = keyOf(value)
    const index = this.byShape.get(shape) ?? this.values.push(value) - 1
    this.byShape.set(shape, index)
    this.byNode.set(node, index)
    return index
  }

  private valueOf(node: Expr): Value {
    if (node instanceof Constant) {
      const known = this.constants.findIndex((constant) => Object.is(constant, node.value))
      const index = known >= 0 ? known : this.constants.push(node.value) - 1
      return { kind: 'constant', slot: this.pointers.length + index, varying: false }
    }
    if (node instanceof Operation && node.operator === 'gather') {
      const at = this.number(node.operands[1])
      return {
        kind: 'gather',
        ...this.place(this.alone(node.operands[0] as View)),
        at,
        varying: this.values[at].varying,
      }
    }
    if (node instanceof Operation) {
      const operands = node.operands.map((operand) => this.number(operand))
      const varying = operands.some((operand) => this.values[operand].varying)
      return { kind: 'operation', operator: node.operator as Operator, operands, varying }
    }
    const access = this.register(node as View)
    return { kind: 'load', ...this.place(access), varying: this.innerStride(access) !== 0 }
  }
}
