import type { OptionKit, Position, Quantity, Schema } from '@psilux/core'

/** A linear, isotropic medium and where it is. Where media overlap, the later one counts. */
export interface Medium {
  /** Whether a point lies in it. Default: everywhere. */
  readonly inside?: (position: Position) => boolean
  /** The relative permittivity, at least 1. Default: 1. */
  readonly epsilon?: number
  /** The conductivity, such as `'1e5 S/m'`. Default: 0. */
  readonly conductivity?: Quantity
}

/** A medium in the simulation's units. */
export interface Material {
  readonly inside?: (position: Position) => boolean
  readonly epsilon: number
  readonly conductivity: number
}

/** The schema of a {@link Medium}. */
export function mediumSchema({ z, object, quantity, callback }: OptionKit): Schema<Material> {
  return object({
    inside: callback<(position: Position) => boolean>().optional(),
    epsilon: z.number().min(1).default(1),
    conductivity: quantity('conductivity', 'non-negative').default(0),
  })
}
