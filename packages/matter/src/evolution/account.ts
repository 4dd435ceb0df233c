/** What matter with a wave function tells the ledger. */
import type {
  Account,
  Clock,
  Hamiltonian,
  Holdings,
  Interval,
  Ledger,
  Propagator,
  Span,
  UniformDrive,
} from '@psilux/core'
import { radiusOf } from './stability.ts'

/** The share of its energy above the floor of the spectrum that a step's error may add, and that of the whole spectrum. */
const [SHARE, ROUND_OFF] = [0.5, 1e-9]

/** What each kind of matter knows best. */
export type Meters = Pick<Account, 'energy' | 'norm' | 'isDriven'>

interface System {
  readonly bare: Hamiltonian
  readonly drives: readonly UniformDrive[]
  readonly spans: readonly Span[]
  readonly source?: unknown
  meters(): Meters
}

interface Steps {
  readonly clock: Clock
  readonly hamiltonian: Hamiltonian
  readonly isMasked: boolean
}

function marginOf(spectrum: Interval, floor: number, isLinear: boolean, opening: Holdings, present: Holdings): number {
  // A mean field's total energy is not measured from that floor.
  const height = isLinear
    ? Math.abs(opening.energy - floor * opening.norm)
    : Math.abs(opening.energy) + Math.abs(floor * opening.norm)
  // What an absorber or a dissipative step takes away may have had any energy, and a negative one too.
  return SHARE * height + radiusOf(spectrum) * (Math.abs(present.norm - opening.norm) + ROUND_OFF * opening.norm)
}

/** A drive's work would need the dipole at every step, which costs as much as an explicit step. So it is a remainder. */
export function openAccount(
  system: System,
  { clock, hamiltonian, isMasked }: Steps,
  { summary }: Propagator,
  ledger: Ledger,
): void {
  if (!ledger.isKept) return
  const { drives, spans } = system
  const { spectrum, lacks } = hamiltonian
  const floor = system.bare.spectrum.lower
  const meters = system.meters()
  const isFed = system.source !== undefined
  const mayAmplify = (spectrum.imaginary?.upper ?? 0) > 0
  ledger.account(clock, {
    ...meters,
    isCoupled: lacks.uncoupled !== undefined,
    isFed: isFed || mayAmplify,
    margin: (opening, present) => marginOf(spectrum, floor, !lacks.linear, opening, present),
    suspicion: {
      cause: `the step is too long for its propagator (${summary})`,
      remedy: 'Give it a shorter "step".',
    },
  })
  const work = (name: string, until: number = Infinity): void => ledger.enter(clock, { kind: 'work', name, until })
  for (const { end, beforeStep } of drives) work('drives', beforeStep ? Infinity : end)
  for (const { end } of spans) work(isFed ? 'sources' : 'driven terms', end)
  if (isFed) work('sources')
  if (mayAmplify && meters.energy) work('complex terms')
  if (lacks.hermitian || isMasked) ledger.enter(clock, { kind: 'loss', name: 'absorption' })
}

/** A plugin that overwrites the state may do anything to its energy and its norm. */
export function admitOverwriting(clock: Clock, ledger: Ledger): void {
  ledger.account(clock, { isFed: true })
  ledger.enter(clock, { kind: 'work' })
}
