import {
  blockOf,
  type Clock,
  type Hamiltonian,
  type MatterMonitor,
  type MatterPort,
  type Omissions,
  orbitalsOf,
  type PluginContext,
  type Propagation,
  type Propagator,
  refuse,
  type Stepper,
  type StepWish,
  suggest,
  type UniformDrive,
} from '@psilux/core'
import { ComplexView, type Expr, kernel, type Program, type View } from '@psilux/kernels'
import { admitOverwriting, openAccount } from './account.ts'
import { CoupledSteps } from './coupled-steps.ts'
import type { Dipole } from './dipole.ts'
import type { Evolving } from './evolving.ts'
import { LevelShifts } from './level-shifts.ts'
import { meanEnergy } from './mean-energy.ts'
import { requireNeeds, requireSubsteps } from './needs.ts'
import { pulseWatches, type Watch } from './pulse-watch.ts'
import { sharingState } from './shared-state.ts'
import { chooseStep } from './step-choice.ts'
import { type Residual, Strides } from './strides.ts'
import { type CoupledField, type Gauge, UniformPort } from './uniform-port.ts'

/** A substep beyond this share of the propagator's limit is divided. */
const SUBSTEP_MARGIN = 0.9

/** Steps a block of orbitals with a propagator. */
export class Evolution {
  readonly clock: Clock
  readonly monitors: MatterMonitor[] = []
  /** These four are known from `prepare` on. */
  hamiltonian!: Hamiltonian
  stepper!: Stepper
  isMasked = false
  stepLimit = Infinity
  private watches: readonly Watch[] = []
  private propagation!: Propagation
  private masking: Program | undefined
  /** The longest stride, if the state may move in strides. */
  private longest: number | undefined
  private strides: Strides | undefined
  private hasFeedback = false
  private isOverwritten = false
  private coupling: CoupledSteps | undefined
  /** Whether a coupler's substeps move ψ, in place of the clock. */
  private isSubstepped = false
  /** The time of the state that monitors are being shown. */
  private shownAt: number | undefined
  private readonly context: PluginContext
  /** 1 while ψ lags behind a stepper's own arrays. */
  private readonly lags: Float64Array
  private readonly products: Float64Array
  /** Whether others read ψ without asking, so that it must be up to date after every step. */
  isWatched = false

  constructor(
    private readonly system: Evolving,
    private readonly propagator: Propagator,
    step: number | undefined,
    context: PluginContext,
  ) {
    this.context = sharingState(context)
    this.lags = context.store.numbers('ψ lags', 1)
    this.products = context.store.numbers('products with H', 1)
    const batch = (): number => (this.hasFeedback ? 1 : 1000)
    this.clock = context.clock({
      step: () => this.wish(step),
      get batch() {
        return batch()
      },
      advance: (steps) => this.advance(steps),
    })
    context.prepare(() => this.prepare())
    context.describe(() => this.describe())
  }

  /** The field of the uniform port, if that is open. */
  get coupled(): readonly CoupledField[] {
    return this.coupling?.port.coupled ?? []
  }

  /** Whether the atoms' levels are shifted. */
  get isShifted(): boolean {
    return this.coupling?.shifts !== undefined
  }

  /** Builds the function that measures each orbital's energy from shifted levels, of a ψ that has A gauged away. None without shifts. */
  shiftEnergies(psi: ComplexView): (() => ArrayLike<number>) | undefined {
    return this.coupling?.shifts?.energies(this.hamiltonian, psi)
  }

  /** Opens the port at the level of the electric dipole. The matter repeats along the `periodic` directions. */
  openUniformPort(dipole: Dipole, gauge: Gauge, isEnsemble: boolean, periodic: readonly number[] = []): MatterPort {
    if (this.coupling) refuse('The matter already has a field.', 'Couple it to one field only.', 'unsupported')
    const port = new UniformPort(this.system.psi, dipole, gauge, isEnsemble, periodic.length > 0, this.context)
    const coupling = new CoupledSteps(port, this.context)
    const { system } = this
    this.coupling = coupling
    return {
      links: port.links,
      isUniform: true,
      shiftLevels:
        system.levels &&
        ((shifts, from) => {
          if (port.repeats)
            refuse(
              'A shift of levels needs the vector potential gauged away, and along a periodic axis it cannot be.',
              'Leave "shifts" out, or give the matter walls that are not periodic.',
              'unsupported',
            )
          coupling.shifts = new LevelShifts(shifts, system.levels?.(from) ?? [], port, system.drives, this.context)
        }),
      settle: (deposits) => coupling.settle(deposits, this.hasFeedback),
      substep: (duration) => this.substep(duration),
      // A turn mixes the positive and negative frequencies of shears, which resonate if turns come seldom.
      takesSingleSubsteps: this.propagator.needs.real !== undefined,
    }
  }

