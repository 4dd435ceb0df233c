import { type Axis, DIRECTIONS } from '@psilux/core'
import { type Box, Complex, type View } from '@psilux/kernels'
import type { OrbitalSpace } from '@psilux/matter'
import type { Ion } from './ion.ts'
import type { Profile } from './profile.ts'
import type { Shape } from './species.ts'

/** A profile itself, its derivative, or its product with the distance. */
export type Form = 'value' | 'slope' | 'moment'

interface Line {
  readonly axis: Axis
  readonly profile: Profile
  readonly form: Form
  readonly re: View
  readonly im?: View
}

/** Shapes round one ion as kernels see them: products of lines, which alone are refilled when it moves. */
export class Footprint {
  /** The nodes that the shapes can touch. A moving ion may come to any. */
  readonly box: Box
  /** Whether they reach round the end of a periodic axis. */
  readonly wraps: boolean
  private readonly lines: Line[] = []
  private readonly position: Float64Array
  private readonly wavevector = new Float64Array(3)

  /** With `isPhased`, shapes are multiplied by a plane wave that starts at the ion. */
  constructor(
    private readonly space: OrbitalSpace,
    { at, moves }: Ion,
    shapes: readonly Shape[],
    private readonly isPhased: boolean = false,
  ) {
    const { grid, nodes } = space
    const ranges = grid.axes.map((axis) => {
      const d = axis.direction
      const reach = Math.max(...shapes.flat().map(({ profiles }) => profiles[d].reach))
      const [middle, cells] = [Math.round(axis.indexAt(at[d])), Math.floor(reach / axis.spacing + 0.5)]
      const [lo, hi] = moves ? [-Infinity, Infinity] : [middle - cells, middle + cells + 1]
      const wraps = space.walls(axis) === 'periodic' && (lo < 0 || hi > axis.cells)
      return { wraps, lo: wraps ? 0 : Math.max(lo, nodes.lo[d]), hi: wraps ? axis.cells : Math.min(hi, nodes.hi[d]) }
    })
    this.box = { lo: ranges.map(({ lo }) => lo), hi: ranges.map(({ hi }) => hi) }
    this.wraps = ranges.some(({ wraps }) => wraps)
    this.position = Float64Array.from(at)
  }

  /** A shape on the nodes, with another form along one direction if asked. */
  of(shape: Shape, form: Form = 'value', along?: number): Complex {
    return shape.reduce(
      (sum, { factor, profiles }) =>
        sum.plus(
          DIRECTIONS.reduce(
            (product, d) => product.times(this.line(d, profiles[d], d === along ? form : 'value')),
            new Complex(factor),
          ),
        ),
      new Complex(0),
    )
  }

  /** Moves to a position, and sets the plane wave. Returns whether anything changed. */
  moveTo(position: ArrayLike<number>, wavevector?: ArrayLike<number>): boolean {
    let hasChanged = false
    for (let d = 0; d < 3; d++) {
      const wavenumber = wavevector?.[d] ?? 0
      if (this.position[d] === position[d] && this.wavevector[d] === wavenumber) continue
      this.position[d] = position[d]
      this.wavevector[d] = wavenumber
      for (const line of this.lines) if (line.axis.direction === d) this.fill(line)
      hasChanged = true
    }
    return hasChanged
  }

  private line(direction: number, profile: Profile, form: Form): Complex {
    const { space } = this
    const axis = space.axis(direction)
    let line = this.lines.find((one) => one.axis === axis && one.profile === profile && one.form === form)
    if (!line) {
      line = { axis, profile, form, re: space.line(axis), im: this.isPhased ? space.line(axis) : undefined }
      this.lines.push(line)
      this.fill(line)
    }
    return new Complex(line.re, line.im)
  }

  private fill({ axis, profile, form, re, im }: Line): void {
    const { cells, spacing, direction } = axis
    const centre = (this.position[direction] - axis.min) / spacing
    const isPeriodic = this.space.walls(axis) === 'periodic'
    re.data.fill(0)
    im?.data.fill(0)
    for (let n = Math.ceil(centre - profile.reach / spacing); n <= centre + profile.reach / spacing; n++) {
      if (!isPeriodic && (n < 0 || n > cells)) continue
      const at = re.layout.offset + (isPeriodic ? ((n % cells) + cells) % cells : n)
      const distance = (n - centre) * spacing
      const value =
        form === 'slope' ? profile.slope(distance) : profile.value(distance) * (form === 'value' ? 1 : distance)
      const angle = this.wavevector[direction] * distance
      re.data[at] += im ? value * Math.cos(angle) : value
      if (im) im.data[at] += value * Math.sin(angle)
    }
  }
}
