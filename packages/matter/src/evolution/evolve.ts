import {
  type Atoms,
  AXIS_NAMES,
  blockOf,
  type Clock,
  type FreeMotion,
  Grid,
  type Hamiltonian,
  type Level,
  type MatterMonitor,
  type MatterPort,
  type Meter,
  type Omissions,
  orbitalsOf,
  type PluginContext,
  refuse,
  type UniformDrive,
  type WaveAbsorber,
} from '@psilux/core'
import { type Complex, ComplexView, type Expr, type Kernel, kernel, type Statement, type View } from '@psilux/kernels'
import type { Meters } from './account.ts'
import { definedMeters } from './defined-account.ts'
import { type Dipole, dipoleFrom } from './dipole.ts'
import { Drives } from './drives.ts'
import { Evolution } from './evolution.ts'
import { inLengthGauge, maskOf } from './in-length-gauge.ts'
import type { DrivenField, EvolvingMatter, MatterDefinition, Operator } from './matter-definition.ts'
import { overOrbitals, preceded, withShifts } from './orbital-meters.ts'
import type { Residual } from './strides.ts'
import { sumRuleOf } from './sum-rule.ts'

/** A normalised state never has this much on one point of unit weight. */
const LARGEST_AMPLITUDE = 1000

class DefinedMatter implements EvolvingMatter {
  readonly grid: Grid
  readonly charge: number
  readonly directions: readonly number[]
  readonly bare: Hamiltonian
  readonly clock: Clock
  readonly uniformOnly = 'it is defined by its dipole alone'
  readonly freeMotion?: (atom?: number) => FreeMotion
  private readonly evolution: Evolution
  private readonly dipole: Dipole
  private readonly prescribed: Drives
  private readonly absorbers: WaveAbsorber[] = []
  /** A coupler may still ask for more atoms, so the block is made when it is first needed. */
  private block: ComplexView | undefined
  /** One number for each orbital, which all expectations share. */
  private sums: View | undefined

  constructor(
    private readonly definition: MatterDefinition,
    private readonly context: PluginContext,
  ) {
    const { hamiltonian, dipole, gauge = 'length', freeMotion, spans = [], caution } = definition
    const { units } = context
    if (gauge === 'velocity' && !definition.inField)
      refuse('In the velocity gauge the matter must say how A acts on it.', "Give `inField`, or gauge: 'length'.")
    this.grid = definition.grid ?? new Grid([], units)
    this.charge = definition.charge ?? -units.elementaryCharge
    this.bare = hamiltonian
    this.dipole = 'apply' in dipole ? dipole : dipoleFrom(dipole, hamiltonian, context)
    this.directions = this.dipole.directions
    this.prescribed = new Drives(this.directions, () => (this.width > 0 ? units.hbar / this.width : 1), units)
    const matter = this
    const evolving = {
      get psi() {
        return matter.psi()
      },
      get occupations() {
        return matter.occupations
      },
      get isExact() {
        return definition.isExact?.()
      },
      bare: hamiltonian,
      drives: this.prescribed.all,
      spans,
      caution,
      clockResolves: definition.clockResolves,
      levels: definition.levels && ((count: number) => this.levels(count)),
      assemble: () => this.assemble(),
      meters: (mask: Expr | undefined) => this.meters(mask),
      mask: (step: number): Expr | undefined => maskOf(this.absorbers, step, definition, context),
    }
    this.evolution = new Evolution(evolving, definition.propagator, definition.step, context)
    this.clock = this.evolution.clock
    if (!freeMotion) return
    this.freeMotion = (atom) => ({
      ...freeMotion,
      obstacle: freeMotion.obstacle ?? this.evolution.obstacleFor(atom),
      occupations: this.occupations,
      drives: this.drives(atom),
      gauge,
      absorbers: this.absorbers,
      overwriter: () => this.overwriter(),
    })
  }

  get occupations(): readonly number[] {
    const { occupations = [1] } = this.definition
    const count = this.block ? orbitalsOf(this.block) : occupations.length
    return count === occupations.length ? occupations : Array.from({ length: count }, () => occupations[0])
  }

  get stepLimit(): number {
    return this.evolution.stepLimit
  }

  addDrive(drive: UniformDrive): void {
    this.prescribed.add(drive)
  }