  /** The uniform fields on an atom, with a coupler's among them. */
  drives(atom = 0): readonly UniformDrive[] {
    const port = this.coupling?.port
    return [...this.system.drives, ...(port?.drives(port.isEnsemble ? atom : 0) ?? [])]
  }

  /** Why {@link drives} are not those of the whole block, unless an atom is named. */
  obstacleFor(atom: number | undefined): string | undefined {
    return atom === undefined && this.coupling?.port.isEnsemble
      ? 'each atom of an ensemble feels its own field'
      : undefined
  }

  /** Brings ψ to the clock's time. */
  synchronise(time: number = this.clock.time): void {
    if (this.lags[0] === 0) return
    this.stepper.own?.synchronise(time)
    this.strides?.show(Math.round(time / this.clock.step))
    this.lags[0] = 0
  }

  /** The error of implicit steps, if the one ahead can be known. */
  residual(): Residual | undefined {
    const { strides, lags } = this
    if (!strides || !this.stepper.stiff) return undefined
    return {
      values: strides.residual(),
      during: (measure) => {
        strides.show(Math.round((this.shownAt ?? this.clock.time) / this.clock.step), true)
        lags[0] = 0
        const value = measure()
        lags[0] = 1
        if (this.isWatched || this.shownAt !== undefined) this.synchronise(this.shownAt)
        return value
      },
    }
  }

  /** Builds a substep for a symplectic coupler, which from then on moves ψ in place of the clock. */
  substep(duration: number): (time: number) => void {
    const { propagator, hamiltonian } = this
    if (this.coupling?.port.dipole.commutes === false)
      refuse('Dipole matrices that do not commute have no canonical step.', 'Use coupler().', 'unsupported')
    if (this.hasFeedback)
      refuse('A feedback law reads the state between whole steps of the matter.', 'Use coupler().', 'unsupported')
    requireSubsteps(propagator, this.stepper, hamiltonian, duration)
    this.isSubstepped = true
    // A composition's substeps are longer than its step, which may be close to the limit.
    const parts =
      Math.abs(duration) > this.stepLimit * SUBSTEP_MARGIN ? Math.ceil(Math.abs(duration) / this.clock.step) : 1
    const stepper = this.build({ ...this.propagation, step: duration / parts })
    return (time) => {
      for (let part = 0; part < parts; part++) stepper.step(time + (part * duration) / parts)
    }
  }

  /** What its steps do beyond the bare Hamiltonian's, with any more of the system's own. */
  omissions(...more: (string | false)[]): Omissions {
    const { hermitian, linear, uncoupled } = this.hamiltonian.lacks
    const { drives, spans } = this.system
    const others = [
      hermitian,
      linear,
      this.isMasked && 'a mask damps it',
      (drives.length + spans.length > 0 || this.system.source !== undefined) && 'something else drives it',
      this.isShifted && 'its levels are shifted',
      this.coupling?.port.isEnsemble === true && 'it is an ensemble of atoms',
      ...more,
    ]
    return { isCoupled: uncoupled !== undefined, others: others.filter((clause) => typeof clause === 'string') }
  }

  /** Refuses something that needs the orbitals' phases, if the propagator loses them. */
  requirePhases(what: string): void {
    if (!this.propagator.losesPhases) return
    const problem = `The propagator (${this.propagator.summary}) does not keep the phases that ${what} needs.`
    refuse(problem, 'Use crankNicolson().', 'unsupported')
  }

