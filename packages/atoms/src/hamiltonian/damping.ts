/**
 * Keeps the absorber from amplifying in a strong field. Along the complex ray a wave of momentum p has the energy
 *
 *     p² exp(−2iθ)/2 + Ap exp(−iθ),
 *
 * whose imaginary part reaches A² tan θ/4 for a wave that the field carries outwards against its own momentum. That gain
 * belongs to the continued solution, and is harmless while it lasts briefly; in a strong, slow field it multiplies the
 * basis's error without bound. So beyond a threshold in A, a potential −iW that rises smoothly with the depth outweighs
 * it. Below the threshold the scaling stays exact. Atomic units.
 */
import { Complex, type ComplexView, type Kernel, kernel, type View } from '@psilux/kernels'
import { FIRST, type Range, type Space } from './space.ts'

const THRESHOLD = 1
/** The depth over which W rises. */
const RISE = 4

export class Damping {
  private readonly strengths: View
  private readonly profile: View
  private readonly layers: readonly Range[]

  constructor(private readonly space: Space) {
    const { positions, inner, size, mesh } = space.basis
    const depth = (node: number): number => Math.abs(positions[node]?.[1] ?? 0) / Math.sin(mesh.absorber.angle)
    this.strengths = space.perAtom()
    this.profile = space.line(FIRST, (node) => Math.min(1, (depth(node) / RISE) ** 2))
    this.layers = [[0, inner[0]] as const, [inner[1], size] as const].filter(([from, to]) => to > from)
  }

  static isNeeded(peak: number): boolean {
    return peak > THRESHOLD
  }

  /** W deep in the absorber: twice the gain beyond that at the threshold. */
  strength(potential: number): number {
    return (Math.max(0, potential ** 2 - THRESHOLD ** 2) * Math.tan(this.space.basis.mesh.absorber.angle)) / 2
  }

  /** Makes kernels see an atom's |A|. */
  set(atom: number, potential: number): void {
    this.strengths.data[atom] = this.strength(potential)
  }

  apply(psi: ComplexView, on: Space): Kernel[] {
    const potential = new Complex(0, this.profile.times(this.space.spread(this.strengths)).negate())
    return this.layers.map((first) => kernel(on.part({ first }), on.share.add(psi.times(potential))))
  }
}