  addAbsorber(absorber: WaveAbsorber): void {
    const { position, inField } = this.definition
    if (!position)
      refuse(
        'This matter has no walls to absorb at.',
        'Give it losses of its own, such as "decay" rates.',
        'unsupported',
      )
    if (absorber.stretch && !inField)
      refuse(
        `This matter's Hamiltonian cannot follow the complex coordinate of ${absorber.summary}.`,
        'Use absorbingPotential() or waveMask().',
        'unsupported',
      )
    this.absorbers.push(absorber)
  }

  addMonitor(monitor: MatterMonitor): void {
    this.evolution.monitors.push(monitor)
  }

  openPort(ensemble = false): MatterPort {
    return this.openUniformPort(ensemble ? { count: this.occupations.length } : undefined)
  }

  openUniformPort(atoms?: Atoms): MatterPort {
    const { gauge = 'length', freeMotion } = this.definition
    const { dipole } = this
    // Orbitals that interact cannot be atoms in different places, so the coupler copies such matter instead.
    const isEnsemble = atoms !== undefined && !this.bare.lacks.linear
    if (isEnsemble && this.occupations.length === 1) this.psi(atoms.count)
    const port = this.evolution.openUniformPort(dipole, gauge, isEnsemble, freeMotion?.periodic)
    const sumRule = (): number => {
      const particles = this.occupations.reduce((all, one) => (isEnsemble ? Math.max(all, one) : all + one), 0)
      if (freeMotion) return (particles * this.charge ** 2) / freeMotion.mass
      return particles * sumRuleOf(this.bare, dipole, this.grid.axes.length > 0 ? this.psi() : undefined, this.context)
    }
    return { ...port, sumRule, largestDipole: Math.max(0, ...dipole.directions.map((d) => dipole.largest(d))) }
  }

  omissions(): Omissions {
    return this.evolution.omissions()
  }

