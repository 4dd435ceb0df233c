/**
 * Classical ions in the mean field of the electrons (Ehrenfest 1927), by velocity Verlet (Swope et al. 1982):
 *
 *     M dV/dt = −∂E/∂R + Q(−∂A/∂t + V × B).
 *
 * Second order and symmetric in time. The gradient holds all electrostatics, so only the field of A joins it. The
 * electric impulse is the change of A itself, and the magnetic one is taken by the trapezoid rule, which does no work.
 */
import { DIRECTIONS, type PluginContext } from '@psilux/core'
import { boxOf, type Program, type View } from '@psilux/kernels'
import type { Model } from '@psilux/matter'
import { type Ion, requireInside } from './ion.ts'
import { IonEdges } from './lorentz.ts'

/** Times within this share of a step from its ends count as those, so that both sides see the same places. */
const SNAP = 1e-6
const [TIME, STEP] = [0, 1]

export class Ehrenfest {
  /** Three coordinates for each ion, at the end of the last step. */
  readonly positions: Float64Array
  /** The velocities that the ions would have if A were still {@link felt}. Within a step, those of its middle. */
  private readonly velocities: Float64Array
  private readonly felt: Float64Array
  private readonly forces: Float64Array
  /** The time of the positions, and the step, which is 0 until the first. */
  private readonly clock: Float64Array
  private readonly located: Float64Array
  private readonly charges: readonly number[]
  private readonly changes: View
  private readonly turned = new Float64Array(6)
  private model!: Model
  private edges!: Readonly<Record<'potential' | 'stepPotential', IonEdges>>
  private deposit!: Program

  constructor(
    private readonly ions: readonly Ion[],
    { store, engine, units }: PluginContext,
  ) {
    const numbers = (name: string): Float64Array => store.numbers(`ion ${name}`, 3 * ions.length)
    ;[this.positions, this.velocities, this.felt, this.forces] = [
      'positions',
      'velocities',
      'potentials',
      'forces',
    ].map(numbers)
    this.clock = store.numbers('ion clock', 2)
    this.positions.set(ions.flatMap(({ at }) => at))
    this.velocities.set(ions.flatMap(({ velocity }) => velocity))
    this.located = new Float64Array(3 * ions.length)
    this.charges = ions.map(({ species }) => species.valence * units.elementaryCharge)
    this.changes = engine.array(boxOf(3 * ions.length))
  }

  /** Joins the fields of a model, once every plugin is set up. */
  prepare(model: Model): void {
    const edges = (use: keyof Ehrenfest['edges']): IonEdges =>
      new IonEdges(model.space, this.ions, model.field(use, true))
    this.model = model
    this.edges = { potential: edges('potential'), stepPotential: edges('stepPotential') }
    this.deposit = this.edges.stepPotential.depositor(this.changes, model.links)
  }

  /** The coordinates at a time within the present step, in an array that is reused. */
  locate(time: number): Float64Array {
    const { clock, located, positions, velocities } = this
    const share = clock[STEP] === 0 ? 0 : (time - clock[TIME]) / clock[STEP]
    const elapsed = clock[STEP] * (Math.abs(share - Math.round(share)) < SNAP ? Math.round(share) : share)
    for (let n = 0; n < located.length; n++) located[n] = positions[n] + elapsed * velocities[n]
    return located
  }

  /** The velocities between steps. */
  presentVelocities(): Float64Array {
    const velocities = this.velocities.slice()
    if (this.clock[STEP] > 0) this.catchUp(velocities, this.felt.slice(), 'potential', this.clock[TIME])
    return velocities
  }

  /** The first half kick. `measure` writes the forces at a time. */
  begin(time: number, step: number, measure: (time: number, forces: Float64Array) => void): void {
    const { clock, velocities, felt } = this
    if (clock[STEP] === 0) {
      measure(time, this.forces)
      this.catchUp(undefined, felt, 'potential', time)
    }
    clock[TIME] = time
    clock[STEP] = step
    this.catchUp(velocities, felt, 'stepPotential', time + step / 2)
    this.kick(false)
    this.radiate()
  }

  /** The drift and the second half kick, once the electrons have taken their step. */
  end(measure: (time: number, forces: Float64Array) => void): void {
    const { clock, positions } = this
    positions.set(this.locate(clock[TIME] + clock[STEP]))
    for (let n = 0; n < this.ions.length; n++) requireInside(this.model.space, positions, n)
    this.catchUp(undefined, this.felt, 'stepPotential', clock[TIME] + clock[STEP] / 2)
    this.radiate()
    clock[TIME] += clock[STEP]
    measure(clock[TIME], this.forces)
    this.kick(true)
  }

  /** Samples the fields at the ions, and gives any velocities the impulse of A's change from `felt`. */
  private catchUp(
    velocities: Float64Array | undefined,
    felt: Float64Array,
    use: keyof Ehrenfest['edges'],
    time: number,
  ): void {
    const edges = this.edges[use]
    edges.sample(this.positions)
    for (const d of DIRECTIONS) {
      const uniform = this.model.drives.total('potential', d, time)
      for (let n = 0, at = d; n < this.ions.length; n++, at += 3) {
        const now = uniform + edges.potential[at]
        if (velocities) velocities[at] -= (this.charges[n] * (now - felt[at])) / this.ions[n].mass
        felt[at] = now
      }
    }
  }

  /** Deposits half a step's current where the ions are. */
  private radiate(): void {
    for (let n = 0; n < this.velocities.length; n++)
      this.changes.data[n] = (this.charges[Math.floor(n / 3)] * this.velocities[n] * this.clock[STEP]) / 2
    this.deposit.run()
  }

  /** V′ = V + FΔt/2M + V × t with t = QBΔt/2M, or the same with V′ × t. */
  private kick(isImplicit: boolean): void {
    const { velocities, forces, turned } = this
    const { magneticField } = this.edges.stepPotential
    for (let n = 0; n < this.ions.length; n++) {
      const share = this.clock[STEP] / (2 * this.ions[n].mass)
      let [along, squared] = [0, 0]
      for (const d of DIRECTIONS) {
        turned[d] = velocities[3 * n + d] + (isImplicit ? share * forces[3 * n + d] : 0)
        turned[3 + d] = share * this.charges[n] * magneticField[3 * n + d]
        along += turned[d] * turned[3 + d]
        squared += turned[3 + d] ** 2
      }
      for (const d of DIRECTIONS) {
        const [next, last] = [(d + 1) % 3, (d + 2) % 3]
        const bent = turned[d] + turned[next] * turned[3 + last] - turned[last] * turned[3 + next]
        velocities[3 * n + d] = isImplicit
          ? (bent + along * turned[3 + d]) / (1 + squared)
          : bent + share * forces[3 * n + d]
      }
    }
  }
}
