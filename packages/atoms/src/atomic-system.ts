import {
  AXIS_NAMES,
  Axis,
  type Clock,
  DIRECTIONS,
  type Hamiltonian,
  type Level,
  type MatterMonitor,
  type MatterSystem,
  type PluginContext,
  type Position,
  refuse,
  type Suspicion,
  type UniformDrive,
  type WaveAbsorber,
} from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import { type EvolvingMatter, evolve, type Influences } from '@psilux/matter'
import { BareAtom } from './bare-atom.ts'
import type { Orbitals } from './bound-states/orbitals.ts'
import type { Electrons } from './electrons.ts'
import { boundPotential } from './gauge.ts'
import { AtomicHamiltonian } from './hamiltonian/atomic-hamiltonian.ts'
import type { Space } from './hamiltonian/space.ts'
import { type Initial, writeInitial } from './initial-state.ts'
import { Light } from './light.ts'
import { type Model, modelOf, type Settings } from './model.ts'
import { norm, projector } from './observables/expectations.ts'
import { Outflow } from './spectra/outflow.ts'
import { watchTransverseField } from './transverse-watch.ts'
import { TruncationWatch } from './truncation-watch.ts'

const AMPLIFYING_ABSORBER: Suspicion = {
  cause: 'the complex coordinate beyond its radius amplifies in this field, or the step is too long',
  remedy: 'Leave "absorber" and "step" out, and raise "radius" and "maxL".',
}

/** The service of an atom's plugin. */
export interface AtomicMatter extends MatterSystem {
  readonly system: AtomicSystem
}

/** One electron or two about a nucleus, or an ensemble of such atoms. */
export class AtomicSystem implements Electrons {
  readonly model: Model
  readonly bare: BareAtom
  readonly orbitals: Orbitals
  readonly matter: EvolvingMatter & AtomicMatter
  readonly clock: Clock
  /** These three are known once every plugin is set up. */
  space!: Space
  psi!: ComplexView
  light!: Light
  /** Known from `prepare` on, if there are momenta. */
  outflow: Outflow | undefined

  constructor(
    settings: Settings,
    initial: readonly Initial[],
    private readonly context: PluginContext,
  ) {
    const { units, warn } = context
    const model = modelOf(settings, units, warn)
    const bare = new BareAtom(model, initial, context)
    const { basis, channels, momenta } = bare.space
    this.model = model
    this.bare = bare
    this.orbitals = bare.orbitals
    const matter = evolve(
      {
        hamiltonian: bare.hamiltonian,
        // A coupler also reports the field along the axes for which there are no states, so that it can be watched.
        dipole: bare.dipole(model.isLine ? model.directions : DIRECTIONS),
        gauge: 'velocity',
        occupations: initial.map(() => 1),
        initial: (psi) => writeInitial(bare, initial, psi),
        levels: (count) => Array.from({ length: count }, (_, level): Level => bare.level(level)),
        position: ([, ...nodes]) => this.positionOf(nodes.slice(0, model.electrons)),
        inField: (influences) => this.inField(influences),
        propagator: settings.propagator,
        step: settings.step,
      },
      context,
    )
    const [addDrive, addAbsorber] = [matter.addDrive.bind(matter), matter.addAbsorber.bind(matter)]
    const radius = basis.radius * model.scales.length
    this.matter = Object.assign(matter, {
      system: this,
      directions: model.directions,
      layerAxes: [new Axis(this.radialDirection, 2 * basis.inner[1], radius / basis.inner[1], -radius)],
      addDrive: (drive: UniformDrive) => addDrive(this.checkedDrive(drive)),
      addAbsorber: (absorber: WaveAbsorber) => addAbsorber(this.checkedAbsorber(absorber)),
      projector: (level: number, direction: number) => projector(this, bare.level(level).state, direction),
    })
    this.clock = matter.clock
    context.prepare(() => {
      const watch = new TruncationWatch(this, context)
      context.ledger.account(this.clock, { norm: () => norm(this), isFed: false, suspicion: AMPLIFYING_ABSORBER })
      if (model.photoelectrons) this.outflow = new Outflow(this, watch, settings.photoelectrons?.averageFrom, context)
    })
    context.describe(() => ({
      basis: `${basis.size} nodes in ${basis.blocks.length} elements, scaled from ${units.format(radius, 'length')}`,
      ...(!model.isLine && { channels: `${channels.length}, up to l = ${model.maxL}` }),
      ...(model.photoelectrons && { momenta: String(momenta.length) }),
      ...(this.light.gauged && { gauge: 'velocity in weak light, and length in strong' }),
      propagator: settings.propagator.summary,
    }))
  }

