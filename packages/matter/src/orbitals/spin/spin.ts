/**
 * The Zeeman term of Pauli's equation (Pauli 1927), −μσ·B with μ = gqħ/4m. Its magnetic moment μψ†σψ goes to the port,
 * where its curl is the magnetisation current.
 */
import {
  AXIS_NAMES,
  blockOf,
  DIRECTIONS,
  type Grid,
  type MatterMoments,
  type MatterPort,
  type OptionKit,
  orbitalsOf,
  type Place,
  type Position,
  PsiluxError,
  type Quantity,
  type Schema,
} from '@psilux/core'
import { type ComplexView, forEachCell, kernel, total, View } from '@psilux/kernels'
import { byOrbital, type StaticVectorPotential } from '../hamiltonians/vector-potential.ts'
import type { OrbitalSpace } from '../orbital-space.ts'
import type { HamiltonianTerm, TermContext, TermOperator } from '../terms/term.ts'
import { spinDensity, spinorBox, totalSpin, turnSpins } from './spinors.ts'

/** Makes a wave function a Pauli spinor. It feels the B of `vectorPotential` and of a coupled field. */
export interface SpinOptions {
  /** The initial state is turned as a whole until its spin points along this vector. Default: it is left as it is. */
  readonly direction?: Place<number>
  /** A static field that acts on the spin alone: uniform, or a function that returns its three components. */
  readonly magneticField?: Place<Quantity> | ((position: Position) => readonly [number, number, number])
  /** The g-factor. Default: 2. */
  readonly g?: number
}

type VectorField = (position: Position) => readonly number[]

/** The options of a spin once checked. */
export interface SpinSettings {
  readonly direction?: readonly number[]
  readonly magneticField?: readonly number[] | VectorField
  readonly g: number
}

type Particle = Pick<TermContext, 'space' | 'mass' | 'charge'>

/** B on the nodes, as constants if it is uniform, and its largest size. */
interface StaticField {
  readonly field: readonly (View | number)[]
  readonly peak: number
}

/** The spectrum's bounds allow for a coupled field's Zeeman energy up to this share of the largest kinetic energy. */
const HEADROOM = 1e-3
/** The curl of a vector potential is taken over this share of a cell. */
const NUDGE = 1e-3

export function spinSchema({ z, object, quantity, callback }: OptionKit): Schema<SpinSettings, SpinOptions> {
  const vector = <Given>(part: Schema<number, Given>) =>
    object({ x: part.optional(), y: part.optional(), z: part.optional() }).transform((given) =>
      AXIS_NAMES.map((name) => given[name] ?? 0),
    )
  return object({
    direction: vector(z.number())
      .refine((parts) => Math.hypot(...parts) > 0, 'Give a vector that is not zero')
      .transform((parts) => parts.map((part) => part / Math.hypot(...parts)))
      .optional(),
    magneticField: z
      .union(
        [vector(quantity('magnetic field')), callback<VectorField>()],
        "Give a field such as { z: '1 T' }, or a function",
      )
      .optional(),
    g: z.number().default(2),
  }) as Schema<SpinSettings, SpinOptions>
}

function curlOf(potential: StaticVectorPotential, step: number): VectorField {
  return (position) => {
    const [x, y, z] = AXIS_NAMES.map((name) => {
      const [behind, ahead] = [-step, step].map((by) => potential({ ...position, [name]: position[name] + by }))
      return DIRECTIONS.map((d) => (ahead[d] - behind[d]) / (2 * step))
    })
    return [y[2] - z[1], z[0] - x[2], x[1] - y[0]]
  }
}

/** μ, the magnetic moment of a spin that is up. */
export const magneton = (g: number, { space, charge, mass }: Particle): number =>
  (g * charge * space.context.units.hbar) / (4 * mass)

export class Spin implements HamiltonianTerm {
  private moments: readonly MatterMoments[] = []
  /** An eigensolver may work on coarser grids too. */
  private readonly fixed = new Map<Grid, StaticField>()

