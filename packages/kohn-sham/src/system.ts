import {
  DIRECTIONS,
  type Eigensolver,
  type MatterPort,
  orbitalsOf,
  type PluginContext,
  type Propagator,
} from '@psilux/core'
import { Complex, kernel, total, type View } from '@psilux/kernels'
import { type Extension, type Settings, type SpinSettings, WaveSystem } from '@psilux/matter'
import type { FunctionalName } from './functionals.ts'
import type { GroundState } from './ground-state.ts'
import type { Interaction, Surrounding } from './interaction.ts'
import type { Ehrenfest } from './ions/ehrenfest.ts'
import type { IonSettings } from './ions/ion.ts'
import type { Jellium } from './jellium.ts'
import { gather } from './mean-field.ts'

/** The options of Kohn–Sham electrons in the simulation's units. */
export interface KohnShamSettings extends Omit<Settings, 'initial' | 'extensions'> {
  readonly functional: FunctionalName
  readonly jellium: readonly Jellium[]
  readonly ions: readonly IonSettings[]
  readonly ionMotion: 'fixed' | 'ehrenfest'
  readonly electrons?: number
  readonly occupations?: readonly number[]
  readonly spin?: SpinSettings
  readonly kick?: readonly number[]
  readonly groundState: {
    readonly smearing?: number
    readonly tolerance: number
    readonly maxIterations: number
    readonly mixing: number
  }
}

/** An eigensolver that knows the lowest levels already. */
const knowing = ({ levels }: GroundState, solver: Eigensolver): Eigensolver => ({
  summary: solver.summary,
  open(problem, context) {
    const find = solver.open(problem, context)
    return (count) => [...levels, ...(count > levels.length ? find(count).slice(levels.length) : [])].slice(0, count)
  },
})

/** Multiplies the initial orbitals by exp(iκ·r). */
const kicked = (wavevector: readonly number[]): Extension => ({
  terms: () => [],
  start(psi, space) {
    const phase = Complex.phase(total(wavevector.map((part, d) => space.coordinate(d).times(part))))
    space.context.engine.program([kernel(space.blockBox(psi), psi.set(psi.times(phase)))]).run()
  },
})

/** A propagator with the ions' steps round its own. `system` is there by the time that it is built. */
function withIons(propagator: Propagator, ions: Ehrenfest, system: () => KohnShamSystem): Propagator {
  return {
    ...propagator,
    isCanonical: false,
    summary: `${propagator.summary}, with moving ions`,
    build(propagation, context) {
      const { hamiltonian, step } = propagation
      const stepper = propagator.build(propagation, context)
      const measure = system().prepareIons(ions)
      return {
        diagnostics: stepper.diagnostics,
        own: stepper.own,
        step(time) {
          stepper.own?.synchronise(time)
          ions.begin(time, step, measure)
          // Some schemes take the density before they set a time.
          hamiltonian.setTime(time)
          stepper.step(time)
          stepper.own?.synchronise(time + step)
          ions.end(measure)
        },
      }
    },
  }
}

/** Kohn–Sham orbitals that start in their ground state. */
export class KohnShamSystem extends WaveSystem {
  readonly interaction: Interaction
  readonly ground: GroundState
  private cores: View | undefined

  constructor(
    settings: KohnShamSettings,
    {
      interaction,
      ground,
      extensions,
    }: { interaction: Interaction; ground: GroundState; extensions: readonly Extension[] },
    context: PluginContext,
  ) {
    const { propagator, kick = [0, 0, 0], walls, charge } = settings
    const { ehrenfest } = interaction
    const between = kick.map((wavenumber, d) => (walls[d] === 'periodic' ? 0 : wavenumber))
    super(
      {
        ...settings,
        initial: ground.occupations.map((occupation, level) => ({ level, occupation })),
        eigensolver: knowing(ground, settings.eigensolver),
        propagator: ehrenfest ? withIons(propagator, ehrenfest, () => this) : propagator,
        extensions: [...extensions, ...(between.some(Boolean) ? [kicked(between)] : [])],
      },
      context,
    )
    this.interaction = interaction
    this.ground = ground
    // Where exp(iκx) would not repeat, the same kick is a vector potential that stays.
    for (const direction of DIRECTIONS.filter((d) => kick[d] !== between[d])) {
      const potential = (-context.units.hbar * kick[direction]) / charge
      this.addDrive({ direction, start: 0, end: Infinity, potential: () => potential, field: () => 0 })
    }
  }

  /** The orbitals share one density, so they are one atom. */
  override openPort(): MatterPort {
    const port = super.openPort()
    const { space, grid, interaction } = this
    const { store, units } = space.context
    const { charge } = interaction.ground.cores
    if (interaction.ehrenfest)
      this.cores = store.array('positive charge', space.padded).write(charge.read(space.nodes), space.nodes)
    const positive = (this.cores ?? charge).times(units.elementaryCharge * grid.cellVolume)
    return { ...port, nodeCharge: positive.plus(port.nodeCharge ?? 0), holdsCoulomb: true }
  }

  /** Builds the function that writes the force on each ion at a time, −∂E/∂R. It leaves out the field of A. */
  forces({ field, projectors }: Surrounding): (time: number, forces: Float64Array) => void {
    const { space, psi, interaction } = this
    const [density] = field.densities
    const sum = space.context.engine.program(gather(space, psi, orbitalsOf(psi), space.occupation, [density]))
    const parts = [field.cores.forces(density, field.electrostatic), ...(projectors ? [projectors.forces(psi)] : [])]
    return (time, forces) => {
      field.cores.moveTo(interaction.locate(time))
      projectors?.setTime(time)
      sum.run()
      field.programs.electrostatics.run()
      forces.fill(0)
      for (const add of parts) add(forces)
    }
  }

  /** Joins moving ions to the fields, and returns what gives them their forces. */
  prepareIons(ions: Ehrenfest): (time: number, forces: Float64Array) => void {
    const { model, space, cores } = this
    const surrounding = this.interaction.surrounding(model.motion, model.field('stepPotential', true))
    const measure = this.forces(surrounding)
    const show = space.context.engine.program(
      cores ? [kernel(space.nodes, [cores.set(surrounding.field.cores.charge)])] : [],
    )
    ions.prepare(model)
    return (time, forces) => {
      measure(time, forces)
      show.run()
    }
  }
}
