import { DIRECTIONS } from '@psilux/core'
import type { Box, Expr, View } from '@psilux/kernels'
import { isPlain } from '../../media/medium.ts'
import type { Lattice } from './lattice.ts'
import type { Planes } from './planes.ts'

/** Beyond this ratio of permittivities, single precision would be coarse on the scale of the smaller inverse. */
const MOST_CONTRAST = 100

/**
 * ξ_xx, ξ_yy and ξ_zz on a box. For one plain medium with smoothed, curved surfaces they are stored as the share of
 * the way from the background's value to the medium's, in single precision. That is exact in both bulks, and at the
 * surface it rounds far less than smoothing errs.
 */
export class Diagonal {
  readonly values: readonly Expr[]
  private readonly views: readonly View[]
  /** The medium's value less the background's, or 0 if the values are stored as they are. */
  private readonly contrast: number = 0

  constructor(lattice: Lattice, property: 'epsilon' | 'mu', box: Box) {
    const { materials, background, smoothsAskew } = lattice.solver.media
    const [body, other] = materials.filter((material) => material !== background)
    if (lattice.precision === 'f64' && smoothsAskew && body && !other && isPlain(body) && isPlain(background)) {
      const ratio = background[property] / body[property]
      if (Math.max(ratio, 1 / ratio) <= MOST_CONTRAST) this.contrast = ratio - 1
    }
    this.views = DIRECTIONS.map(() => lattice.array(box, this.contrast === 0 ? lattice.precision : 'f32'))
    this.values = this.views.map((view) => (this.contrast === 0 ? view : view.times(this.contrast).plus(1)))
  }

  get box(): Box {
    return this.views[0].box
  }

  /** Stores one plane of one component. */
  write(planes: Planes, direction: number, plane: number, values: Float64Array): void {
    const { contrast } = this
    planes.write(this.views[direction], plane, values, contrast === 0 ? 0 : 1, contrast || 1)
  }
}
