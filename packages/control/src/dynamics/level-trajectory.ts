/**
 * The trajectory of a system of levels, whose dipoles are matrices that need not commute. The kick is a symmetric
 * product with a factor for each (Strang 1968). A factor is a phase in its dipole's eigenbasis, so a step is a chain of
 * phases and fixed matrices, and many steps are one call. The steps are unitary, so the adjoint takes ψ back along with
 * χ and stores no states.
 */
import { type ComplexNumber, refuse } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Kernel, kernel, matrixProduct, type Program } from '@psilux/kernels'
import { type ComplexArray, type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'
import { Checkpoints } from './checkpoints.ts'
import type { ControlledSystem, Operator } from './controlled-system.ts'
import { type CostateMonitor, type Experiment, partsOf, type Timing, Trajectory } from './trajectory.ts'
import { combine, componentsOf, overlap, rowsOf, type Vector, vectorWith } from './vectors.ts'

/** The most steps in one call. */
const BATCH = 256
const MOST_LEVELS = 512
/** The levels from which a product gains by blocks. */
const BLOCKED_FROM = 8

type Way = 'forward' | 'backward'

function eigensystem({ apply }: Operator, { size }: ControlledSystem): { values: number[]; vectors: Vector[] } {
  if (size > MOST_LEVELS)
    refuse(
      `The system has ${size} states and dipoles that are not diagonal, and the design takes up to ${MOST_LEVELS}.`,
      'Keep fewer levels, or use parameterSearch().',
      'unsupported',
      { limit: MOST_LEVELS },
    )
  const units = Array.from({ length: size }, (_, k) =>
    vectorWith(Array.from({ length: size }, (__, j) => [Number(j === k), 0])),
  )
  const { values, vectors } = diagonalise(
    within(units, units.map(apply)).map((column) => column.map(complex.conjugate)),
  )
  return { values, vectors: vectors.map(vectorWith) }
}

/** The components of some vectors in an orthonormal basis. */
const within = (basis: readonly Vector[], vectors: readonly Vector[]): ComplexNumber[][] =>
  vectors.map((vector) => basis.map((unit) => overlap(unit, vector)))

/** A complex matrix that kernels use, by its rows. */
const complexRows = ({ re, im }: ComplexView): ComplexArray[] => {
  const [real, imaginary] = [re, im].map(({ data, box }) => rowsOf(data, box.hi[1]))
  return real.map((row, n) => ({ re: row, im: imaginary[n] }))
}

/** Sets the first rows of such a matrix. */
function load(rows: readonly ComplexArray[], values: ComplexMatrix): void {
  for (const [n, row] of values.entries()) {
    for (let k = 0; k < row.length; k++) {
      rows[n].re[k] = row[k][0]
      rows[n].im[k] = row[k][1]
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
  private readonly drifts: Readonly<Record<Way, ComplexView>>
  private readonly savedDrifts: Checkpoints
  /** Each state and each costate in that basis. */
  private readonly amplitudes: Readonly<Record<'psi' | 'chi', readonly ComplexArray[]>>
  /** By step of a batch and by control. */
  private readonly angles: readonly Float64Array[]
  private readonly slopes: readonly Float64Array[]
  private readonly clearSlopes: () => void
  /** From the angles to the phases, which the steps in both directions read. */
  private readonly phasing: Program
  private readonly programs: Readonly<Record<Way, Program>>

  constructor(experiment: Experiment, timing: Timing) {
    super(experiment, timing)
    const { system, initial, couplings } = experiment
    const { size } = system
    const { engine } = system.context
    const eigenbases = couplings.map((coupling) => eigensystem(coupling, system))
    const { values, vectors } = eigensystem(system.hamiltonian, system)
    const [count, controls] = [initial.length, couplings.length]
    this.basis = eigenbases[0].vectors
    this.energies = values
    this.levels = {
      vectors: within(this.basis, vectors).map(vectorWith),
      shares: within(vectors, this.basis),
    }
    const [forward, backward] = [0, 1].map(() => engine.complexArray(boxOf(size, size)))
    this.drifts = { forward, backward }
    this.savedDrifts = new Checkpoints([forward, backward].flatMap(partsOf))
    // The rows of ψ, and then those of χ.
    const [states, products] = [0, 1].map(() => engine.complexArray(boxOf(2 * count, size)))
    const [angles, slopes] = [0, 1].map(() => engine.array(boxOf(BATCH, controls)))
    const phases = engine.complexArray(boxOf(BATCH, controls, size))
    const eigenvalues = engine
      .array(boxOf(controls, size))
      .fill(([m, j]) => eigenbases[m].values[j] * (m === controls - 1 ? 1 : 0.5))
    const phase = phases.map((part) => part.sweep(0).arrange([1, 2]))
    const angle = eigenvalues.times(angles.sweep(0).arrange([1, null]))
    this.phasing = engine.program([kernel(eigenvalues.box, phase.set(Complex.phase(angle)))])
    /** Whoever takes a product leaves zeros for the next, which saves the loops that would clear them. */
    const clear = products.set(new Complex(0))
    const product = (matrix: ComplexView, rows: number): Kernel =>
      (size < BLOCKED_FROM ? kernel : matrixProduct)(
        boxOf(rows, size, size),
        products
          .map((part) => part.arrange([0, null, 1]))
          .add(matrix.times(states.map((part) => part.arrange([0, 1, null])))),
      )
    const order = [...eigenbases.keys(), ...[...eigenbases.keys()].reverse().slice(1)]
    /** The chain reads the same in both directions, so the way back differs only in the sign of the angles. */
    const chain = (isBack: boolean, from: ComplexView): Kernel[] =>
      order.flatMap((m, n) => {
        const rows = isBack ? 2 * count : count
        const turn = phase.map((part) => part.slice(0, m))
        const source = n === 0 ? from : products
        const matrix = engine.complexArray(boxOf(size, size))
        if (n > 0) load(complexRows(matrix), within(eigenbases[m].vectors, eigenbases[order[n - 1]].vectors))
        const slope = states.conjugate().times(states.shift(0, count)).im.times(eigenvalues.slice(0, m))
        return [
          ...(n > 0 ? [product(matrix, rows)] : []),
          kernel(boxOf(rows, size), [
            ...states.set(source.times(isBack ? turn.conjugate() : turn)),
            ...(source === products ? clear : []),
          ]),
          ...(isBack ? [kernel(boxOf(count, size), [slopes.slice(1, m).sweep(0).add(slope)])] : []),
        ]
      })
    this.programs = {
      forward: engine.program([
        ...chain(false, states),
        product(forward, count),
        kernel(boxOf(count, size), [...states.set(products), ...clear]),
      ]),
      backward: engine.program([product(backward, 2 * count), ...chain(true, products)]),
    }
    this.amplitudes = { psi: complexRows(states).slice(0, count), chi: complexRows(states).slice(count) }
    this.angles = rowsOf(angles.data, controls)
    this.slopes = rowsOf(slopes.data, controls)
    this.clearSlopes = () => slopes.data.fill(0)
    this.state = partsOf(this.psi)
    this.stored = 2 * states.re.data.length + 2 * angles.data.length + 2 * phases.re.data.length
    this.retime(timing)
  }

  retime(timing: Timing): void {
    this.timing = timing
    const { vectors, shares } = this.levels
    const tau = timing.step / this.experiment.system.units.hbar
    const evolved = vectors.map((vector, n) => combine([vector], [complex.polar(1, -this.energies[n] * tau)]))
    const columns = shares.map((weights) => componentsOf(combine(evolved, weights)))
    load(complexRows(this.drifts.forward), columns)
    load(
      complexRows(this.drifts.backward),
      columns.map((_, k) => columns.map((column) => complex.conjugate(column[k]))),
    )
  }

  advance(exchanges: number): void {
    if (this.exchange >= exchanges) return
    const { system } = this.experiment
    this.toEigenbasis(system.read(this.psi), 'psi')
    while (this.exchange < exchanges) {
      const steps = Math.min(BATCH, exchanges - this.exchange)
      for (let n = 0; n < steps; n++) this.setAngles(n, n - 0.5, n + 0.5)
      this.take('forward', steps)
      this.exchange += steps
    }
    system.write(this.psi, this.fromEigenbasis('psi'))
  }

  states(): Vector[] {
    this.toEigenbasis(this.experiment.system.read(this.psi), 'psi')
    this.setAngles(0, -0.5, 0)
    this.kickAlone('forward')
    return this.fromEigenbasis('psi')
  }

  differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    monitor?: CostateMonitor,
  ): void {
    const { system } = this.experiment
    this.toEigenbasis(costates(this.run(values)), 'chi')
    this.clearSlopes()
    this.kickAlone('backward')
    this.gather(gradient, 0, -0.5, 0)
    while (this.exchange > 0) {
      if (monitor?.exchanges.has(this.exchange)) {
        system.write(this.psi, this.fromEigenbasis('psi'))
        system.write(this.chi, this.fromEigenbasis('chi'))
        monitor.measure(this.exchange)
      }
      let steps = 1
      while (steps < Math.min(BATCH, this.exchange) && !monitor?.exchanges.has(this.exchange - steps)) steps++
      for (let n = 0; n < steps; n++) this.setAngles(n, -n - 1.5, -n - 0.5)
      this.clearSlopes()
      this.take('backward', steps)
      for (let n = 0; n < steps; n++) this.gather(gradient, n, -n - 1.5, -n - 0.5)
      this.exchange -= steps
    }
  }

  private take(way: Way, steps: number): void {
    this.phasing.run(steps)
    this.programs[way].run(steps)
  }

  /** One step with the identity in place of the free evolution. */
  private kickAlone(way: Way): void {
    const { re, im } = this.drifts[way]
    this.savedDrifts.save()
    im.data.fill(0)
    re.data.fill(0)
    for (const level of this.basis.keys()) re.put([level, level], 1)
    this.take(way, 1)
    this.savedDrifts.restore()
  }

  /** Sets the kick of a step of the batch from the field between two times, which are given in steps from now. */
  private setAngles(step: number, from: number, to: number): void {
    this.experiment.fields.integrate(this.values, this.timeOf(from), this.timeOf(to), this.factor, this.angles[step])
  }

  /** The transpose: adds the derivative by that kick to the gradient by the field. */
  private gather(gradient: Float64Array, step: number, from: number, to: number): void {
    this.experiment.fields.distribute(gradient, this.timeOf(from), this.timeOf(to), this.factor, this.slopes[step])
  }

  private toEigenbasis(vectors: readonly Vector[], which: 'psi' | 'chi'): void {
    load(this.amplitudes[which], within(this.basis, vectors))
  }

  private fromEigenbasis(which: 'psi' | 'chi'): Vector[] {
    const { basis } = this
    return this.amplitudes[which].map(({ re, im }) =>
      combine(
        basis,
        basis.map((_, n) => [re[n], im[n]]),
      ),
    )
  }
}
