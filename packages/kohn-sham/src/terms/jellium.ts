/**
 * A smooth positive background in place of ions (Ekardt 1984). A sphere's edge is blurred over a cell by Gaussians of
 * variance σ², 2σ² and 3σ², combined so that the second and fourth moments of the blur cancel. Counting the share of
 * each cell would instead raise the whole potential by πnΔ²/6, which is 0.05 eV for sodium at Δ = 1 bohr.
 */
import { type Length, type OptionKit, type Place, type Position, refuse, type Schema } from '@psilux/core'
import { kernel, type View } from '@psilux/kernels'
import type { OrbitalSpace } from '@psilux/matter'
import { erf } from '@psilux/numerics'
import type { LocalTermOf } from './term.ts'

/** A ball of uniform positive charge, of radius rₛ ∛charge. */
export interface JelliumSphere {
  /** Its charge in units of e: the number of electrons that make it neutral. */
  readonly charge: number
  /** The Wigner–Seitz radius rₛ, such as `'4 bohr'` for sodium. */
  readonly rs: Length
  /** Its centre. Default: the origin. */
  readonly at?: Place<Length>
}

/** A positive background of any shape, such as a slab. */
export interface JelliumProfile {
  /** The charge per volume in units of e, which is sampled on the nodes. */
  readonly density: (position: Position) => number
}

interface Sphere {
  readonly charge: number
  readonly rs: number
  readonly at: readonly number[]
}

/** Jellium once checked. */
export type Jellium = Sphere | JelliumProfile

export function jelliumSchema(kit: OptionKit): Schema<Jellium> {
  const { z, object, quantity, position, callback } = kit
  return z.union(
    [
      object({ charge: z.number().positive(), rs: quantity('length', 'positive'), at: position().prefault({}) }),
      object({ density: callback<JelliumProfile['density']>() }),
    ],
    'Give { charge, rs, at } for a sphere, or { density } for any shape',
  )
}

/** σ in cells, and the weight of each multiple of σ². */
const BLUR = 0.6
const BLEND = [3, -3, 1]

/** A ball of unit density under a Gaussian blur, at a distance from its centre. */
function blurred(radius: number, width: number, distance: number): number {
  const r = Math.max(distance, 1e-4 * width)
  const [near, far] = [radius - r, radius + r].map((length) => length / (Math.SQRT2 * width))
  const skin = ((Math.exp(-near * near) - Math.exp(-far * far)) * width) / (r * Math.sqrt(2 * Math.PI))
  return (erf(near) + erf(far)) / 2 - skin
}

function sphere({ charge, rs, at }: Sphere, space: OrbitalSpace): (position: Position) => number {
  const { grid } = space
  const radius = rs * Math.cbrt(charge)
  const width = BLUR * Math.max(...grid.axes.map(({ spacing }) => spacing))
  const images = grid.axes.map((axis) => {
    const centre = at[axis.direction]
    const isPeriodic = space.walls(axis) === 'periodic'
    const ends = isPeriodic ? [centre] : [centre - radius, centre + radius]
    grid.requireWithin(axis, ends, isPeriodic ? [0, axis.cells] : [2, axis.cells - 2], 'A jellium sphere')
    const period = axis.max - axis.min
    const each = isPeriodic ? Math.ceil((radius + 10 * width) / period) : 0
    return Array.from({ length: 2 * each + 1 }, (_, n) => centre + (n - each) * period)
  })
  return ({ x, y, z }) => {
    let sum = 0
    for (const a of images[0])
      for (const b of images[1])
        for (const c of images[2]) {
          const distance = Math.hypot(x - a, y - b, z - c)
          if (distance > radius + 12 * width) continue
          for (const [n, weight] of BLEND.entries()) sum += weight * blurred(radius, width * Math.sqrt(n + 1), distance)
        }
    return sum
  }
}

/** The positive charge per volume on the nodes, and its sum, in units of e. Where parts overlap they add up. */
export function background(parts: readonly Jellium[], space: OrbitalSpace): { density: View; charge: number } {
  const { grid, nodes } = space
  const density = space.array()
  let charge = 0
  for (const part of parts) {
    const shape = 'rs' in part ? sphere(part, space) : part.density
    const values = space.sample('density of the jellium', shape).read(nodes)
    const sum = grid.cellVolume * values.reduce((a, b) => a + b, 0)
    if (!(sum > 0)) refuse(`The jellium's charge is ${sum}.`, "Return a positive density, in the simulation's units.")
    const scale = 'rs' in part ? part.charge / sum : 1
    density.write(
      density.read(nodes).map((earlier, n) => earlier + scale * values[n]),
      nodes,
    )
    charge += 'rs' in part ? part.charge : sum
  }
  return { density, charge }
}

/** The background acts through Poisson's equation alone. */
export const jellium: LocalTermOf = (cluster, { positiveCharge }) => ({
  part: 'electrostatic',
  draw: [kernel(cluster.space.nodes, [positiveCharge.add(cluster.jellium)])],
})
