/**
 * The trajectory of a system of levels, whose dipoles are matrices that need not commute. The kick is a symmetric
 * product with a factor for each (Strang 1968). A factor is a phase in its dipole's eigenbasis, so a step is a chain of
 * phases and fixed matrices, and many steps are one call. The steps are unitary, so the adjoint takes ψ back along with
 * χ and stores no states.
 */
import { type ComplexNumber, PsiluxError } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import { complex, diagonalise } from '@psilux/numerics'
import type { ControlledSystem, Operator } from './controlled-system.ts'
import { partsOf, type Setting, type Timing, Trajectory, type Visitor } from './trajectory.ts'
import { combine, overlap, type Vector } from './vectors.ts'

/** The most steps in one call. */
const BATCH = 256
const MOST_LEVELS = 512

function eigensystem({ apply }: Operator, { size }: ControlledSystem): { values: number[]; vectors: Vector[] } {
  if (size > MOST_LEVELS) {
    const problem = `The system has ${size} states and dipoles that are not diagonal, and the design takes up to ${MOST_LEVELS}.`
    throw new PsiluxError({
      code: 'unsupported',
      problem,
      remedy: 'Keep fewer levels, or use parameterSearch().',
      limit: MOST_LEVELS,
    })
  }
  const units = Array.from({ length: size }, (_, k) => new Float64Array(2 * size).fill(1, 2 * k, 2 * k + 1))
  const { values, vectors } = diagonalise(
    within(units, units.map(apply)).map((column) => column.map(complex.conjugate)),
  )
  return { values, vectors: vectors.map((vector) => Float64Array.from(vector.flat())) }
}

/** The components of some vectors in an orthonormal basis. */
const within = (basis: readonly Vector[], vectors: readonly Vector[]): ComplexNumber[][] =>
  vectors.map((vector) => basis.map((unit) => overlap(unit, vector)))

/** Sets a matrix to the columns that are given. */
function load({ re, im }: ComplexView, columns: readonly (readonly ComplexNumber[])[]): void {
  for (const [k, column] of columns.entries()) {
    for (let j = 0; j < column.length; j++) {
      re.data[k * column.length + j] = column[j][0]
      im.data[k * column.length + j] = column[j][1]
    }
  }
}

export class LevelTrajectory extends Trajectory {
  readonly state: readonly Float64Array[]
  readonly stored: number
  /** The first dipole's eigenvectors, in which ψ and χ are held between steps. */
  private readonly basis: readonly Vector[]
  private readonly energies: readonly number[]
  /** The levels in that basis, and that basis in the levels. */
  private readonly levels: { readonly vectors: Vector[]; readonly shares: ComplexNumber[][] }
  /** The free evolution in that basis, and its adjoint. */
  private readonly drifts: readonly ComplexView[]
  /** The rows of ψ, and then those of χ. */
  private readonly held: ComplexView
  /** By step of a batch and by control. */
  private readonly angles: View['data']
  private readonly slopes: View['data']
  private readonly row: Float64Array
  /** From the angles to the phases, which the steps in both directions read. */
  private readonly phasing: Program
  private readonly programs: readonly [forward: Program, backward: Program]

  constructor(setting: Setting, timing: Timing) {
    super(setting, timing)
    const { system, initial, directions } = setting
    const { size } = system
    const { engine } = system.context
    const frames = directions.map((direction) => eigensystem(system.dipole(direction), system))
    const { values, vectors } = eigensystem(system.hamiltonian, system)
    const [count, controls] = [initial.length, directions.length]
    this.basis = frames[0].vectors
    this.energies = values
    this.levels = {
      vectors: within(this.basis, vectors).map((parts) => Float64Array.from(parts.flat())),
      shares: within(vectors, this.basis),
    }
    this.drifts = [0, 1].map(() => engine.complexArray(boxOf(size, size)))
    const [held, spare] = [0, 1].map(() => engine.complexArray(boxOf(2 * count, size)))
    const [angles, slopes] = [0, 1].map(() => engine.array(boxOf(BATCH, controls)))
    const phases = engine.complexArray(boxOf(BATCH, controls, size))
    const eigenvalues = engine
      .array(boxOf(controls, size))
      .fill(([m, j]) => frames[m].values[j] * (m === controls - 1 ? 1 : 0.5))
    const phase = phases.map((part) => part.sweep(0).arrange([1, 2]))
    const angle = eigenvalues.times(angles.sweep(0).arrange([1, null]))
    this.phasing = engine.program([kernel(eigenvalues.box, phase.set(Complex.phase(angle)))])
    /** Whoever takes a product leaves zeros for the next, which saves the loops that would clear them. */
    const taken = spare.set(new Complex(0))
    const product = (matrix: ComplexView, rows: number): Kernel =>
      kernel(
        boxOf(rows, size, size),
        spare
          .map((part) => part.arrange([0, null, 1]))
          .add(matrix.times(held.map((part) => part.arrange([0, 1, null])))),
      )
    const order = [...frames.keys(), ...[...frames.keys()].reverse().slice(1)]
    /** The chain reads the same in both directions, so the way back differs only in the sign of the angles. */
    const chain = (isBack: boolean, from: ComplexView): Kernel[] =>
      order.flatMap((m, n) => {
        const rows = isBack ? 2 * count : count
        const turn = phase.map((part) => part.slice(0, m))
        const source = n === 0 ? from : spare
        const matrix = engine.complexArray(boxOf(size, size))
        if (n > 0) load(matrix, within(frames[m].vectors, frames[order[n - 1]].vectors))
        const slope = held.conjugate().times(held.shift(0, count)).im.times(eigenvalues.slice(0, m))
        return [
          ...(n > 0 ? [product(matrix, rows)] : []),
          kernel(boxOf(rows, size), [
            ...held.set(source.times(isBack ? turn.conjugate() : turn)),
            ...(source === spare ? taken : []),
          ]),
          ...(isBack ? [kernel(boxOf(count, size), [slopes.slice(1, m).sweep(0).add(slope)])] : []),
        ]
      })
    this.programs = [
      engine.program([
        ...chain(false, held),
        product(this.drifts[0], count),
        kernel(boxOf(count, size), [...held.set(spare), ...taken]),
      ]),
      engine.program([product(this.drifts[1], 2 * count), ...chain(true, spare)]),
    ]
    this.held = held
    this.angles = angles.data
    this.slopes = slopes.data
    this.row = new Float64Array(controls)
    this.state = partsOf(this.psi)
    this.stored = 2 * held.re.data.length + 2 * angles.data.length + 2 * phases.re.data.length
    this.retime(timing)
  }

