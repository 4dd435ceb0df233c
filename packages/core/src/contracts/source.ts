import type { Box, View } from '@psilux/kernels'

/** A prescribed current density along one direction: a fixed profile times a function of time. */
export interface CurrentSource {
  /** 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** The points of that component's lattice that carry it. */
  readonly box: Box
  /** The current density at unit amplitude. */
  readonly profile: View
  /** The mean amplitude between two times. A pure function, since a step may be taken again. */
  amplitude(from: number, to: number): number
}
