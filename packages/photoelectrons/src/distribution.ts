/** The integrals of a density P(p) in d dimensions from which all views are made: dP = P(p) p^(d−1) dp dΩ. */
import { gaussLegendre } from '@psilux/numerics'
import { cone, type Ray, sphere, type Vector } from './directions.ts'
import { type Density, densityOf, type Samples } from './samples.ts'

const GAUSS = gaussLegendre(3)

/** The directions over which a part is summed. */
export type Rays = (part: Density) => readonly Ray[]

/** An incoherent sum of densities. */
export class Distribution {
  readonly parts: readonly Density[]

  constructor(
    readonly axes: readonly number[],
    samples: readonly Samples[],
  ) {
    this.parts = samples.map((one) => densityOf(one, axes))
  }

  /** The shells on which views are drawn: those of the first part, continued by the others. */
  get shells(): number[] {
    const all = [...this.parts[0].shells]
    for (const { shells } of this.parts) {
      const [first, last] = [all[0], all[all.length - 1]]
      all.push(...shells.filter((length) => length > last))
      all.unshift(...shells.filter((length) => length < first))
    }
    return all
  }

  /** P at a momentum. */
  at(momentum: readonly number[]): number {
    const length = Math.sqrt(momentum[0] ** 2 + momentum[1] ** 2 + momentum[2] ** 2)
    const direction: Vector =
      length > 0 ? [momentum[0] / length, momentum[1] / length, momentum[2] / length] : [0, 0, 1]
    return this.parts.reduce((sum, part) => sum + part.at(length, direction), 0)
  }

  /** All directions, each weighted by a function of its cosine with an axis. */
  sphere(about = this.axes[this.axes.length - 1], factor: (cosine: number) => number = () => 1): Rays {
    const known = new Map<Density, Ray[]>()
    return (part) => {
      const rays =
        known.get(part) ??
        sphere(this.ending(about), part.angles, this.azimuths(part, about)).map(({ direction, weight }) => ({
          direction,
          weight: weight * factor(direction[about]),
        }))
      known.set(part, rays)
      return rays
    }
  }

  /** The mean over the directions at an angle to an axis. */
  cone(about: number, polar: number): Rays {
    const known = new Map(this.parts.map((part) => [part, cone(this.ending(about), polar, this.azimuths(part, about))]))
    return (part) => known.get(part) ?? []
  }

  /** dP/dp, summed over directions. */
  onShell(length: number, rays: Rays, parts = this.parts): number {
    let sum = 0
    for (const part of parts) for (const { direction, weight } of rays(part)) sum += weight * part.at(length, direction)
    return sum * length ** (this.axes.length - 1)
  }

  /** Its integral between two lengths of momentum, times a power of that length. */
  between(from: number, to: number, rays: Rays, power = 0): number {
    let sum = 0
    for (const part of this.parts) {
      for (let n = 1; n < part.knots.length; n++) {
        const [lower, upper] = [Math.max(from, part.knots[n - 1]), Math.min(to, part.knots[n])]
        for (const { node, weight } of upper > lower ? GAUSS : []) {
          const length = lower + node * (upper - lower)
          sum += weight * (upper - lower) * length ** power * this.onShell(length, rays, [part])
        }
      }
    }
    return sum
  }

  private ending(about: number): number[] {
    return [...this.axes.filter((axis) => axis !== about), about]
  }

  private azimuths(part: Density, about: number): number {
    return part.isAxial && about === 2 ? 1 : 2 * part.angles
  }
}
