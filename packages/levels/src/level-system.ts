import {
  AXIS_NAMES,
  type Clock,
  type ComplexNumber,
  DIRECTIONS,
  Grid,
  type Hamiltonian,
  type Level,
  type MatterMonitor,
  type MatterPort,
  type MatterSystem,
  type Omissions,
  type PluginContext,
  type Propagator,
  refuse,
  type Span,
  type UniformDrive,
} from '@psilux/core'
import { boxOf, type Complex, ComplexView, type Kernel, type Statement } from '@psilux/kernels'
import {
  Drives,
  Evolution,
  type Evolving,
  type Factor,
  factorAt,
  projection,
  stationaryState,
  superpose,
  swingOf,
} from '@psilux/matter'
import { type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'
import { DipolePort } from './dipole-port.ts'
import { exponential } from './exponential.ts'
import { MatrixHamiltonian, type Variable } from './matrix-hamiltonian.ts'

/** Where one orbital starts, once checked. */
export interface Start {
  readonly level?: number
  readonly adiabatic?: number
  readonly populations?: readonly number[]
  readonly amplitudes?: readonly ComplexNumber[]
}

/** The options of a system of levels in the simulation's units. */
export interface LevelSettings {
  readonly hamiltonian: ComplexMatrix
  readonly driven: readonly (Factor & { readonly matrix: ComplexMatrix })[]
  /** By direction. */
  readonly dipoles: readonly (ComplexMatrix | undefined)[]
  readonly decay?: readonly number[]
  readonly peakField?: number
  readonly initial: readonly Start[]
  readonly propagator?: Propagator
  readonly step?: number
}

/** A block of state vectors under dense matrices. */
export class LevelSystem implements MatterSystem, Evolving {
  readonly grid: Grid
  readonly charge: number
  readonly directions: readonly number[]
  readonly clock: Clock
  readonly psi: ComplexView
  readonly bare: MatrixHamiltonian
  /** With the driven matrices, but no field and no decay. */
  readonly own: MatrixHamiltonian
  readonly evolution: Evolution
  readonly drives: readonly UniformDrive[]
  readonly spans: readonly Span[]
  /** A state on a grid fills about this share of the spectrum, which propagators count on; here it may fill all. */
  readonly caution = 0.005
  port: DipolePort | undefined
  /** With all that acts within a step. Known once it is assembled. */
  private whole!: MatrixHamiltonian
  private isEnsemble = false
  private readonly fields: Drives
  private readonly variables: readonly Variable[]
  private readonly dipoles: readonly (MatrixHamiltonian | undefined)[]
  private readonly eigenstates: readonly Level[]

  constructor(
    readonly settings: LevelSettings,
    private readonly context: PluginContext,
  ) {
    const { engine, store, units } = context
    const { hamiltonian, driven, dipoles, initial } = settings
    this.grid = new Grid([], units)
    this.charge = -units.elementaryCharge
    this.directions = DIRECTIONS.filter((direction) => dipoles[direction])
    this.variables = driven.map((given) => ({ ...given, factor: (time) => factorAt(given, time, units) }))
    this.bare = new MatrixHamiltonian(engine, hamiltonian)
    this.own = new MatrixHamiltonian(engine, hamiltonian, this.variables)
    this.dipoles = dipoles.map((matrix) => matrix && new MatrixHamiltonian(engine, matrix))
    this.fields = new Drives(this.directions, () => (this.width > 0 ? units.hbar / this.width : 1), units)
    this.drives = this.fields.all
    this.spans = driven
    const box = boxOf(initial.length, hamiltonian.length)
    this.psi = new ComplexView(store.array('Re ψ', box, { limit: 1000 }), store.array('Im ψ', box, { limit: 1000 }))
    this.eigenstates = this.eigenstatesOf(hamiltonian)
    const propagator = settings.propagator ?? exponential(() => this.whole, units.hbar)
    this.evolution = new Evolution(this, propagator, settings.step, context)
    this.clock = this.evolution.clock
    context.describe(() => ({ levels: String(hamiltonian.length), propagator: propagator.summary }))
  }

  get isExact(): boolean {
    return !this.settings.propagator && !this.whole.lacks.static
  }

  addDrive(drive: UniformDrive): void {
    this.fields.add(drive)
  }

  addAbsorber(): void {
    refuse('A system of levels has no walls to absorb at.', 'Give it "decay" rates instead.', 'unsupported')
  }

  addMonitor(monitor: MatterMonitor): void {
    this.evolution.monitors.push(monitor)
  }

  openPort(ensemble = false): MatterPort {
    if (this.port) refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    this.port = new DipolePort(this.psi, this.settings.dipoles, ensemble, this.context)
    this.isEnsemble = ensemble
    const { evolution } = this
    const { links, largestDipole, commutes, settle, deposit } = this.port
    return {
      links,
      largestDipole,
      settle(deposits) {
        if (deposits && commutes && !evolution.isRead) return
        settle.run()
        if (deposits) deposit.run()
      },
      substep: (duration) =>
        commutes
          ? evolution.substep(duration)
          : refuse('Dipole matrices that do not commute have no canonical step.', 'Use coupler().', 'unsupported'),
    }
  }

  omissions(): Omissions {
    return this.evolution.omissions(this.isEnsemble && 'it is an ensemble of atoms')
  }

  levels(count: number): readonly Level[] {
    this.requireLevel(count - 1)
    return this.eigenstates.slice(0, count)
  }

  requireLevel(level: number): void {
    const size = this.eigenstates.length
    if (!(Number.isInteger(level) && level >= 0 && level < size))
      refuse(`There is no level ${level} among ${size}.`, 'Levels are whole numbers from 0, the ground state.')
  }

  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    const dipole =
      this.dipoles[direction] ??
      refuse(`There is no dipole matrix along ${AXIS_NAMES[direction]}.`, 'Add it to "dipoles".')
    return dipole.apply(psi, use)
  }

  state(): ComplexView {
    this.evolution.synchronise()
    return this.psi
  }

  projector(level: number, direction: number): () => ArrayLike<number> {
    const { psi } = this
    if (this.settings.initial.length > 1)
      refuse('A block of states has no single amplitude on a level.', 'Start from one state.', 'unsupported')
    const project = projection(this.context.engine, this.bare, this.levels(level + 1)[level], psi, (use) =>
      this.applyDipole(direction, psi, (moved) => use(moved.times(1 / this.charge))),
    )
    return () => {
      this.state()
      return project()
    }
  }

  assemble(): Hamiltonian {
    const { hamiltonian, dipoles, decay = [], peakField, initial } = this.settings
    const { engine, units } = this.context
    for (const [n, start] of initial.entries())
      this.place(
        this.psi.map((part) => part.slice(0, n)),
        start,
      )
    const forces = this.fields.directions.map((direction): Variable => {
      const largest = swingOf((this.dipoles[direction] as MatrixHamiltonian).spectrum, 1).upper
      const peak = peakField ?? this.fields.peak('field', direction, this.width / (2 * largest || 1))
      return {
        matrix: dipoles[direction] as ComplexMatrix,
        peak,
        factor: (time) => -this.fields.boundedField(direction, time, peak),
      }
    })
    const full = new MatrixHamiltonian(
      engine,
      hamiltonian,
      [...this.variables, ...forces],
      decay.map((rate) => (units.hbar * rate) / 2),
    )
    if (full.spectrum.upper === full.spectrum.lower && !full.spectrum.imaginary) {
      // Such a system cannot be stepped, but a pulse can be designed for it. So only a step is refused.
      const problem = 'All levels have one energy and nothing drives them, so there is no time scale.'
      const matrix = hamiltonian.map((row, j) => row.map((_, k): ComplexNumber => [Number(j === k), 0]))
      const factor = (time: number): number => (time > 0 ? refuse(problem, 'Split the levels, or add a drive.') : 0)
      const peak = 1 + Math.abs(full.spectrum.upper)
      this.whole = new MatrixHamiltonian(engine, hamiltonian, [{ matrix, peak, factor }])
      return this.whole
    }
    this.whole = full
    if (!this.port) return full
    // The dipoles' changes count from here.
    this.port.deposit.run()
    const shared = this.isEnsemble && { shared: 'each atom of an ensemble feels its own field' }
    return Object.assign(full, { lacks: { ...full.lacks, uncoupled: 'its current feeds a field', ...shared } })
  }

  mask(): undefined {
    return undefined
  }

  private get width(): number {
    return this.own.spectrum.upper - this.own.spectrum.lower
  }

  private vectorOf(amplitudes: readonly ComplexNumber[]): ComplexView {
    const vector = this.context.engine.complexArray(this.bare.box)
    vector.re.fill(([n]) => amplitudes[n][0])
    vector.im.fill(([n]) => amplitudes[n][1])
    return vector
  }

  private eigenstatesOf(matrix: ComplexMatrix): Level[] {
    const { values, vectors } = diagonalise(matrix)
    return values.map((energy, n) => {
      const { re, im } = this.vectorOf(vectors[n])
      return { energy, state: stationaryState([re, im], this.bare, this.context.engine) }
    })
  }

  private place(orbital: ComplexView, { amplitudes, adiabatic, ...start }: Start): void {
    const { box } = this.bare
    if (amplitudes) {
      const norm = Math.hypot(...amplitudes.map(complex.modulus))
      if (amplitudes.length !== box.hi[0] || !(norm > 0))
        refuse(`The ${amplitudes.length} initial amplitudes have norm ${norm}.`, `Give ${box.hi[0]}, not all zero.`)
      orbital.re.fill(([n]) => amplitudes[n][0] / norm)
      orbital.im.fill(([n]) => amplitudes[n][1] / norm)
    } else if (adiabatic === undefined) superpose(orbital, box, start, (count) => this.levels(count))
    else {
      this.requireLevel(adiabatic)
      this.own.setTime(0)
      superpose(orbital, box, { level: adiabatic }, () => this.eigenstatesOf(this.own.read()))
    }
  }
}