  /** Builds the function that lets the steps go on from a ψ that a plugin has overwritten. */
  overwriter(isGaugeChange = false): () => void {
    if (this.strides && !isGaugeChange) {
      // A state that may be overwritten at any step cannot stride.
      this.strides = undefined
      this.buildSteps(this.clock.step, this.propagation)
    }
    const { own } = this.stepper
    this.isMasked = true
    if (!isGaugeChange && !this.isOverwritten) admitOverwriting(this.clock, this.context.ledger)
    this.isOverwritten ||= !isGaugeChange
    if (!own || own.adopt)
      return () => {
        own?.adopt?.(this.shownAt ?? this.clock.time)
        this.strides?.adopt()
        this.coupling?.disregardChange()
      }
    const problem = `The propagator (${this.propagator.summary}) keeps the state to itself, where it cannot be overwritten.`
    return refuse(problem, 'Use splitOperator() or crankNicolson().', 'unsupported')
  }

  /** A function that reads one of the propagator's own numbers. */
  diagnostic(name: string): () => number {
    const diagnostics: Stepper['diagnostics'] = { products: () => this.products[0], ...this.stepper.diagnostics }
    if (Object.hasOwn(diagnostics, name)) return diagnostics[name]
    const problem = `The propagator (${this.propagator.summary}) does not report "${name}".`
    return refuse(problem, suggest(name, Object.keys(diagnostics)))
  }

  private wish(given: number | undefined): StepWish {
    const { propagator, system } = this
    const assembled = system.assemble()
    this.hamiltonian = this.coupling?.couple(assembled) ?? assembled
    if (this.isShifted && assembled.lacks.linear)
      refuse(
        `This matter has no fixed levels to shift, since ${assembled.lacks.linear}.`,
        'Leave "shifts" out, and list several kinds of it under "matter".',
        'unsupported',
      )
    // A uniform port finds the current of any propagator, and holds its field over each step.
    const lacks = this.coupling
      ? {
          ...this.hamiltonian.lacks,
          uncoupled: undefined,
          ...(propagator.takesHeldField && { static: assembled.lacks.static }),
        }
      : assembled.lacks
    requireNeeds(propagator, lacks, system.source !== undefined)
    const isForeseen = !this.coupling && !system.drives.some(({ beforeStep }) => beforeStep)
    const { wish, longest } = chooseStep(system, propagator, this.hamiltonian, given, isForeseen, this.context)
    this.stepLimit = wish.limit ?? Infinity
    this.longest = longest
    return wish
  }

  private prepare(): void {
    const { hamiltonian, context, system } = this
    const { engine, store } = context
    const { psi } = system
    const stride = Math.max(1, Math.floor((this.longest ?? 0) / this.clock.step + 1e-9))
    const step = stride * this.clock.step
    const [box, storage] = [hamiltonian.box, hamiltonian.storage].map((one) => blockOf(one, orbitalsOf(psi)))
    const declare = (name: string): View => store.array(name, storage, hamiltonian.layout)
    this.hasFeedback = system.drives.some(({ beforeStep }) => beforeStep)
    if (this.monitors.some(({ ignoresPhases }) => !ignoresPhases)) this.requirePhases('a running transform')
    const angle = (step * (hamiltonian.spectrum.upper - hamiltonian.spectrum.lower)) / context.units.hbar
    this.watches = pulseWatches(system, step, angle, context.units)
    const propagation: Omit<Propagation, 'step' | 'mask'> = {
      hamiltonian,
      psi,
      box,
      referenceEnergy: meanEnergy(hamiltonian, psi, engine),
      occupations: system.occupations ?? Array.from({ length: orbitalsOf(psi) }, () => 1),
      source: system.source,
      tally: (products) => {
        this.products[0] += products
      },
      scratch: () => engine.complexArray(storage, hamiltonian.layout),
      declare: (name) => new ComplexView(declare(`Re ${name}`), declare(`Im ${name}`)),
    }
    this.coupling?.port.prepare()
    const mask = this.buildSteps(step, propagation)
    const move = (time: number): void => {
      this.stepper.step(time)
      this.masking?.run()
    }
    if (stride > 1 || (this.longest && this.stepper.stiff))
      this.strides = new Strides(stride, this.propagation, this.stepper, move, this.products, context)
    const steps = {
      clock: this.clock,
      hamiltonian,
      mask,
      products: this.products,
      stepper: this.stepper,
      stride,
      isCoupled: this.coupling !== undefined,
    }
    openAccount(system, steps, this.propagator, context.ledger)
  }

