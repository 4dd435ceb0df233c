import {
  type ArrayOptions,
  type Box,
  boxOf,
  type Engine,
  extentsOf,
  kernel,
  type Precision,
  type Program,
  sizeOf,
  type View,
} from '@psilux/kernels'
import { PsiluxError } from '../errors.ts'
import type { Field, Placement } from '../grid/field.ts'
import type { Grid } from '../grid/grid.ts'
import { Log } from './log.ts'
import { piecesOf } from './pieces.ts'
import type { StateVersions, StoredArray } from './tape.ts'

/** How an array of state is laid out and watched. */
export interface StateOptions extends ArrayOptions {
  /** A magnitude that a sound run never reaches; the guard stops the run there. Default: 1e60, or 1e36 in f32. */
  readonly limit?: number
  /** Where the values lie, for an array on a grid. */
  readonly placement?: Placement
  /**
   * True for as long as the array is all zero and nothing writes it. The guard and snapshots then leave it alone, so the
   * system need give it no memory. Once false after composing, it must stay so.
   */
  readonly isDormant?: () => boolean
  /** True for sums of other state, which are finite if that has been. The guard does not scan them. */
  readonly isDerived?: boolean
}

/** What a field of state needs besides its placement. */
export interface FieldOptions extends Placement {
  /** Default: `f64`. */
  readonly precision?: Precision
  /** Extra points beyond each wall, for stencils. Default: 1. */
  readonly halo?: number
  /** As for any array. */
  readonly limit?: number
}

/** A saved copy of all declared state. */
export interface Snapshot {
  /** Overwrites the copy with the present state. */
  save(): void
  /** Rolls the state back to the last save. */
  restore(): void
}

/** Where a plugin gets everything that changes during a run. Rollback, checkpoints and the guard then cover it. */
export interface Store {
  /** An array of zeros on a box. */
  array(name: string, box: Box, options?: StateOptions): View
  /** A field of zeros on a grid. */
  field(name: string, options: FieldOptions): Field
  /** A few numbers for JavaScript to read and write. */
  numbers(name: string, count: number): Float64Array
  /** A record that grows as the run goes on. */
  log(name: string): Log
  /**
   * Whether a checkpoint is being resumed that holds no array of this name. A plugin whose new method cannot take over in
   * mid-run then keeps to its earlier one.
   */
  isMissing(name: string): boolean
  /**
   * Is called after a checkpoint from before a `stateVersion` has been loaded, to fill the state that it lacks. `earlier`
   * gives any array that the plugin then stored, last axis fastest, or undefined if there was none of that name.
   */
  upgrade(stateVersion: number, fill: (earlier: (name: string) => Float64Array | undefined) => void): void
  /**
   * Room for a copy of the whole simulation's state, but for some arrays and those placed on some grids. It is usable once
   * the simulation is composed.
   */
  snapshot(except?: readonly (View | Grid)[]): Snapshot
}

/** One declared array. */
export interface Entry {
  readonly plugin: string
  readonly name: string
  readonly view: View
  readonly layout: ArrayOptions
  readonly limit: number
  readonly placement?: Placement
  readonly isDormant?: () => boolean
  readonly isDerived?: boolean
}

/** Makes something for the entries that are awake, and something for each of the others when it is first found awake. */
export class ForAwake<Made> {
  private readonly made: Made[]
  private readonly dormant: Entry[]

  constructor(
    entries: readonly Entry[],
    private readonly make: (entries: readonly Entry[]) => Made,
  ) {
    this.dormant = entries.filter(({ isDormant }) => isDormant?.())
    this.made = [make(entries.filter((entry) => !this.dormant.includes(entry)))]
  }

  get all(): readonly Made[] {
    const { dormant } = this
    for (let n = dormant.length - 1; n >= 0; n--)
      if (!dormant[n].isDormant?.()) this.made.push(this.make(dormant.splice(n, 1)))
    return this.made
  }
}

class Copy implements Snapshot {
  private programs: ForAwake<{ save: Program; restore: Program }> | undefined

  constructor(private readonly except: readonly (View | Grid)[]) {}

  bind(engine: Engine, entries: readonly Entry[]): void {
    const skipped = new Set(this.except.map((one) => ('memory' in one ? one.memory : one)))
    const kept = entries.filter(
      ({ view, placement }) => !skipped.has(view.memory) && !(placement && skipped.has(placement.grid)),
    )
    this.programs = new ForAwake(kept, (awake) => {
      const pairs = awake.map(({ view, layout }) => ({
        live: view.flat(),
        copy: engine.array(view.box, layout).flat(),
      }))
      return {
        save: engine.program(pairs.map(({ live, copy }) => kernel(live.box, [copy.set(live)]))),
        restore: engine.program(pairs.map(({ live, copy }) => kernel(live.box, [live.set(copy)]))),
      }
    })
  }

