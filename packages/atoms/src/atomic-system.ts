import {
  blockOf,
  type ChargedSystem,
  type Clock,
  type Hamiltonian,
  type PluginContext,
  refuse,
  type UniformDrive,
} from '@psilux/core'
import { ComplexView, type View } from '@psilux/kernels'
import { Evolution, type Evolving } from '@psilux/matter'
import { Orbitals } from './bound-states/orbitals.ts'
import { type BoundState, Singlets } from './bound-states/singlets.ts'
import { AtomicHamiltonian } from './hamiltonian/atomic-hamiltonian.ts'
import { RadialTerms } from './hamiltonian/radial-terms.ts'
import { Space } from './hamiltonian/space.ts'
import { type Initial, sample } from './initial-state.ts'
import { Light } from './light.ts'
import { type Model, modelOf, type Settings } from './model.ts'
import type { AtomicLevel } from './options.ts'
import { ElementBasis } from './radial/element-basis.ts'
import { Outflow } from './spectra/outflow.ts'
import { TruncationWatch } from './truncation-watch.ts'

/** One electron or two about a nucleus. */
export class AtomicSystem implements ChargedSystem, Evolving {
  readonly model: Model
  readonly directions: readonly number[]
  readonly clock: Clock
  readonly space: Space
  readonly psi: ComplexView
  readonly light: Light
  readonly drives: readonly UniformDrive[]
  readonly spans = []
  /** Those of one electron alone, which with two are the ion's. */
  readonly orbitals: Orbitals
  readonly evolution: Evolution
  /** Known from `prepare` on, if there are momenta. */
  outflow: Outflow | undefined
  private singlets: Singlets | undefined
  private readonly radial: RadialTerms

  constructor(
    settings: Settings,
    private readonly initial: Initial,
    context: PluginContext,
  ) {
    const { engine, store, units, warn } = context
    const model = modelOf(settings, units, warn)
    const basis = new ElementBasis(model.mesh, model.isLine)
    this.model = model
    this.directions = model.directions
    this.radial = new RadialTerms(basis, model.potential)
    this.orbitals = new Orbitals(model, this.radial)
    const start = model.electrons === 1 && initial.level !== undefined ? this.orbitals.find(initial.level) : undefined
    this.space = new Space(model, basis, { l: start?.l ?? 0, m: start?.m ?? 0 }, engine)
    if (initial.level !== undefined) this.orbitals.checkBasis(warn)
    const declare = (name: string): View =>
      store.array(name, blockOf(this.space.box, 1), { ...this.space.layout, limit: 1000 })
    this.psi = new ComplexView(declare('Re ψ'), declare('Im ψ'))
    this.light = new Light(model)
    this.drives = this.light.drives
    this.evolution = new Evolution(this, settings.propagator, settings.step, context)
    this.clock = this.evolution.clock
    context.prepare(() => {
      const watch = new TruncationWatch(this, context)
      if (model.photoelectrons) this.outflow = new Outflow(this, watch, settings.photoelectrons?.averageFrom, context)
    })
    context.describe(() => ({
      basis: `${basis.size} nodes in ${basis.blocks.length} elements, scaled from ${units.format(basis.radius * model.scales.length, 'length')}`,
      ...(!model.isLine && { channels: `${this.space.channels.length}, up to l = ${model.maxL}` }),
      ...(model.photoelectrons && { momenta: String(this.space.momenta.length) }),
      propagator: settings.propagator.summary,
    }))
  }

  addDrive(drive: UniformDrive): void {
    if (this.space.runs.length === 0)
      refuse('Light cannot act on s waves alone.', 'Raise "maxL" and "maxTotalL" above 0.')
    this.light.add(drive)
  }

  openPort(): never {
    const remedy = 'Apply the field with drive(), or couple a schrodinger() on a grid.'
    return refuse('An atom in finite elements cannot be coupled to a field solver.', remedy, 'unsupported')
  }

  /** ψ at the clock's time. */
  state(): ComplexView {
    this.evolution.synchronise()
    return this.psi
  }

  /** The states of a level that the atom's channels hold: of one electron, one for each m unless it names one. */
  statesOf(level: AtomicLevel): BoundState[] {
    const { space, singlets } = this
    if (singlets) return [singlets.find(level as number)]
    const { l, m, energy, state } = this.orbitals.find(level)
    return space.channels.flatMap(({ L, M }, channel) =>
      L === l && M === (m ?? M)
        ? [{ energy, values: state, box: space.part({ channels: [channel, channel + 1], first: space.basis.inner }) }]
        : [],
    )
  }

  energyOf(level: number): number {
    return (this.singlets ?? this.orbitals).find(level).energy * this.model.scales.energy
  }

  assemble(): Hamiltonian {
    const { space, psi, initial } = this
    const hamiltonian = new AtomicHamiltonian(space, this.radial, this.light)
    if (this.model.electrons === 2) this.singlets = new Singlets(space, hamiltonian, this.orbitals.find(0).energy)
    if (initial.level === undefined) sample(initial.wavefunction, psi, space)
    else {
      const { level } = initial
      const states = this.statesOf(level)
      const isPicked = ({ box }: BoundState): boolean => states.length === 1 || space.channels[box.lo[1]].M === 0
      const { values, box } = states.find(isPicked) as BoundState
      psi.re.write(values, box)
    }
    return hamiltonian
  }

  mask(): undefined {
    return undefined
  }
}