  retime(timing: Timing): void {
    this.timing = timing
    const { vectors, shares } = this.levels
    const angles = this.energies.map((energy) => (energy * timing.step) / this.setting.system.units.hbar)
    const turned = vectors.map((vector, n) => combine([vector], [[Math.cos(angles[n]), -Math.sin(angles[n])]]))
    const columns = shares.map((weights) => combine(turned, weights))
    load(
      this.drifts[0],
      columns.map((column) => columns.map((_, j) => [column[2 * j], column[2 * j + 1]])),
    )
    load(
      this.drifts[1],
      columns.map((_, k) => columns.map((row) => [row[2 * k], -row[2 * k + 1]])),
    )
  }

  advance(rounds: number): void {
    if (this.round >= rounds) return
    const { system } = this.setting
    this.hold(system.read(this.psi), 0)
    while (this.round < rounds) {
      const steps = Math.min(BATCH, rounds - this.round)
      for (let n = 0; n < steps; n++) this.setAngles(n, n - 0.5, n + 0.5)
      this.take(0, steps)
      this.round += steps
    }
    system.write(this.psi, this.release(0))
  }

  states(): Vector[] {
    this.hold(this.setting.system.read(this.psi), 0)
    this.setAngles(0, -0.5, 0)
    this.kickAlone(0)
    return this.release(0)
  }

  differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    visitor?: Visitor,
  ): void {
    const { system, initial } = this.setting
    this.hold(costates(this.run(values)), initial.length)
    this.slopes.fill(0)
    this.kickAlone(1)
    this.gather(gradient, 0, -0.5, 0)
    while (this.round > 0) {
      if (visitor?.rounds.has(this.round)) {
        system.write(this.psi, this.release(0))
        system.write(this.chi, this.release(initial.length))
        visitor.visit(this.round)
      }
      let steps = 1
      while (steps < Math.min(BATCH, this.round) && !visitor?.rounds.has(this.round - steps)) steps++
      for (let n = 0; n < steps; n++) this.setAngles(n, -n - 1.5, -n - 0.5)
      this.slopes.fill(0)
      this.take(1, steps)
      for (let n = 0; n < steps; n++) this.gather(gradient, n, -n - 1.5, -n - 0.5)
      this.round -= steps
    }
  }

  private take(way: 0 | 1, steps: number): void {
    this.phasing.run(steps)
    this.programs[way].run(steps)
  }

  /** One step forward (0) or back (1) without the free evolution. */
  private kickAlone(way: 0 | 1): void {
    const parts = partsOf(this.drifts[way])
    const kept = parts.map((part) => part.slice())
    for (const part of parts) part.fill(0)
    for (let n = 0; n < parts[0].length; n += this.basis.length + 1) parts[0][n] = 1
    this.take(way, 1)
    for (const [n, part] of parts.entries()) part.set(kept[n])
  }

  private setAngles(place: number, from: number, to: number): void {
    const { row, angles } = this
    this.setting.fields.integrate(this.values, this.timeOf(from), this.timeOf(to), this.factor, row)
    for (let m = 0; m < row.length; m++) angles[place * row.length + m] = row[m]
  }

  private gather(gradient: Float64Array, place: number, from: number, to: number): void {
    const { row, slopes } = this
    for (let m = 0; m < row.length; m++) row[m] = slopes[place * row.length + m]
    this.setting.fields.distribute(gradient, this.timeOf(from), this.timeOf(to), this.factor, row)
  }

  private hold(vectors: readonly Vector[], first: number): void {
    const { size } = this.setting.system
    for (const [state, shares] of within(this.basis, vectors).entries()) {
      for (const [j, [re, im]] of shares.entries()) {
        this.held.re.data[(first + state) * size + j] = re
        this.held.im.data[(first + state) * size + j] = im
      }
    }
  }

  private release(first: number): Vector[] {
    const { basis, held } = this
    return this.setting.initial.map((_, state) => {
      const start = (first + state) * basis.length
      return combine(
        basis,
        basis.map((__, j) => [held.re.data[start + j], held.im.data[start + j]]),
      )
    })
  }
}
