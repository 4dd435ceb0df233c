import { type BackendName, Engine, formatBytes, type Transport } from '@psilux/kernels'
import { attribute, PsiluxError } from './errors.ts'
import type { LedgerPolicy } from './ledger/books.ts'
import { optionsOf, parseOptions } from './options/options.ts'
import { Host } from './plugins/host.ts'
import { isPlugin, type Plugin } from './plugins/plugin.ts'
import { labelOf, Wiring } from './plugins/wiring.ts'
import { Runtime } from './runtime.ts'
import { settleRates } from './scheduler/rates.ts'
import { Scheduler } from './scheduler/scheduler.ts'
import type { Simulation } from './simulation.ts'
import { Composition } from './state/composition.ts'
import { Guard } from './state/guard.ts'
import { State } from './state/store.ts'
import type { Tape } from './state/tape.ts'
import { type UnitSystem, Units } from './units/units.ts'

/** What a simulation is made of, and how it computes. */
export interface ComposeOptions {
  /** The unit system of all bare numbers. */
  readonly units: UnitSystem
  /** The plugins, in any order. */
  readonly plugins: readonly Plugin[]
  /** Default: what `PSILUX_BACKEND` names, else `native` where a C compiler works, else `wasm`. */
  readonly backend?: BackendName
  /** The most threads to use. Default: `PSILUX_THREADS`, else one per core, up to 8. Results do not depend on it. */
  readonly threads?: number
  /** Whether a passive system that gains energy or norm stops the run or brings a warning, or no ledger is kept. Default: `stop`. */
  readonly ledger?: LedgerPolicy
  /** Receives warnings. Default: the console. */
  readonly warn?: (message: string) => void
}

const MOST_THREADS = 256

const composeOptions = optionsOf(({ z, callback }) => ({
  units: z.enum(['atomic', 'SI', 'eV-nm-fs', 'c=1', 'GHz-ns']),
  plugins: z.array(z.custom<Plugin>(isPlugin, 'Pass what a plugin function returns, as in cpml({ layers: 10 })')),
  backend: z.enum(['native', 'wasm', 'js']).optional(),
  threads: z.int().min(1).max(MOST_THREADS).optional(),
  ledger: z.enum(['stop', 'warn', 'off']).default('stop'),
  warn: callback<(message: string) => void>().optional(),
}))

/** Under MPI, an array of more bytes that every rank holds whole is worth a warning. */
const LARGE_COPY = 2 ** 24

function warnOfCopies({ isShared, largestWhole }: Engine, notify: (message: string) => void): void {
  if (!isShared) {
    notify(
      'This simulation has no grid large enough to divide, so every MPI rank runs all of it. Run it without mpirun, or spread a sweep over the ranks.',
    )
  } else if (largestWhole > LARGE_COPY) {
    notify(
      `Every MPI rank holds arrays of up to ${formatBytes(largestWhole)} whole, and repeats the work on them. Fewer ranks with more threads each may be faster.`,
    )
  }
}

/** Checks a set of plugins, joins them and prepares the first step. Whatever can be refused is refused here. */
export function compose(options: ComposeOptions): Promise<Simulation> {
  return composeOnTape(options, undefined)
}

/** {@link compose}, for a simulation that can be checkpointed and resumed, or that MPI ranks share. */
export async function composeOnTape(
  options: ComposeOptions,
  tape: Tape | undefined,
  transport?: Transport,
): Promise<Simulation> {
  const checked = parseOptions(composeOptions, options, new Units('SI'))
  const { plugins, backend, threads, warn: notify = console.warn } = checked
  const units = new Units(checked.units)
  const composition = tape && new Composition(units, (plugin) => labelOf(plugin, plugins))
  const wiring = new Wiring(plugins, units, composition)
  let host: Host | undefined
  try {
    const engine = await Engine.create({ backend, threads, notify, transport })
    host = new Host(wiring, units, engine, new State(engine, tape?.earlier?.arrays), notify, checked.ledger)
    await host.setUp()
    if (host.clocks.length === 0) {
      const remedy = 'Add a field or a matter system, such as potentials() or schrodinger().'
      throw new PsiluxError({ code: 'missing-plugin', problem: 'No plugin steps in time.', remedy })
    }
    const { steps, versions: stored = {} } = tape?.earlier ?? {}
    const isUpgraded = Object.entries(host.versions).some(([plugin, version]) => version > (stored[plugin] ?? 1))
    settleRates(host.clocks, units, isUpgraded ? steps : undefined)
    await host.prepare()
    host.state.seal()
    composition?.start()
    if (engine.transport) warnOfCopies(engine, notify)
    return new Runtime(
      host,
      new Scheduler(host.clocks, new Guard(host.state, engine, units), host.books),
      tape && composition && { tape, composition },
    )
  } catch (error) {
    await host?.dispose()
    throw attribute(error)
  }
}
