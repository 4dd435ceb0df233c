import {
  type Atoms,
  AXIS_NAMES,
  Axis,
  type Clock,
  DIRECTIONS,
  type Hamiltonian,
  type Level,
  type MatterMonitor,
  type MatterPort,
  type MatterSystem,
  orbitalsOf,
  type PluginContext,
  type Position,
  refuse,
  type SpectralBounds,
  type Suspicion,
  type UniformDrive,
  type WaveAbsorber,
} from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import { type EvolvingMatter, evolve, type Influences, type MatterDefinition, type Residual } from '@psilux/matter'
import { BareAtom } from './bare-atom.ts'
import { basisSizeFor, strengthOf } from './basis-size.ts'
import type { Orbitals } from './bound-states/orbitals.ts'
import type { Electrons } from './electrons.ts'
import { boundPotential } from './gauge.ts'
import { AtomicHamiltonian, boundsOf } from './hamiltonian/atomic-hamiltonian.ts'
import { RadialTerms } from './hamiltonian/radial-terms.ts'
import type { Space } from './hamiltonian/space.ts'
import { writeInitial } from './initial-state.ts'
import { Light } from './light.ts'
import { type Model, modelOf, PLAIN, type Settings } from './model.ts'
import { countingOf, projector } from './observables/expectations.ts'
import { alongAxis } from './observables/vector-operator.ts'
import type { Initial } from './options.ts'
import { paceOf } from './pace.ts'
import { ElementBasis } from './radial/element-basis.ts'
import { watchBasisSize } from './size-watch.ts'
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

/** An array that the state of an atom has unless its basis was plain and tapered whatever the light. */
const FITTED = 'basis fits the light'

/** Stands for a Hamiltonian that is chosen when it is first used. */
const deferred = (chosen: () => Hamiltonian): Hamiltonian =>
  new Proxy({} as Hamiltonian, {
    get(_, name: keyof Hamiltonian) {
      const member = chosen()[name]
      return typeof member === 'function' ? member.bind(chosen()) : member
    },
  })

/** One electron or two about a nucleus, or an ensemble of such atoms. */
export class AtomicSystem implements Electrons {
  readonly matter: EvolvingMatter & AtomicMatter
  readonly clock: Clock
  /** These four are known once every plugin is set up. */
  hamiltonian!: AtomicHamiltonian
  space!: Space
  psi!: ComplexView
  light!: Light
  /** Known from `prepare` on, if there are momenta. */
  outflow: Outflow | undefined
  shifts: ArrayLike<number> | undefined
  /** The atom in the basis for weak light, and in the one that is used. */
  private readonly plain: BareAtom
  private chosen: BareAtom | undefined
  /** The pulses, and the incident waves that a coupler knows of. */
  private readonly foreseen: UniformDrive[] = []
  /** Whether edges or the layer of an absorber rely on the plain radius. */
  private isRadiusFixed: boolean
  /** The highest W of added absorbers. */
  private deepest = 0

  constructor(
    private readonly settings: Settings,
    private readonly initial: readonly Initial[],
    private readonly context: PluginContext,
  ) {
    const { units, store } = context
    const isEarlier = store.isMissing(FITTED)
    if (!isEarlier) store.numbers(FITTED, 1)
    this.plain = new BareAtom(modelOf({ ...settings, isEarlier }, units), initial, context.engine)
    if (isEarlier || settings.electrons === 2) this.choose(this.plain)
    this.isRadiusFixed = settings.elements.edges !== undefined
    this.matter = this.amend(evolve(this.definition(), context))
    this.clock = this.matter.clock
    context.prepare(() => {
      const watch = new TruncationWatch(this, context)
      context.ledger.account(this.clock, { isFed: false, suspicion: AMPLIFYING_ABSORBER })
      const { electron } = this.bare
      if (electron) watchBasisSize(this, settings, electron, context)
      if (settings.photoelectrons) this.outflow = new Outflow(this, watch, settings.photoelectrons.averageFrom, context)
    })
    context.describe(() => {
      const { model, basis, channels, momenta } = this.space
      const radius = units.format(basis.radius * model.scales.length, 'length')
      return {
        basis: `${basis.size} nodes in ${basis.blocks.length} elements, scaled from ${radius}`,
        ...(!model.isLine && { channels: `${channels.length}, up to l = ${model.maxL}` }),
        ...(model.photoelectrons && { momenta: String(momenta.length) }),
        ...(this.light.gauged && { gauge: 'velocity in weak light, and length in strong' }),
        propagator: settings.propagator.summary,
      }
    })
  }

  /** Its basis suits the drives that it has when this is first asked for: by a coupler, or once every plugin is set up. */
  get bare(): BareAtom {
    return this.chosen ?? this.choose(this.fitted())
  }

  get model(): Model {
    return this.bare.model
  }

  get orbitals(): Orbitals {
    return this.bare.orbitals
  }

  state(): ComplexView {
    return this.matter.state()
  }

  warn(message: string): void {
    this.context.warn(message)
  }

