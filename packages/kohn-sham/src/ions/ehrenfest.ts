/**
 * Classical ions in the mean field of the electrons (Ehrenfest 1927), by velocity Verlet (Swope et al. 1982):
 *
 *     M dV/dt = −∂E/∂R + Q(−∂A/∂t + V × B).
 *
 * Second order and symmetric in time. The gradient holds all electrostatics, so only the field of A joins it. The
 * electric impulse is the change of A itself, and the magnetic one is taken by the trapezoid rule, which does no work.
 */
import { DIRECTIONS, type PluginContext, type Propagator } from '@psilux/core'
import type { Program } from '@psilux/kernels'
import type { OrbitalSystem } from '@psilux/matter'
import { dot } from '@psilux/numerics'
import { type Ion, requireInside } from './ion.ts'
import { IonEdges } from './ion-edges.ts'
import { type IonVectors, KernelVectors, vectorsIn, zeroVectors } from './vectors.ts'

/** Times within this share of a step from its ends count as those, so that both sides see the same places. */
const SNAP = 1e-6
const [TIME, STEP] = [0, 1]

/** The electrons among which ions move, and the function that writes the forces at a time. */
export interface Electrons {
  readonly system: OrbitalSystem
  measure(time: number, forces: IonVectors): void
}

export class Ehrenfest {
  /** At the end of the last step. */
  private readonly positions: IonVectors
  /** The velocities that the ions would have if A were still {@link felt}. Within a step, those of its middle. */
  private readonly velocities: IonVectors
  private readonly felt: IonVectors
  private readonly forces: IonVectors
  /** The time of the positions, and the step, which is 0 until the first. */
  private readonly clock: Float64Array
  private readonly located: IonVectors
  private readonly charges: readonly number[]
  private readonly dipoleChanges: KernelVectors
  private readonly pushed = new Float64Array(3)
  private readonly rotation = new Float64Array(3)
  private electrons!: Electrons
  private edges!: Readonly<Record<'measurements' | 'steps', IonEdges>>
  private deposit!: Program

  constructor(
    private readonly ions: readonly Ion[],
    { store, engine, units }: PluginContext,
  ) {
    const declare = (name: string): IonVectors => vectorsIn(store.numbers(`ion ${name}`, 3 * ions.length))
    this.positions = declare('positions')
    this.velocities = declare('velocities')
    this.felt = declare('potentials')
    this.forces = declare('forces')
    this.clock = store.numbers('ion clock', 2)
    for (const [ion, { at, velocity }] of ions.entries()) {
      this.positions[ion].set(at)
      this.velocities[ion].set(velocity)
    }
    this.located = zeroVectors(ions.length)
    this.charges = ions.map(({ species }) => species.valence * units.elementaryCharge)
    this.dipoleChanges = new KernelVectors(engine, ions.length)
  }

  /** A propagator with the ions' steps round its own. It asks for the electrons once every plugin is set up. */
  around(propagator: Propagator, electrons: () => Electrons): Propagator {
    return {
      ...propagator,
      isCanonical: false,
      summary: `${propagator.summary}, with moving ions`,
      build: (propagation, context) => {
        const { hamiltonian, step } = propagation
        const stepper = propagator.build(propagation, context)
        this.join(electrons())
        return {
          diagnostics: stepper.diagnostics,
          own: stepper.own,
          step: (time) => {
            stepper.own?.synchronise(time)
            this.begin(time, step)
            // Some schemes take the density before they set a time.
            hamiltonian.setTime(time)
            stepper.step(time)
            stepper.own?.synchronise(time + step)
            this.end()
          },
        }
      },
    }
  }

  /** The places at a time within the present step, in arrays that are reused. */
  locate(time: number): IonVectors {
    const { clock, located, positions, velocities } = this
    const share = clock[STEP] === 0 ? 0 : (time - clock[TIME]) / clock[STEP]
    const elapsed = clock[STEP] * (Math.abs(share - Math.round(share)) < SNAP ? Math.round(share) : share)
    for (let ion = 0; ion < located.length; ion++)
      for (const d of DIRECTIONS) located[ion][d] = positions[ion][d] + elapsed * velocities[ion][d]
    return located
  }

