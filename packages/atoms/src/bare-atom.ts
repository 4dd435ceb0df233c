import { brief, type Level, refuse } from '@psilux/core'
import type { Engine } from '@psilux/kernels'
import type { BoundElectron } from './basis-size.ts'
import { Orbitals } from './bound-states/orbitals.ts'
import { type BoundState, Singlets } from './bound-states/singlets.ts'
import { AtomicHamiltonian } from './hamiltonian/atomic-hamiltonian.ts'
import { RadialTerms } from './hamiltonian/radial-terms.ts'
import { type Repulsion, repulsionOf } from './hamiltonian/repulsion.ts'
import { Space } from './hamiltonian/space.ts'
import type { Model } from './model.ts'
import type { AtomicLevel, Initial } from './options.ts'
import { ElementBasis } from './radial/element-basis.ts'

/** One atom without fields: its states, Hamiltonian and levels. */
export class BareAtom {
  readonly space: Space
  readonly radial: RadialTerms
  readonly repulsion: Repulsion
  readonly hamiltonian: AtomicHamiltonian
  /** Those of one electron alone, which with two are the ion's. */
  readonly orbitals: Orbitals
  private readonly singlets: Singlets | undefined

  /** It has the partial waves that light can reach from any of the initial states. */
  constructor(
    readonly model: Model,
    private readonly initial: readonly Initial[],
    engine: Engine,
  ) {
    const basis = new ElementBasis(model.mesh, model.isLine)
    this.radial = new RadialTerms(basis, model.potential)
    this.orbitals = new Orbitals(model, this.radial)
    const starts = initial.map(({ level }) => {
      const orbital = model.electrons === 1 && level !== undefined ? this.orbitals.find(level) : undefined
      return { l: orbital?.l ?? 0, m: orbital?.m ?? 0 }
    })
    this.space = new Space(model, basis, starts, engine)
    this.repulsion = repulsionOf(this.space)
    this.hamiltonian = new AtomicHamiltonian(this.space, this.radial, this.repulsion)
    if (model.electrons === 2) this.singlets = new Singlets(this.space, this.hamiltonian, this.orbitals.find(0).energy)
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

  /** One of them: that with m = 0, if there is a choice. */
  stateOf(level: AtomicLevel): BoundState {
    const states = this.statesOf(level)
    return (
      states.find(({ box }) => this.space.channels[box.lo[1]].M === 0) ??
      states[0] ??
      refuse(
        `Light along the atom's axes cannot reach the level ${JSON.stringify(level)}.`,
        'Give "along" all three axes.',
      )
    )
  }

  energyOf(level: number): number {
    return (this.singlets ?? this.orbitals).find(level).energy * this.model.scales.energy
  }

  level(level: number): Level {
    const { values, box } = this.stateOf(level)
    const state = this.space.array()
    state.re.write(values, box)
    return { energy: this.energyOf(level), state: state.map((part) => part.slice(0, 0)) }
  }

  /** The most loosely bound of those that it starts with. None if it starts from no level. */
  get electron(): BoundElectron | undefined {
    const { orbitals, singlets } = this
    const levels = this.initial.flatMap(
      ({ level, populations = [] }) => level ?? populations.flatMap((share, n) => (share > 0 ? n : [])),
    )
    if (levels.length === 0) return undefined
    const energies = levels.map((level) => singlets?.find(level as number).energy ?? orbitals.find(level).energy)
    const threshold = singlets ? orbitals.find(0).energy : 0
    return {
      binding: threshold - Math.max(...energies),
      deepest: threshold - Math.min(...energies),
      l: singlets ? 0 : Math.max(...levels.map((level) => orbitals.find(level).l)),
      isCounted: this.model.photoelectrons !== undefined,
    }
  }

  /** Warns if the elements are too coarse for the potential or the photoelectrons. */
  checkElements(warn: (message: string) => void): void {
    const { photoelectrons, heldMomentum, units, scales } = this.model
    if (photoelectrons && photoelectrons.maxMomentum > heldMomentum) {
      const energy = units.format(Number(brief((heldMomentum ** 2 / 2) * scales.energy, 3)), 'energy')
      warn(
        `The elements hold electrons up to ${energy} only, which is below "maxEnergy". Use smaller ones, or more nodes.`,
      )
    }
    if (this.initial.some(({ wavefunction }) => !wavefunction)) this.orbitals.checkBasis(warn)
  }
}
