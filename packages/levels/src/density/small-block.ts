/**
 * Density matrices of a few levels, with one array over the atoms for each real component, so that a whole step of all atoms is
 * one kernel. All atoms share the linear map of a step, which is found by stepping the unit matrices. An atom's own shift acts
 * for half the step on either side of it. With a fixed trace, ρ₀₀ is 1 less the other populations, and is not kept.
 */
import {
  type Box,
  boxOf,
  type Expr,
  evaluate,
  expr,
  type Kernel,
  kernel,
  type Operand,
  type Program,
  type Statement,
  sizeOf,
  total,
  type View,
} from '@psilux/kernels'
import { DensityEvolution, PackedMatrices, type QuantumOperator } from '@psilux/matter'
import { type BlockSettings, type DensityBlock, inRow } from './block.ts'
import {
  type Components,
  componentOf,
  meanOf,
  packedOf,
  rotated,
  rotationBy,
  square,
  unitMatrix,
  unpacked,
} from './small-matrix.ts'

/** Up to this many levels, the products of a step are written out. */
export const MOST_LEVELS = 6

/** No component of a density matrix comes near this. */
const LARGEST_COMPONENT = 1000
/** Each step takes this share of the coherences, so that the map's own round-off can never push a pure state outwards. */
const GUARD = 4 * Number.EPSILON

/** How a kernel sees an array over the atoms. */
type Lay = (array: View) => View

export class SmallBlock implements DensityBlock {
  private readonly size: number
  private readonly row: Box
  /** By component. */
  private readonly arrays: readonly (readonly (View | undefined)[])[]
  private readonly flows: readonly View[]
  /** Each atom's shift, with sin φ and cos φ − 1 of its phase in half a step. */
  private readonly shift: Readonly<Record<'energy' | 'sine' | 'cosineLessOne', View>> | undefined
  /** What a step makes of each unit matrix, and its integral over the step. */
  private readonly images: readonly Components[]
  private readonly integrals: readonly Components[]
  /** Brings those to the step from a time. */
  private readonly findMap: (time: number) => void
  private readonly stepping: Program
  private readonly turning: Program
  private copy: { readonly matrices: PackedMatrices; readonly programs: readonly Program[] } | undefined

  constructor(
    private readonly settings: BlockSettings,
    private readonly dipolesCommute: boolean,
  ) {
    const { context, clock, dynamics, box, initial, keepsTrace, shifts, powers, turns, evolve } = settings
    const { engine, store, ledger, units } = context
    const { size } = initial[0]
    this.size = size
    this.row = boxOf(sizeOf(box))
    this.arrays = square(size, (row, column) => {
      if (keepsTrace && row + column === 0) return undefined
      const name = row <= column ? `Re ρ ${row} ${column}` : `Im ρ ${column} ${row}`
      const array = store.array(name, box, { limit: LARGEST_COMPONENT })
      const values = initial.map((state) => componentOf(state, row, column))
      if (values.length > 1) array.write(values)
      else array.data.fill(values[0])
      return array
    })
    this.flows = powers.map(({ name }) => ledger.store.array(name, box))
    const ofShifts = (value: (angle: number, energy: number) => number): View =>
      engine
        .array(box)
        .write(Array.from(shifts?.energies ?? [], (energy) => value((energy * clock.step) / (2 * units.hbar), energy)))
    this.shift = shifts && {
      energy: ofShifts((_, energy) => energy),
      sine: ofShifts(Math.sin),
      cosineLessOne: ofShifts((angle) => -2 * Math.sin(angle / 2) ** 2),
    }

    const [start, matrices, integral] = [0, 1, 2].map(() => engine.array(boxOf(size * size, size, size)))
    const unitMatrices = square(size, (row, column) => unitMatrix(size, row, column)).flat()
    for (const [n, matrix] of unitMatrices.entries()) new PackedMatrices(start).write(n, matrix)
    const evolution = new DensityEvolution(dynamics, { matrices, integral })
    this.findMap = (time) => {
      matrices.data.set(start.data)
      integral.data.fill(0)
      evolve(evolution, time, clock.step)
    }
    if (dynamics.isStatic) this.findMap(0)
    // A static map is made of constants, whose zeros cost nothing.
    const componentsIn = (array: View): Components[] =>
      unitMatrices.map((_, n) =>
        unpacked(
          square(
            size,
            (row, column): Operand =>
              dynamics.isStatic ? array.at([n, row, column]) : array.slice(2, column).slice(1, row).slice(0, n),
          ),
        ),
      )
    this.images = componentsIn(matrices)
    this.integrals = componentsIn(integral)
    this.stepping = engine.program([kernel(this.row, this.stepped(this.components(inRow), inRow).statements)])
    const changes = turns.map(({ change }) => change)
    const before = this.components(inRow)
    const flows = this.flowsInTurn(before, changes).map((flow, power) => inRow(this.flows[power]).add(flow))
    this.turning = engine.program([kernel(this.row, [...flows, ...this.store(this.turned(before, changes), inRow)])])
  }

