import { PsiluxError } from '@psilux/core'
import type { Candidate } from '@psilux/numerics'
import type { OptimiserStorage } from './optimisation.ts'

const FORMAT = 'psilux optimisation'
/** It rises when a reader of the old layout would go wrong. */
const FORMAT_VERSION = 1

/** All that an optimiser needs to go on. */
export interface Ledger {
  state: Candidate
  readonly costs: number[]
  evaluations: number
  /** Whether the search has said that it can go no further. */
  exhausted: boolean
}

/** FNV-1a, which is enough to notice a damaged or edited file. */
function checksum(ledger: unknown): number {
  const text = String(JSON.stringify(ledger))
  let hash = 0x811c9dc5
  for (let n = 0; n < text.length; n++) hash = Math.imul(hash ^ text.charCodeAt(n), 0x01000193)
  return hash >>> 0
}

/** Stores a ledger. JSON keeps every bit of a finite number. */
export function saveLedger(storage: OptimiserStorage, problem: unknown, ledger: Ledger): Promise<void> {
  return storage.save(
    JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, problem, checksum: checksum(ledger), ledger }),
  )
}

function parse(text: string): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(text))
  } catch {
    return {}
  }
}

/** The stored ledger, if there is one, and the error to throw should it turn out to be another problem's. */
export async function loadLedger(
  storage: OptimiserStorage,
  problem: unknown,
): Promise<{ readonly ledger: Ledger; readonly mismatch: PsiluxError } | undefined> {
  const text = await storage.load()
  if (text === undefined) return undefined
  const refusal = (fault: string, remedy: string = 'Remove it to start afresh, or store elsewhere.'): PsiluxError =>
    new PsiluxError({ code: 'invalid-option', problem: `${storage.name} ${fault}.`, remedy })
  const stored = parse(text)
  if (stored.format !== FORMAT) throw refusal('does not hold the state of an optimisation')
  if (stored.formatVersion !== FORMAT_VERSION) {
    const fault = `has format version ${stored.formatVersion}, and this psilux reads version ${FORMAT_VERSION}`
    throw refusal(fault, 'Resume with the psilux that wrote it.')
  }
  if (stored.checksum !== checksum(stored.ledger)) throw refusal('is damaged')
  const mismatch = refusal(
    'belongs to a different problem',
    'Resume with the same settings, or start afresh elsewhere.',
  )
  if (JSON.stringify(stored.problem) !== JSON.stringify(problem)) throw mismatch
  return { ledger: stored.ledger as Ledger, mismatch }
}