  levels(count: number): readonly Level[] {
    if (this.definition.levels) return this.definition.levels(count)
    return refuse('This matter does not know its levels.', 'Give its definition `levels`.', 'unsupported')
  }

  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    if (!this.directions.includes(direction))
      refuse(`There is no dipole along ${AXIS_NAMES[direction]}.`, 'Give the matter one, as among its "dipoles".')
    return this.dipole.apply(direction, psi, use)
  }

  state(): ComplexView {
    this.evolution.synchronise()
    return this.psi()
  }

  drives(atom?: number): readonly UniformDrive[] {
    return this.evolution.drives(atom)
  }

  overwriter(isGaugeChange?: boolean): () => void {
    return this.evolution.overwriter(isGaugeChange)
  }

  residual(): Residual | undefined {
    return this.evolution.residual()
  }

  diagnostic(name: string): () => number {
    return this.evolution.diagnostic(name)
  }

  expectation(operator: Operator): Meter<number> {
    return this.expectationIn(this.withoutPotential(), operator)
  }

  energy(hamiltonian: Operator, before = (): void => undefined): Meter<number> {
    return this.shifted(preceded(this.expectation(hamiltonian), before))
  }

  overlaps(state: ComplexView, operator?: Operator): () => ArrayLike<number> {
    const { engine } = this.context
    const { psi, update } = this.withoutPotential()
    const sums = engine.array({ lo: [0, 0], hi: [orbitalsOf(psi), 2] })
    const into = new ComplexView(this.byOrbital(sums.slice(1, 0)), this.byOrbital(sums.slice(1, 1)))
    const use = (ket: Complex): Statement[] => into.sum(state.conjugate().times(ket).times(this.bare.weight))
    const program = engine.program(operator?.(psi, use) ?? [kernel(blockOf(this.bare.box, orbitalsOf(psi)), use(psi))])
    return () => {
      update()
      program.run()
      return sums.data
    }
  }

  projector(level: number, direction: number): () => ArrayLike<number> {
    const { state } = this.levels(level + 1)[level]
    const plain = this.overlaps(state)
    const moved = this.overlaps(state, (psi, use) =>
      this.applyDipole(direction, psi, (result) => use(result.times(1 / this.charge))),
    )
    const roots = this.occupations.map(Math.sqrt)
    const both = new Float64Array(4 * roots.length)
    return () => {
      const [first, second] = [plain(), moved()]
      for (let n = 0; n < first.length; n++) {
        const [orbital, part] = [n >> 1, n % 2]
        both[4 * orbital + part] = roots[orbital] * first[n]
        both[4 * orbital + 2 + part] = roots[orbital] * second[n]
      }
      return both
    }
  }

  private meters(mask: Expr | undefined): Meters {
    const { definition, evolution, dipole, prescribed, occupations } = this
    const shifted = (energy: Meter<number>): Meter<number> => (evolution.isShifted ? this.shifted(energy) : energy)
    const matter = { definition, evolution, dipole, prescribed, occupations, psi: this.psi(), withShifts: shifted }
    return definedMeters(matter, mask, this.context)
  }

  private shifted(energy: Meter<number>): Meter<number> {
    const { psi, update } = this.withoutPotential()
    return withShifts(energy, this.evolution.shiftEnergies(psi), this.occupations, update)
  }

  private expectationIn({ psi, update }: { psi: ComplexView; update(): void }, operator: Operator): Meter<number> {
    const { engine } = this.context
    this.sums ??= engine.array({ lo: [0], hi: [orbitalsOf(psi)] })
    const { sums } = this
    const program = engine.program(
      operator(psi, (result) => [this.byOrbital(sums).sum(psi.conjugate().times(result).re.times(this.bare.weight))]),
    )
    return overOrbitals(this.occupations, () => {
      update()
      program.run()
      return (orbital) => sums.data[orbital]
    })
  }

  private get width(): number {
    return this.bare.spectrum.upper - this.bare.spectrum.lower
  }

  private byOrbital(values: View): View {
    return values.arrange([0, ...this.bare.box.lo.map(() => null)])
  }

  private psi(orbitals: number = this.occupations.length): ComplexView {
    const { storage, layout, weight } = this.bare
    const declare = (name: string): View =>
      this.context.store.array(name, blockOf(storage, orbitals), {
        ...layout,
        limit: LARGEST_AMPLITUDE / Math.sqrt(weight),
      })
    this.block ??= new ComplexView(declare('Re ψ'), declare('Im ψ'))
    return this.block
  }

  /** The state with the vector potential gauged away, and the function that brings it to the clock's time. */
  private withoutPotential(): { readonly psi: ComplexView; update(): void } {
    const { dipole, bare, prescribed } = this
    const { engine } = this.context
    const { coupled } = this.evolution
    const state = this.psi()
    if (this.definition.gauge !== 'velocity' || !dipole.turn || prescribed.all.length + coupled.length === 0)
      return { psi: state, update: () => this.state() }
    const psi = engine.complexArray(blockOf(bare.storage, orbitalsOf(state)), bare.layout)
    const driven = dipole.directions.map(() => engine.scalar())
    const changes = dipole.directions.map((direction, n) => ({
      direction,
      change: driven[n].plus(coupled[n]?.potential ?? 0),
    }))
    const turn = engine.program([
      kernel(blockOf(bare.box, orbitalsOf(psi)), psi.set(state)),
      ...dipole.turn(psi, changes),
    ])
    return {
      psi,
      update: () => {
        this.state()
        for (let n = 0; n < driven.length; n++)
          driven[n].data[0] = prescribed.total('potential', dipole.directions[n], this.clock.time)
        turn.run()
      },
    }
  }

  private start(): void {
    const { bare, definition } = this
    const { engine } = this.context
    const psi = this.psi()
    if (orbitalsOf(psi) === (definition.occupations?.length ?? 1)) {
      definition.initial(psi)
      return
    }
    const one = engine.complexArray(blockOf(bare.storage, 1), bare.layout)
    definition.initial(one)
    engine.program([kernel(blockOf(bare.box, orbitalsOf(psi)), psi.set(one.map((part) => part.pin(0, 0))))]).run()
  }

  private assemble(): Hamiltonian {
    const { definition, prescribed, dipole, absorbers } = this
    this.start()
    const driven = prescribed.directions.map((direction): DrivenField => {
      if (definition.gauge === 'velocity')
        return {
          direction,
          peak: prescribed.peak('potential', direction, 0),
          at: (time) => prescribed.total('potential', direction, time),
        }
      const peak =
        definition.peakField ?? prescribed.peak('field', direction, this.width / (2 * dipole.largest(direction) || 1))
      return { direction, peak, at: (time) => prescribed.boundedField(direction, time, peak) }
    })
    const influences = { driven, coupled: this.evolution.coupled, absorbers, occupations: this.occupations }
    return definition.inField?.(influences) ?? inLengthGauge(definition, dipole, influences, this.context)
  }
}

/**
 * Makes a matter system of a Hamiltonian, a dipole and an initial state. It takes any propagator, drives, feedback,
 * absorbers and monitors, and either coupler, alone or as an ensemble. Call it once, in a plugin's `setup`.
 */
export const evolve = (definition: MatterDefinition, context: PluginContext): EvolvingMatter =>
  new DefinedMatter(definition, context)
