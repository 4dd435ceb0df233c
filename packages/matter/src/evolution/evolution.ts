import {
  blockOf,
  type Capability,
  type Clock,
  type Hamiltonian,
  type MatterMonitor,
  type Omissions,
  orbitalsOf,
  type PluginContext,
  type Propagation,
  type Propagator,
  PsiluxError,
  roundStep,
  type Span,
  type Stepper,
  type StepWish,
  suggest,
  type UniformDrive,
  type WaveSource,
} from '@psilux/core'
import { ComplexView, type Expr, kernel, type Program, type View } from '@psilux/kernels'
import { pulseWatches, resolvingStep, type Watch } from './pulse-watch.ts'

/** What evolves. Its methods are called once every plugin is set up. */
export interface Evolving {
  readonly psi: ComplexView
  readonly drives: readonly UniformDrive[]
  /** When each driven part of the Hamiltonian acts. */
  readonly spans: readonly Span[]
  /** The share of the propagator's own choice that a default step takes. Default: 1. */
  readonly caution?: number
  /** Whether its steps are exact at any length. */
  readonly isExact?: boolean
  /** The number of particles in each orbital. Default: 1. */
  readonly occupations?: readonly number[]
  /** For a coupling that acts on ψ between steps: what to run before each, and after. */
  readonly port?: { readonly enter: Program; readonly deposit: Program }
  /** What feeds it. */
  readonly source?: WaveSource
  /** Writes the initial state, and builds the Hamiltonian. Called once. */
  assemble(): Hamiltonian
  mask(step: number): Expr | undefined
}