  /** Returns the mask of such steps. */
  private buildSteps(step: number, rest: Omit<Propagation, 'step' | 'mask'>): Expr | undefined {
    const { psi, box } = rest
    const mask = this.system.mask(step)
    this.isMasked = mask !== undefined
    this.propagation = { ...rest, step, mask }
    this.stepper = this.build(this.propagation)
    if (mask && !this.stepper.own) this.masking = this.context.engine.program([kernel(box, psi.set(psi.times(mask)))])
    return mask
  }

  private build(propagation: Propagation): Stepper {
    const { propagator, context } = this
    return this.coupling?.stepper(propagator, propagation, context) ?? propagator.build(propagation, context)
  }

  private describe(): Record<string, string> {
    const { coupling, isSubstepped } = this
    const stride = this.strides?.steps ?? 1
    const { isCanonical, composesTo } = this.propagator
    const isExact =
      coupling?.rule === 'from the change of the dipole' ? (isCanonical ?? composesTo === Infinity) : isCanonical
    const order = composesTo === Infinity ? 'symmetric in time' : `sure to reach order ${composesTo ?? 1} only`
    return {
      ...(coupling && { 'coupled field': `${coupling.port.gauge} gauge, current ${coupling.rule}` }),
      ...(stride > 1 && { stride: `${this.context.units.format(this.propagation.step, 'time')}, or ${stride} steps` }),
      ...(isSubstepped && { substeps: isExact ? 'canonical' : `${order}; not canonical, so the energy may drift` }),
    }
  }

  private show(monitor: MatterMonitor, count: number): void {
    if (count % this.periodOf(monitor) !== 0) return
    const time = count * this.clock.step
    this.stepper.own?.synchronise(time)
    this.strides?.show(count)
    this.lags[0] = 0
    this.coupling?.port.turnToDrives(time)
    this.shownAt = time
    monitor.afterStep(time)
    this.shownAt = undefined
  }

  private periodOf({ every = 1, takesStrides }: MatterMonitor): number {
    const stride = takesStrides ? (this.strides?.steps ?? 1) : 1
    return stride * Math.max(1, Math.floor(every / stride))
  }

  /** Goes from one end of a stride, or call of a monitor, to the next. */
  private stride(strides: Strides, end: number): void {
    const after = (count: number, period: number): number => count - (count % period) + period
    for (let { count } = this.clock; count < end; ) {
      let next = Math.min(end, after(count, strides.steps))
      for (const monitor of this.monitors) next = Math.min(next, after(count, this.periodOf(monitor)))
      count = next
      if (count % strides.steps === 0) {
        for (const watch of this.watches) watch((count - strides.steps) * this.clock.step)
        strides.take(count / strides.steps - 1)
      }
      for (const monitor of this.monitors) this.show(monitor, count)
    }
    this.lags[0] = Number(end % strides.steps !== 0)
    if (this.isWatched) this.synchronise(end * this.clock.step)
  }

  private advance(steps: number): void {
    if (this.strides) this.stride(this.strides, this.clock.count + steps)
    else this.step(steps)
  }

  private step(steps: number): void {
    const { stepper, masking, monitors, coupling, isSubstepped } = this
    const { count, step } = this.clock
    if (this.hasFeedback) for (const drive of this.system.drives) drive.beforeStep?.()
    if (stepper.repeat && !isSubstepped && !masking && monitors.length === 0 && !this.hamiltonian.lacks.static)
      stepper.repeat(steps)
    else {
      for (let n = 0; n < steps; n++) {
        for (const watch of this.watches) watch((count + n) * step)
        coupling?.port.note((count + (isSubstepped ? steps : n)) * step)
        if (!isSubstepped) stepper.step((count + n) * step)
        masking?.run()
        if (masking) coupling?.disregardChange()
        for (const monitor of monitors) this.show(monitor, count + n + 1)
      }
    }
    if (isSubstepped && monitors.length > 0) coupling?.port.turnToClock()
    if (!stepper.own) return
    this.lags[0] = 1
    if (this.isWatched) this.synchronise((count + steps) * step)
  }
}