  state(): ComplexView {
    return this.matter.state()
  }

  addMonitor(monitor: MatterMonitor): void {
    this.matter.addMonitor(monitor)
  }

  /** The same system, in which one atom alone counts. */
  member(atom: number): AtomicSystem {
    const { count } = this.space
    if (!(Number.isInteger(atom) && atom >= 0 && atom < count))
      refuse(`There is no atom ${atom}.`, `Give a whole number from 0 to ${count - 1}.`)
    return Object.assign(Object.create(this), { space: this.space.only(atom) })
  }

  /** Absorbers see the distance from the nucleus as a coordinate along this direction. */
  private get radialDirection(): number {
    return this.model.isLine ? this.model.directions[0] : 2
  }

  /** That of the farthest of some nodes, or the radius beyond it. */
  private positionOf(nodes: readonly number[]): Position {
    const { positions, radius } = this.bare.space.basis
    const r = nodes.map((node) => positions[node][0]).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))
    const coordinate = Math.max(-radius, Math.min(r, radius)) * this.model.scales.length
    return { x: 0, y: 0, z: 0, [AXIS_NAMES[this.radialDirection]]: coordinate }
  }

  private checkedDrive(drive: UniformDrive): UniformDrive {
    const { directions, isLine } = this.model
    if (directions.includes(drive.direction)) return drive
    const name = AXIS_NAMES[drive.direction]
    const remedy = `Give the atom "along" with ${isLine ? 'the axis' : 'every axis'} of the field, here "${name}".`
    return refuse(`The field points along ${name}, for which the atom has no states.`, remedy, 'unsupported')
  }

  private checkedAbsorber(absorber: WaveAbsorber): WaveAbsorber {
    const remedy = 'Leave it out: the atom absorbs all that crosses its radius, as its option "absorber" says.'
    if (absorber.stretch)
      refuse(
        `The atom's coordinate is complex already, so it cannot follow ${absorber.summary}.`,
        remedy,
        'unsupported',
      )
    if (this.model.photoelectrons)
      refuse(
        `Within the radius, ${absorber.summary} would take electrons before they are counted.`,
        remedy,
        'unsupported',
      )
    return absorber
  }

  private inField(influences: Influences): Hamiltonian {
    const { model, bare, matter, context } = this
    this.space = bare.space.forAtoms(influences.occupations.length)
    this.psi = matter.state()
    this.light = new Light(model, influences, (atom) => matter.drives(atom))
    if (this.light.isOn && this.space.runs.length === 0)
      refuse('Light cannot act on s waves alone.', 'Raise "maxL" and "maxTotalL" above 0.')
    watchTransverseField(this, influences.coupled, context)
    const peak = boundPotential(this, () => matter.overwriter(true)(), context)
    const absorption = this.space.basis.positions.map((_, node) =>
      influences.absorbers.reduce(
        (sum, { damping }) => sum + (damping?.(this.positionOf([node])) ?? 0) / model.scales.energy,
        0,
      ),
    )
    return new AtomicHamiltonian(this.space, bare.radial, bare.repulsion, { light: this.light, peak, absorption })
  }
}
