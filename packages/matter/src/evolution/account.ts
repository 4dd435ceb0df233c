/** What matter with a wave function tells the ledger. */
import {
  type Account,
  type Clock,
  type Hamiltonian,
  type Holdings,
  type Interval,
  type Ledger,
  type Meter,
  orbitalsOf,
  type Propagator,
  type Sampling,
  type Span,
  type Stepper,
  type UniformDrive,
} from '@psilux/core'
import { type ComplexView, type Expr, sizeOf } from '@psilux/kernels'
import type { Flows } from './flows.ts'
import { radiusOf } from './stability.ts'

/** The share of its energy above the floor of the spectrum that a step's error may add, and that of the whole spectrum. */
const [SHARE, ROUND_OFF] = [0.5, 1e-9]

/** The share of a run's time that samples may take, and what they may cost each time that a short run doubles. */
const [BUDGET, ALLOWANCE] = [0.01, 7.5e4]
/** What the calls cost, in points of a product: for a sample, for a step taken by itself, and for one of many taken at once. */
const OVERHEAD = { sample: 500, step: 100, repeated: 5 }

/** The products that it takes to fetch ψ from a stepper that keeps the state to itself. */
const SYNCHRONISING = 3

/** The strides between two readings of the account. */
const PERIOD = 512

/** What each kind of matter knows best. */
export interface Meters extends Pick<Account, 'energy' | 'norm' | 'isDriven'> {
  readonly flows: Flows
}

interface System {
  readonly bare: Hamiltonian
  readonly psi: ComplexView
  readonly drives: readonly UniformDrive[]
  readonly spans: readonly Span[]
  readonly source?: unknown
  meters(mask: Expr | undefined): Meters
}

interface Steps {
  readonly clock: Clock
  readonly hamiltonian: Hamiltonian
  readonly mask: Expr | undefined
  /** The count of products with the Hamiltonian so far, which is declared state. */
  readonly products: Float64Array
  readonly isCoupled: boolean
  readonly stepper: Stepper
  /** The steps of the clock in one of the stepper's. */
  readonly stride: number
}

function marginOf(spectrum: Interval, floor: number, isLinear: boolean, opening: Holdings, present: Holdings): number {
  // A mean field's total energy is not measured from that floor.
  const height = isLinear
    ? Math.abs(opening.energy - floor * opening.norm)
    : Math.abs(opening.energy) + Math.abs(floor * opening.norm)
  // What an absorber or a dissipative step takes away may have had any energy, and a negative one too.
  return SHARE * height + radiusOf(spectrum) * (Math.abs(present.norm - opening.norm) + ROUND_OFF * opening.norm)
}

function samplingOf({ psi, drives, spans }: System, steps: Steps, { products, before }: Flows): Sampling {
  const { clock, hamiltonian, stride } = steps
  const points = sizeOf(hamiltonian.box) * orbitalsOf(psi)
  const ofSample = (products + (steps.stepper.own || stride > 1 ? SYNCHRONISING : 0)) * points + OVERHEAD.sample
  const calls = hamiltonian.lacks.static || steps.isCoupled ? OVERHEAD.step : OVERHEAD.repeated
  return {
    steps: () =>
      (stride * ofSample) /
      (BUDGET * (Math.max(1, (stride * steps.products[0]) / (clock.count || 1)) * points + calls)),
    earlySamples: Math.max(4, ALLOWANCE / ofSample),
    spans: [...drives, ...spans],
    before,
  }
}

export function openAccount(system: System, steps: Steps, { summary }: Propagator, ledger: Ledger): void {
  if (!ledger.isKept) return
  const { clock, hamiltonian, mask } = steps
  const { drives, spans } = system
  const { spectrum, lacks } = hamiltonian
  const floor = system.bare.spectrum.lower
  const { flows, ...meters } = system.meters(mask)
  const isFed = system.source !== undefined
  const mayAmplify = (spectrum.imaginary?.upper ?? 0) > 0
  ledger.account(clock, {
    ...meters,
    isCoupled: lacks.uncoupled !== undefined,
    isFed: isFed || mayAmplify,
    ...(steps.stride > 1 && { period: PERIOD * 2 ** Math.round(Math.log2(steps.stride)) }),
    sampling: samplingOf(system, steps, flows),
    margin: (opening, present) => marginOf(spectrum, floor, !lacks.linear, opening, present),
    suspicion: {
      cause: `the step is too long for its propagator (${summary})`,
      remedy: 'Give it a shorter "step".',
    },
  })
  // A difference sees a jump for two steps more.
  const work = (name: string, ends: readonly number[], rate?: () => Meter<number>): void =>
    ledger.enter(clock, { kind: 'work', name, rate, until: Math.max(...ends) + 2.5 * clock.step })
  const endsOfDrives = drives.map(({ end, beforeStep }) => (beforeStep ? Infinity : end))
  if (drives.length > 0) work('drives', endsOfDrives, flows.drives)
  if (spans.length > 0 && (flows.terms || !isFed))
    work(
      'driven terms',
      spans.map(({ end }) => end),
      flows.terms,
    )
  if (isFed) work('sources', [Infinity])
  if (mayAmplify && !flows.absorption) work('complex terms', [Infinity])
  if (lacks.hermitian || mask) ledger.enter(clock, { kind: 'loss', name: 'absorption', ...flows.absorption })
}

/** A plugin that overwrites the state may do anything to its energy and its norm. */
export function admitOverwriting(clock: Clock, ledger: Ledger): void {
  ledger.account(clock, { isFed: true })
  ledger.enter(clock, { kind: 'work' })
}