  constructor(
    readonly settings: SpinSettings,
    private readonly vectorPotential: StaticVectorPotential | undefined,
  ) {}

  operator(context: TermContext): TermOperator | undefined {
    const { space, purpose } = context
    const { field, peak } = this.staticField(space)
    const moments = purpose === 'levels' ? [] : this.moments
    if (peak === 0 && moments.length === 0) return undefined
    const moment = magneton(this.settings.g, context)
    const use = purpose === 'steps' ? 'stepField' : 'field'
    const energies = field.map((part, d) => total([part, moments[d] ? byOrbital(moments[d][use]) : 0]).times(-moment))
    const bound = Math.abs(moment) * peak + (moments.length > 0 ? HEADROOM * context.largestKineticEnergy : 0)
    return {
      spectrum: { lower: -bound, upper: bound },
      spinField: energies,
      deposit(psi, duration) {
        const weight = space.occupation.times(moment * duration * space.grid.cellVolume)
        const statements = moments.map(({ direction, momentIntegral }) =>
          byOrbital(momentIntegral).add(spinDensity(psi)[direction].times(weight)),
        )
        return moments.length > 0 ? [kernel(spinorBox(space, orbitalsOf(psi)), statements)] : []
      },
    }
  }

  extendPort(port: MatterPort, { nodes, context: { engine, store } }: OrbitalSpace, atoms?: number): MatterPort {
    if (port.isUniform) return port
    const box = atoms ? blockOf(nodes, atoms) : nodes
    this.moments = DIRECTIONS.map((direction) => ({
      direction,
      box,
      field: store.array(`B${AXIS_NAMES[direction]}`, box),
      stepField: engine.array(box),
      momentIntegral: engine.array(box),
    }))
    return { ...port, moments: this.moments }
  }

  start(psi: ComplexView, space: OrbitalSpace): void {
    const { direction } = this.settings
    if (!direction) return
    const spin = totalSpin(space, psi)()
    const size = Math.hypot(...spin)
    if (!(size > 1e-4)) {
      const problem = 'The initial state has no net spin that could point in a direction.'
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Leave "direction" out.' })
    }
    const from = spin.map((part) => part / size)
    turnSpins(space, psi, from, direction)
  }

  /** The unit vector along which the static field, averaged over the grid, turns a spin. Without one, z. */
  easyAxis(motion: Particle): number[] {
    const { nodes } = motion.space
    const sign = Math.sign(magneton(this.settings.g, motion))
    const sums = this.staticField(motion.space).field.map((part) =>
      part instanceof View ? part.read(nodes).reduce((a, b) => a + b, 0) : part,
    )
    const size = sign * Math.hypot(...sums)
    return size === 0 ? [0, 0, 1] : sums.map((sum) => sum / size)
  }

  private staticField(space: OrbitalSpace): StaticField {
    const field = this.fixed.get(space.grid) ?? this.sample(space)
    this.fixed.set(space.grid, field)
    return field
  }

  private sample(space: OrbitalSpace): StaticField {
    const { grid, nodes } = space
    const { magneticField = [0, 0, 0] } = this.settings
    if (typeof magneticField !== 'function' && !this.vectorPotential)
      return { field: magneticField, peak: Math.hypot(...magneticField) }
    const curl = this.vectorPotential && curlOf(this.vectorPotential, NUDGE * grid.axes[0].spacing)
    const field = DIRECTIONS.map(() => space.array())
    let peak = 0
    forEachCell(nodes, (index) => {
      const position = grid.position(index)
      const [own, curled] = [
        typeof magneticField === 'function' ? magneticField(position) : magneticField,
        curl?.(position),
      ]
      const values = DIRECTIONS.map((d) => space.finite(own?.[d] + (curled?.[d] ?? 0), 'magnetic field', position))
      for (const [d, array] of field.entries()) array.put(index, values[d])
      peak = Math.max(peak, Math.hypot(...values))
    })
    return { field, peak }
  }
}
