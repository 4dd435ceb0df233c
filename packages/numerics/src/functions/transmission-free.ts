/** The constant that puts the pole at the wall. */
const POLE = 2.62

/**
 * The absorbing potential of Manolopoulos (2002), in units of (2πħ/L)²/2m for a layer of width L, at a depth from 0 to
 * 1. It lets nothing through, and reflects little of any wave that is shorter than the layer.
 */
export const transmissionFree = (depth: number): number => (4 / POLE ** 2) * ((1 + depth) ** -2 + (1 - depth) ** -2 - 2)