  save(): void {
    for (const { save } of this.bound()) save.run()
  }

  restore(): void {
    for (const { restore } of this.bound()) restore.run()
  }

  private bound(): readonly { save: Program; restore: Program }[] {
    if (this.programs) return this.programs.all
    throw new PsiluxError({
      code: 'misuse',
      problem: 'A snapshot was used before all state was declared.',
      remedy: 'Use it in a step.',
    })
  }
}

const bytesOf = (entries: readonly Entry[]): number =>
  entries.reduce((bytes, { view }) => bytes + sizeOf(view.flat().box) * view.memory.data.BYTES_PER_ELEMENT, 0)

/** The declared state of one simulation. */
export class State {
  readonly entries: Entry[] = []
  private readonly names = new Set<string>()
  private readonly logs: StoredArray[] = []
  private readonly upgrades: { plugin: string; version: number; fill: Parameters<Store['upgrade']>[1] }[] = []
  private unbound: Copy[] | undefined = []

  /** `resumed` lists the arrays of the checkpoint that is being resumed. */
  constructor(
    private readonly engine: Engine,
    private readonly resumed?: readonly { readonly name: string }[],
  ) {}

  /** The size of all declared arrays, on all ranks together. */
  get bytes(): number {
    return bytesOf(this.entries)
  }

  /** The size of those that are dormant. */
  get dormantBytes(): number {
    return bytesOf(this.entries.filter(({ isDormant }) => isDormant?.()))
  }

  /** All of it for a checkpoint: each array piece by piece, without its padding. */
  stored(): StoredArray[] {
    const arrays = this.entries.map(({ plugin, name, view, isDormant }): StoredArray => {
      const pieces = piecesOf(view.box)
      return {
        name: `${plugin}: ${name}`,
        extents: extentsOf(view.box),
        pieces: pieces.length,
        read: (piece) => view.read(pieces[piece]),
        write(piece, values) {
          const own = sizeOf(view.held(pieces[piece])) > 0 ? values() : []
          if (!isDormant?.() || own.some((value) => value !== 0)) view.write(own, pieces[piece])
        },
      }
    })
    return [...arrays, ...this.logs]
  }

  /** Completes the state that was loaded from a checkpoint with these versions. */
  upgrade(versions: StateVersions, earlier: (name: string) => Float64Array | undefined): void {
    for (const { plugin, version, fill } of this.upgrades.toSorted((a, b) => a.version - b.version))
      if ((versions[plugin] ?? 1) < version) fill((name) => earlier(`${plugin}: ${name}`))
  }

  /** The store through which one plugin declares its state. */
  storeFor(plugin: string): Store {
    const store: Store = {
      array: (name, box, options = {}) => this.declare(plugin, name, box, options),
      field: (name, { precision, halo = 1, limit, ...placement }) => ({
        ...placement,
        name,
        view: store.array(name, placement.grid.padded(halo), {
          precision,
          limit,
          placement,
          alignAt: 0,
          domain: placement.grid.domain,
        }),
      }),
      numbers: (name, count) => store.array(name, boxOf(count)).data as Float64Array,
      log: (name) => {
        const log = new Log(store.numbers(`${name} length`, 1))
        this.logs.push({
          name: `${plugin}: ${name}`,
          extents: undefined,
          pieces: 1,
          read: () => log.read(),
          write: (_, values) => log.replace(values()),
        })
        return log
      },
      isMissing: (name) => this.resumed?.every((array) => array.name !== `${plugin}: ${name}`) ?? false,
      upgrade: (version, fill) => void this.upgrades.push({ plugin, version, fill }),
      snapshot: (except) => this.snapshot(except),
    }
    return store
  }

  snapshot(except: readonly (View | Grid)[] = []): Snapshot {
    const copy = new Copy(except)
    if (this.unbound) this.unbound.push(copy)
    else copy.bind(this.engine, this.entries)
    return copy
  }

  /** Ends declaration, and allocates the snapshots that were asked for. */
  seal(): void {
    for (const copy of this.unbound ?? []) copy.bind(this.engine, this.entries)
    this.unbound = undefined
  }

  private declare(plugin: string, name: string, box: Box, options: StateOptions): View {
    if (!this.unbound || this.names.has(`${plugin}: ${name}`)) {
      throw new PsiluxError({
        code: 'misuse',
        plugin,
        problem: `The state "${name}" is declared ${this.unbound ? 'twice' : 'after the simulation was composed'}.`,
        remedy: 'Declare each array once, under its own name, in setup or prepare.',
      })
    }
    this.names.add(`${plugin}: ${name}`)
    const view = this.engine.array(box, options)
    const limit = options.limit ?? (options.precision === 'f32' ? 1e36 : 1e60)
    const { placement, isDormant, isDerived } = options
    this.entries.push({ plugin, name, view, layout: options, limit, placement, isDormant, isDerived })
    return view
  }
}