  advance(first: number, steps: number): void {
    const { dynamics, clock } = this.settings
    if (dynamics.isStatic) this.stepping.run(steps)
    else
      for (let count = first; count < first + steps; count++) {
        this.findMap(count * clock.step)
        this.stepping.run()
      }
  }

  turn(): void {
    this.turning.run()
  }

  /** A turn and a static step, with the change of each dipole. Dipoles that commute keep theirs in the turn. */
  turnAndStep(changes: readonly Expr[], lay: Lay): { statements: Statement[]; dipoleChanges: Expr[] } {
    const before = this.components(lay)
    const { statements, after } = this.stepped(this.turned(before, changes), lay, this.flowsInTurn(before, changes))
    const dipoleChanges = this.settings.turns.map(({ dipole }) => meanOf(dipole, after).minus(meanOf(dipole, before)))
    return { statements, dipoleChanges }
  }

  mean(operator: QuantumOperator, use: (mean: Expr) => Statement[]): Kernel[] {
    return [kernel(this.row, use(meanOf(operator, this.components(inRow))))]
  }

  show(_: number, isTurned: boolean): PackedMatrices {
    this.copy ??= this.buildCopy()
    this.copy.programs[Number(isTurned)].run()
    return this.copy.matrices
  }

  flow(power: number): ArrayLike<number> {
    return this.flows[power].data
  }

  private buildCopy(): { matrices: PackedMatrices; programs: Program[] } {
    const { context, turns } = this.settings
    const { size, row } = this
    const array = context.engine.array(boxOf(size, size, row.hi[0]))
    const plain = this.components(inRow)
    const changes = turns.map(({ change }) => change)
    const programs = [plain, this.turned(plain, changes)].map((components) => {
      const entries = packedOf(components).flatMap((line, j) =>
        line.map((entry, k) => array.slice(0, j).slice(0, k).set(entry)),
      )
      return context.engine.program([kernel(row, entries)])
    })
    return { matrices: new PackedMatrices(array.arrange([2, 0, 1])), programs }
  }

  private components(lay: Lay): Components {
    const kept = this.arrays.map((line) => line.map((array) => array && lay(array)))
    return kept.map((line) =>
      line.map((array) => array ?? expr(1).minus(total(kept.flatMap((other, n) => other[n] ?? [])))),
    )
  }

  private store(components: Components, lay: Lay): Statement[] {
    return this.arrays.flatMap((line, row) =>
      line.flatMap((array, column) => (array ? lay(array).set(components[row][column]) : [])),
    )
  }

  /** Dipoles that do not commute turn by halves, there and back, which is symmetric. */
  private turned(components: Components, changes: readonly Expr[]): Components {
    const { turns, context } = this.settings
    const halved = this.dipolesCommute ? 0 : turns.length - 1
    const rotations = turns.map(({ dipole }, n) =>
      rotationBy(dipole.times((n < halved ? 0.5 : 1) / context.units.hbar), changes[n]),
    )
    return [...rotations, ...rotations.slice(0, halved).reverse()].reduce(rotated, components)
  }

  /** What each power adds through the field's share of the energy. A turn's ΔA is −∫E dt. */
  private flowsInTurn(components: Components, changes: readonly Expr[]): Expr[] {
    return this.settings.powers.map(({ ofDipoles }) =>
      total(ofDipoles.map((operator, axis) => meanOf(operator, components).times(changes[axis]))),
    )
  }

  private stepped(
    components: Components,
    lay: Lay,
    inTurn: readonly Expr[] = [],
  ): { statements: Statement[]; after: Components } {
    const { shift, images, integrals } = this
    const { shifts, powers, dynamics } = this.settings
    const shifted = (state: Components): Components =>
      shifts && shift
        ? rotated(state, [
            {
              even: shifts.operator,
              odd: shifts.operator,
              sine: lay(shift.sine),
              cosineLessOne: lay(shift.cosineLessOne),
            },
          ])
        : state
    const before = shifted(components).flat()
    const linear = (weight: (n: number) => Expr): Expr =>
      total(before.map((component, n) => component.times(dynamics.isStatic ? evaluate(weight(n)) : weight(n))))
    const after = shifted(
      square(this.size, (row, column) => linear((n) => images[n][row][column].times(row === column ? 1 : 1 - GUARD))),
    )
    const flows = powers.map(({ operator, ofShift }, power) => {
      const integralOf = (part: QuantumOperator): Expr => linear((n) => meanOf(part, integrals[n]))
      const raised = shift && ofShift ? integralOf(ofShift).times(lay(shift.energy)) : 0
      return lay(this.flows[power]).add(
        integralOf(operator)
          .plus(raised)
          .plus(inTurn[power] ?? 0),
      )
    })
    return { statements: [...this.store(after, lay), ...flows], after }
  }
}