  /** The velocities between steps. */
  presentVelocities(): IonVectors {
    const [velocities, felt] = [this.velocities, this.felt].map((vectors) => vectors.map((vector) => vector.slice()))
    if (this.clock[STEP] > 0) this.feelPotential(velocities, felt, this.edges.measurements, this.clock[TIME])
    return velocities
  }

  private join(electrons: Electrons): void {
    const { system } = electrons
    const [measurements, steps] = [system.vectorPotential('measurements'), system.vectorPotential('steps')]
    this.electrons = electrons
    this.edges = {
      measurements: new IonEdges(system.space, this.ions, measurements),
      steps: new IonEdges(system.space, this.ions, steps),
    }
    this.deposit = this.edges.steps.depositor(this.dipoleChanges, steps.links)
  }

  /** The first half kick. */
  private begin(time: number, step: number): void {
    const { clock, velocities, felt, edges } = this
    if (clock[STEP] === 0) {
      this.electrons.measure(time, this.forces)
      this.feelPotential(undefined, felt, edges.measurements, time)
    }
    clock[TIME] = time
    clock[STEP] = step
    this.feelPotential(velocities, felt, edges.steps, time + step / 2)
    this.kick(false)
    this.radiate()
  }

  /** The drift and the second half kick, once the electrons have taken their step. */
  private end(): void {
    const { clock, positions, electrons } = this
    const arrived = this.locate(clock[TIME] + clock[STEP])
    for (let ion = 0; ion < positions.length; ion++) {
      positions[ion].set(arrived[ion])
      requireInside(electrons.system.space, positions[ion], ion)
    }
    this.feelPotential(undefined, this.felt, this.edges.steps, clock[TIME] + clock[STEP] / 2)
    this.radiate()
    clock[TIME] += clock[STEP]
    electrons.measure(clock[TIME], this.forces)
    this.kick(true)
  }

  /** Samples the fields at the ions, and gives any velocities the impulse of A's change from `felt`. */
  private feelPotential(velocities: IonVectors | undefined, felt: IonVectors, edges: IonEdges, time: number): void {
    edges.sample(this.positions)
    for (const d of DIRECTIONS) {
      const uniform = this.electrons.system.drivePotential(d, time)
      for (let ion = 0; ion < this.ions.length; ion++) {
        const potential = uniform + edges.potential[ion][d]
        if (velocities) velocities[ion][d] -= (this.charges[ion] * (potential - felt[ion][d])) / this.ions[ion].mass
        felt[ion][d] = potential
      }
    }
  }

  /** Deposits half a step's current where the ions are. */
  private radiate(): void {
    for (let ion = 0; ion < this.ions.length; ion++)
      for (const d of DIRECTIONS)
        this.dipoleChanges.vectors[ion][d] = (this.charges[ion] * this.velocities[ion][d] * this.clock[STEP]) / 2
    this.deposit.run()
  }

  /** V′ = V + FΔt/2M + V × t with the rotation t = QBΔt/2M, or the same with V′ × t. */
  private kick(isImplicit: boolean): void {
    const { pushed, rotation } = this
    for (let ion = 0; ion < this.ions.length; ion++) {
      const velocity = this.velocities[ion]
      const force = this.forces[ion]
      const share = this.clock[STEP] / (2 * this.ions[ion].mass)
      for (const d of DIRECTIONS) {
        pushed[d] = velocity[d] + (isImplicit ? share * force[d] : 0)
        rotation[d] = share * this.charges[ion] * this.edges.steps.magneticField[ion][d]
      }
      const along = dot(pushed, rotation)
      for (const d of DIRECTIONS) {
        const next = (d + 1) % 3
        const last = (d + 2) % 3
        const bent = pushed[d] + pushed[next] * rotation[last] - pushed[last] * rotation[next]
        velocity[d] = isImplicit
          ? (bent + along * rotation[d]) / (1 + dot(rotation, rotation))
          : bent + share * force[d]
      }
    }
  }
}
