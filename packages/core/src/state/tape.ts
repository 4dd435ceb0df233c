import type { Composition } from './composition.ts'

/** A declared array or log, free of how it lies in memory, in pieces that are read and written one at a time. */
export interface StoredArray {
  /** The plugin and the array's name. */
  readonly name: string
  /** Undefined for a log, whose length changes. */
  readonly extents: readonly number[] | undefined
  readonly pieces: number
  /** All MPI ranks must ask for it together. */
  read(piece: number): Float64Array
  /** It asks for the values only if this process holds some of them. */
  write(piece: number, values: () => Float64Array): void
}

/** The version of each plugin's state, by the plugin's label. One that is not listed has version 1. */
export type StateVersions = Readonly<Record<string, number>>

/** All that a simulation would need to go on from where it is. */
export interface Stored {
  /** How far it has come, in the scheduler's ticks. */
  readonly ticks: number
  /** The time step of each system. */
  readonly steps: readonly number[]
  readonly versions: StateVersions
  readonly arrays: readonly StoredArray[]
  readonly composition: Pick<Composition, 'fingerprint' | 'differenceFrom'>
  /** Once the arrays are filled: lets each plugin that was stored in an earlier version complete its state. */
  upgrade(earlier: (name: string) => Float64Array | undefined): void
  /** Throws unless the state is sound, and so worth keeping. */
  verify(): void
}

/**
 * Lets a simulation be resumed without its observers knowing. They are rebuilt by playing all earlier measurements to
 * them again while the steps are skipped, so whatever a study has gathered or decided comes out the same.
 */
export interface Tape {
  /** What a checkpoint says of the simulation, if it was open when that was taken. */
  readonly earlier?: {
    readonly steps: readonly number[]
    readonly versions?: StateVersions
    readonly arrays?: readonly { readonly name: string }[]
  }
  /** Is given the simulation once it is composed. Returns the ticks to skip: 0 for none, Infinity for all. */
  attach(stored: Stored): number
  /** Fills in the state, once the skipped ticks have gone by. */
  restore(): void
  /** Gives a measurement, from the tape or from `take`, which is missing while steps are being skipped. */
  measure<Value>(identity: string, take: (() => Value) | undefined): Value
}
