import type { Box } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import type { Precision } from '../memory.ts'
import type { View } from '../view.ts'
import type { Transport } from './transport.ts'

/** A part of a program that all ranks go through together. It is given the program's repeat. */
export type Action = (repeat: number) => void

/** What an engine lends to the programs that it shares with other ranks. */
export interface ThisRank {
  readonly transport: Transport
  /** A dense array that only this rank has. */
  array(box: Box, precision: Precision): View
  /** Runs kernels that touch only what this rank holds. */
  local(kernels: readonly Kernel[]): Action
}