  residual(): Residual | undefined {
    return this.matter.residual()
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

  private choose(bare: BareAtom): BareAtom {
    bare.checkElements(this.context.warn)
    this.chosen = bare
    return bare
  }

  private fitted(): BareAtom {
    const { plain, settings, context } = this
    const { electron } = plain
    if (!electron) return plain
    const size = basisSizeFor(strengthOf(this.foreseen, plain.model.scales), electron)
    const model = modelOf(settings, context.units, this.isRadiusFixed ? { ...size, radius: PLAIN.radius } : size)
    const isSame = model.maxL === plain.model.maxL && String(model.mesh.edges) === String(plain.model.mesh.edges)
    return isSame ? plain : new BareAtom(model, this.initial, context.engine)
  }

  private definition(): MatterDefinition {
    const { settings, initial } = this
    const { isLine, directions, electrons, scales } = this.plain.model
    const unit = scales.charge * scales.length
    return {
      hamiltonian: deferred(() => this.bare.hamiltonian),
      // −eΣr, which beyond the radius keeps its value there.
      dipole: {
        // A coupler also reports the field along the axes for which there are no states, so that it can be watched.
        directions: isLine ? directions : DIRECTIONS,
        largest: () => electrons * this.bare.space.basis.radius * unit,
        apply: (direction, psi, use) =>
          alongAxis(this.bare.space.forAtoms(orbitalsOf(psi)), direction, (r) => -r * unit).apply(psi, use),
      },
      gauge: 'velocity',
      occupations: initial.map(() => 1),
      initial: (psi) => writeInitial(this.bare, initial, psi),
      levels: (count) => Array.from({ length: count }, (_, level): Level => this.bare.level(level)),
      position: ([, ...nodes]) => this.positionOf(nodes.slice(0, electrons)),
      inField: (influences) => this.inField(influences),
      clockResolves: () => this.plainBounds(),
      counting: () => countingOf(this),
      propagator: settings.propagator,
      step: settings.step,
    }
  }

  /**
   * The clock resolves the plain basis in the velocity gauge. So the times that a schedule names do not depend on what the
   * defaults add for the light or for a core, nor on the propagator's long steps.
   */
  private plainBounds(): SpectralBounds {
    const model = modelOf({ ...this.settings, isEarlier: true }, this.context.units)
    const radial = new RadialTerms(new ElementBasis(model.mesh, model.isLine), model.potential)
    return boundsOf(model, radial.bounds(model, this.light.peak), this.bare.repulsion, this.deepest)
  }

  /** Adds what an atom checks, notes or does in its own way. */
  private amend(matter: EvolvingMatter): EvolvingMatter & AtomicMatter {
    const [addDrive, addAbsorber] = [matter.addDrive.bind(matter), matter.addAbsorber.bind(matter)]
    const openUniformPort = matter.openUniformPort.bind(matter)
    Object.defineProperty(matter, 'layerAxes', { get: () => [this.diameter()] })
    return Object.assign(matter, {
      system: this,
      directions: this.plain.model.directions,
      addDrive: (drive: UniformDrive): void => {
        addDrive(this.checkedDrive(drive))
        if (!drive.beforeStep) this.foreseen.push(drive)
      },
      anticipate: (incident: readonly UniformDrive[]): void => {
        this.foreseen.push(...incident)
      },
      addAbsorber: (absorber: WaveAbsorber) => addAbsorber(this.checkedAbsorber(absorber)),
      openUniformPort: (atoms?: Atoms): MatterPort => {
        const port = openUniformPort(atoms)
        const shiftLevels = (shifts: ArrayLike<number>, from: number): void => {
          this.shifts = shifts
          port.shiftLevels?.(shifts, from)
        }
        return { ...port, shiftLevels }
      },
      projector: (level: number, direction: number) => projector(this, this.bare.level(level).state, direction),
    })
  }

  private diameter(): Axis {
    this.isRadiusFixed = true
    const { space, model } = this.chosen ?? this.plain
    const [radius, nodes] = [space.basis.radius * model.scales.length, space.basis.inner[1]]
    return new Axis(this.radialDirection, 2 * nodes, radius / nodes, -radius)
  }

  /** Absorbers see the distance from the nucleus as a coordinate along this direction. */
  private get radialDirection(): number {
    const { isLine, directions } = this.plain.model
    return isLine ? directions[0] : 2
  }

  /** That of the farthest of some nodes, or the radius beyond it. */
  private positionOf(nodes: readonly number[]): Position {
    const { positions, radius } = this.bare.space.basis
    const r = nodes.map((node) => positions[node][0]).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))
    const coordinate = Math.max(-radius, Math.min(r, radius)) * this.model.scales.length
    return { x: 0, y: 0, z: 0, [AXIS_NAMES[this.radialDirection]]: coordinate }
  }

  private checkedDrive(drive: UniformDrive): UniformDrive {
    const { directions, isLine } = this.plain.model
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
    if (this.settings.photoelectrons)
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
    const electron = this.initial.some(({ wavefunction }) => wavefunction) ? undefined : bare.electron
    this.deepest = Math.max(0, ...absorption)
    this.hamiltonian = new AtomicHamiltonian(this.space, bare.radial, bare.repulsion, {
      light: this.light,
      peak,
      absorption,
      pace: electron && paceOf(this, electron, this.foreseen, peak),
    })
    return this.hamiltonian
  }
}
