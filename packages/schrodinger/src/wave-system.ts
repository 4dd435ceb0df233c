import {
  AXIS_NAMES,
  type Clock,
  type Grid,
  type MatterPort,
  type MatterSystem,
  NODES,
  type PluginContext,
  type Position,
  type Propagator,
  PsiluxError,
  type UniformDrive,
} from '@psilux/core'
import { boxOf, ComplexView, kernel, sizeOf, type View } from '@psilux/kernels'
import { Levels } from './eigenstates/levels.ts'
import { LatticeHamiltonian, type Particle, spectrumOf } from './hamiltonians/lattice-hamiltonian.ts'
import { samplePotential } from './hamiltonians/potential-energy.ts'
import { VectorPotential } from './hamiltonians/vector-potential.ts'
import { type InitialState, initialise } from './initial-state.ts'
import { GaugeFrame } from './observables/gauge-frame.ts'

/** The system's options in the simulation's units. */
export interface Settings {
  readonly grid: Grid
  readonly potential: (position: Position) => number
  readonly mass: number
  readonly charge: number
  readonly initial: InitialState
  readonly propagator: Propagator
  readonly step?: number
}

/** ψ, the potential and a propagator's two work arrays. */
const LEAST_ARRAYS = 7

/** One particle's wave function on a grid. */
export class WaveSystem implements MatterSystem {
  readonly grid: Grid
  readonly charge: number
  readonly clock: Clock
  readonly psi: ComplexView
  readonly levels: Levels
  private readonly particle: Particle
  private readonly field: VectorPotential
  private hamiltonian!: LatticeHamiltonian
  private propagate!: (time: number) => void
  private frame: GaugeFrame | undefined

  constructor(
    { grid, mass, charge, potential, initial, propagator, step }: Settings,
    private readonly context: PluginContext,
  ) {
    const { engine, store, units } = context
    engine.expect(8 * LEAST_ARRAYS * sizeOf(grid.points()))
    this.grid = grid
    this.charge = charge
    // A normalised state never has this much in one cell.
    const limit = 1000 / Math.sqrt(grid.cellVolume)
    const placement = { grid, stagger: NODES, timeOffset: 0, dimension: 'dimensionless' }
    const part = (name: string): View => store.array(name, grid.padded(0), { alignAt: 1, limit, placement })
    this.psi = new ComplexView(part('Re ψ'), part('Im ψ'))
    this.particle = { grid, mass, charge, potential: samplePotential(grid, potential, context) }
    this.field = new VectorPotential(grid, charge, context)
    this.levels = new Levels(new LatticeHamiltonian(this.particle, context), grid.cellVolume, engine)
    this.clock = context.clock({
      step: { given: step, ...propagator.steps(spectrumOf(this.particle, units.hbar)) },
      advance: () => {
        for (const drive of this.field.drives) drive.beforeStep?.()
        this.propagate(this.clock.time)
      },
    })
    context.prepare(() => {
      initialise(this.psi, initial, grid, this.levels, context)
      this.hamiltonian = new LatticeHamiltonian(this.particle, context, this.field)
      const propagation = {
        hamiltonian: this.hamiltonian,
        psi: this.psi,
        step: this.clock.step,
        referenceEnergy: this.energyMeter()(),
      }
      this.propagate = propagator.build(propagation, context)
    })
  }

  addDrive(drive: UniformDrive): void {
    this.field.addDrive(drive)
  }

  openPort(): MatterPort {
    return { links: this.field.open(), nodeCharge: this.psi.abs2().times(this.charge * this.grid.cellVolume) }
  }

  projector(level: number, direction: number): () => ArrayLike<number> {
    const { grid } = this
    const { engine } = this.context
    const { state } = this.levels.upTo(level)[level]
    this.frame ??= new GaugeFrame(this.psi, grid, this.field, engine)
    const { frame } = this
    const sums = engine.array(boxOf(4))
    const pair = (first: number): ComplexView => new ComplexView(sums.slice(0, first), sums.slice(0, first + 1))
    const overlap = frame.psi.times(state.times(grid.cellVolume))
    const program = engine.program([
      kernel(grid.inner(), [...pair(0).sum(overlap), ...pair(2).sum(overlap.times(this.coordinate(direction)))]),
    ])
    return () => {
      frame.update(this.clock.time)
      program.run()
      return sums.data
    }
  }

  /** A function that measures ⟨H⟩. */
  energyMeter(): () => number {
    const sum = this.context.engine.scalar()
    const program = this.context.engine.program(this.hamiltonian.energy(this.psi, sum))
    return () => {
      this.field.setTime(this.clock.time)
      program.run()
      return sum.data[0]
    }
  }

  /** The nodes' coordinate along a direction. */
  coordinate(direction: number): View {
    const axis = this.grid.axis(direction)
    if (axis) return this.grid.line(this.context.engine, axis, (index) => axis.coordinate(index))
    const remedy = `Choose among ${this.grid.axes.map(({ name }) => name).join(', ')}.`
    throw new PsiluxError({ code: 'invalid-option', problem: `The grid has no axis ${AXIS_NAMES[direction]}.`, remedy })
  }
}
