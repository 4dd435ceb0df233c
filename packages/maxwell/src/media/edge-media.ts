import { DIRECTIONS, edgesAlong, type Grid, type PluginContext, PsiluxError } from '@psilux/core'
import { type Expr, expr, forEachCell, type View } from '@psilux/kernels'
import type { Sampler } from '../lattice/differences.ts'
import { insideWalls } from '../lattice/walls.ts'
import type { Material } from './medium.ts'

const VACUUM: Material = { epsilon: 1, conductivity: 0 }

/** A coefficient that is one number, or an array when it varies. */
class Coefficient {
  constructor(private readonly value: View | number) {}

  /** As a {@link Sampler}. */
  shift(direction: number, by: number): Expr {
    return typeof this.value === 'number' ? expr(this.value) : this.value.shift(direction, by)
  }

  get here(): Expr {
    return expr(this.value)
  }
}

/**
 * Media sampled on the edges, as the coefficients of Ampère's law with the conduction current centred in time:
 * E ← decay × E + gain × (∇×B − μ₀J), with s = σΔt/2ε, decay = (1 − s)/(1 + s) and gain = Δt/(μ₀ε(1 + s)).
 */
export class EdgeMedia {
  /** The relative permittivity along each direction. */
  readonly epsilon: readonly { readonly here: Expr; readonly shift: Sampler }[]
  readonly decay: readonly Expr[]
  /** Zero on the walls. */
  readonly gain: readonly Expr[]

  /** How many arrays the coefficients of these media take. */
  static arrays(media: readonly Material[]): number {
    return media.some(({ inside }) => inside) ? (media.some(({ conductivity }) => conductivity > 0) ? 9 : 6) : 0
  }

  constructor(grid: Grid, media: readonly Material[], step: number, { engine, units }: PluginContext) {
    const loss = ({ epsilon, conductivity }: Material): number => (conductivity * step) / (2 * units.epsilon0 * epsilon)
    const decayOf = (material: Material): number => (1 - loss(material)) / (1 + loss(material))
    const gainOf = (material: Material): number => (step * units.c ** 2) / (material.epsilon * (1 + loss(material)))
    const count = EdgeMedia.arrays(media)
    const background = media.findLast(({ inside }) => !inside) ?? VACUUM
    const seen = new Set<Material>(count === 0 ? [background] : [])
    const components = DIRECTIONS.map((direction) => {
      const stagger = edgesAlong(direction)
      if (count === 0) {
        const gain = insideWalls(grid, stagger, engine, gainOf(background))
        return { epsilon: background.epsilon, decay: decayOf(background), gain }
      }
      const [epsilon, gain, decay] = Array.from({ length: count / 3 }, () =>
        engine.array(grid.padded(1), { alignAt: 0 }),
      )
      epsilon.data.fill(1)
      forEachCell(grid.inner(stagger), (index) => {
        const position = grid.position(index, stagger)
        const material = media.findLast(({ inside }) => inside?.(position) ?? true) ?? VACUUM
        const cell = epsilon.positionOf(index)
        seen.add(material)
        epsilon.data[cell] = material.epsilon
        gain.data[cell] = gainOf(material)
        if (decay) decay.data[cell] = decayOf(material)
      })
      return { epsilon, decay: decay ?? 1, gain }
    })
    const empty = media.findIndex((material) => !seen.has(material))
    if (empty >= 0) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `Medium ${empty} covers no point of the grid.`,
        remedy: 'Check its position and size, refine the grid, or list it after the media that hide it.',
      })
    }
    this.epsilon = components.map(({ epsilon }) => new Coefficient(epsilon))
    this.decay = components.map(({ decay }) => expr(decay))
    this.gain = components.map(({ gain }) => gain)
  }
}