const ADJECTIVES: Readonly<Record<Capability, string>> = {
  real: 'is real',
  hermitian: 'is Hermitian',
  static: 'is constant in time',
  linear: 'is linear',
  splittable: 'splits into a kinetic and a potential part',
  local: 'is local in space',
  uncoupled: 'is not coupled to a field',
  shared: 'is the same for all orbitals',
}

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
  private hasFeedback = false
  /** 1 while ψ lags behind a stepper's own arrays. */
  private readonly lags: Float64Array
  private readonly products: Float64Array
  /** Whether others read ψ without asking, so that it must be up to date after every step. */
  isWatched = false

  constructor(
    private readonly system: Evolving,
    private readonly propagator: Propagator,
    step: number | undefined,
    private readonly context: PluginContext,
  ) {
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
  }

  /** Whether a monitor or a feedback law reads ψ between steps. */
  get isRead(): boolean {
    return this.hasFeedback || this.monitors.length > 0
  }

  /** Brings ψ to the clock's time. */
  synchronise(time: number = this.clock.time): void {
    if (this.lags[0] === 0) return
    this.stepper.own?.synchronise(time)
    this.lags[0] = 0
  }

  /** Builds a canonical substep for a coupler, which from then on moves ψ in place of the clock. */
  substep(duration: number): (time: number) => void {
    const { propagator, hamiltonian } = this
    const refuse = (problem: string, remedy: string): never => {
      throw new PsiluxError({ code: 'unsupported', problem, remedy })
    }
    if (!propagator.isCanonical)
      refuse(`The propagator (${propagator.summary}) is not a canonical map.`, 'Use crankNicolson(), or coupler().')
    if (this.hasFeedback) refuse('A feedback law reads the state between whole steps of the matter.', 'Use coupler().')
    if (duration < 0 && hamiltonian.lacks.hermitian)
      refuse(
        `Substeps that run backwards would amplify the matter, since ${hamiltonian.lacks.hermitian}.`,
        'Use order: 2.',
      )
    this.stepper = { ...this.stepper, step: () => undefined, repeat: undefined }
    return this.build({ ...this.propagation, step: duration }).step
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
      ...more,
    ]
    return { isCoupled: uncoupled !== undefined, others: others.filter((clause) => typeof clause === 'string') }
  }

  /** Refuses something that needs the orbitals' phases, if the propagator loses them. */
  requirePhases(what: string): void {
    if (!this.propagator.losesPhases) return
    const problem = `The propagator (${this.propagator.summary}) does not keep the phases that ${what} needs.`
    throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Use crankNicolson().' })
  }

  /** Builds the function that lets the steps go on from a ψ that a plugin has overwritten. */
  overwriter(): () => void {
    const { own } = this.stepper
    this.isMasked = true
    if (!own || own.adopt) return () => own?.adopt?.()
    const problem = `The propagator (${this.propagator.summary}) keeps the state to itself, where it cannot be overwritten.`
    throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Use splitOperator() or crankNicolson().' })
  }

  /** A function that reads one of the propagator's own numbers. */
  diagnostic(name: string): () => number {
    const diagnostics: Stepper['diagnostics'] = { products: () => this.products[0], ...this.stepper.diagnostics }
    if (Object.hasOwn(diagnostics, name)) return diagnostics[name]
    const problem = `The propagator (${this.propagator.summary}) does not report "${name}".`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: suggest(name, Object.keys(diagnostics)) })
  }

  private wish(given: number | undefined): StepWish {
    const { propagator, system } = this
    const { units } = this.context
    this.hamiltonian = system.assemble()
    for (const [capability, remedy] of Object.entries(propagator.needs) as [Capability, string][]) {
      const reason = this.hamiltonian.lacks[capability]
      if (!reason) continue
      const problem = `The propagator (${propagator.summary}) needs a Hamiltonian that ${ADJECTIVES[capability]}, but ${reason}.`
      throw new PsiluxError({ code: 'unsupported', problem, remedy })
    }
    if (system.source && !propagator.takesSources) {
      const problem = `The propagator (${propagator.summary}) cannot add a source or an open face.`
      const remedy = 'Use crankNicolson(), rungeKutta(), semiGlobal(), symplectic() or leapfrog() of order 2.'
      throw new PsiluxError({ code: 'unsupported', problem, remedy })
    }
    const resolving = resolvingStep(system, given, units)
    const { preferred, limit } = propagator.steps(this.hamiltonian)
    this.stepLimit = limit ?? Infinity
    return {
      given,
      limit,
      isExact: system.isExact,
      preferred: Math.min(system.caution ? roundStep(system.caution * preferred) : preferred, resolving),
    }
  }

  private prepare(): void {
    const { hamiltonian, context, system } = this
    const { engine, store } = context
    const { psi } = system
    const { step } = this.clock
    const [box, storage] = [hamiltonian.box, hamiltonian.storage].map((one) => blockOf(one, orbitalsOf(psi)))
    const declare = (name: string): View => store.array(name, storage, hamiltonian.layout)
    this.hasFeedback = system.drives.some(({ beforeStep }) => beforeStep)
    if (this.monitors.some(({ ignoresPhases }) => !ignoresPhases)) this.requirePhases('a running transform')
    const angle = (step * (hamiltonian.spectrum.upper - hamiltonian.spectrum.lower)) / context.units.hbar
    this.watches = pulseWatches(system, step, angle, context.units)
    const mask = system.mask(step)
    this.isMasked = mask !== undefined
    this.propagation = {
      hamiltonian,
      psi,
      box,
      step,
      referenceEnergy: this.meanEnergy(),
      occupations: system.occupations ?? Array.from({ length: orbitalsOf(psi) }, () => 1),
      mask,
      source: system.source,
      tally: (products) => {
        this.products[0] += products
      },
      scratch: () => engine.complexArray(storage, hamiltonian.layout),
      declare: (name) => new ComplexView(declare(`Re ${name}`), declare(`Im ${name}`)),
    }
    this.stepper = this.build(this.propagation)
    if (mask && !this.stepper.own) this.masking = engine.program([kernel(box, psi.set(psi.times(mask)))])
  }

  private build(propagation: Propagation): Stepper {
    const stepper = this.propagator.build(propagation, this.context)
    const { port } = this.system
    if (!port) return stepper
    if (stepper.own) {
      const problem = `The propagator (${this.propagator.summary}) keeps the state to itself, where a field cannot turn it.`
      throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Use crankNicolson().' })
    }
    const step = (time: number): void => {
      port.enter.run()
      stepper.step(time)
      port.deposit.run()
    }
    return { ...stepper, step, repeat: undefined }
  }

  private meanEnergy(): number {
    const { hamiltonian } = this
    const { psi } = this.system
    const { engine } = this.context
    const [energy, norm] = [engine.scalar(), engine.scalar()]
    hamiltonian.setTime(0)
    hamiltonian.refresher(psi)()
    engine.program(hamiltonian.apply(psi, (h) => [energy.sum(psi.conjugate().times(h).re), norm.sum(psi.abs2())])).run()
    return energy.data[0] / (norm.data[0] || 1)
  }

  private show(monitor: MatterMonitor, count: number): void {
    if (count % (monitor.every ?? 1) !== 0) return
    const time = count * this.clock.step
    this.stepper.own?.synchronise(time)
    this.lags[0] = 0
    monitor.afterStep(time)
  }

  private advance(steps: number): void {
    const { stepper, masking, monitors } = this
    const { count, step } = this.clock
    if (this.hasFeedback) for (const drive of this.system.drives) drive.beforeStep?.()
    if (stepper.repeat && !masking && monitors.length === 0 && !this.hamiltonian.lacks.static) stepper.repeat(steps)
    else {
      for (let n = 0; n < steps; n++) {
        for (const watch of this.watches) watch((count + n) * step)
        stepper.step((count + n) * step)
        masking?.run()
        for (const monitor of monitors) this.show(monitor, count + n + 1)
      }
    }
    if (!stepper.own) return
    this.lags[0] = 1
    if (this.isWatched) this.synchronise((count + steps) * step)
  }
}
