import { AXIS_NAMES, type AxisName, type GridData, gridData, type PluginContext, refuse, suggest } from '@psilux/core'
import type { View } from '@psilux/kernels'
import { addTo, type ComplexArray, diagonalise, dot } from '@psilux/numerics'
import { Matrix } from 'ml-matrix'
import type { WaveguideMode } from './mode.ts'
import { superpose } from './snapshots.ts'
import type { WaveguideSolver } from './waveguide.ts'

/** What is known of a mode but its profile. */
type ModeNumbers = Omit<WaveguideMode, 'profile'>

/** The order of the components in a snapshot. */
const COMPONENTS: readonly `${'E' | 'H'}${AxisName}`[] = ['Ex', 'Ey', 'Ez', 'Hx', 'Hy', 'Hz']

/** A vector times a + ib. */
const times = ({ re, im }: ComplexArray, a: number, b: number): ComplexArray => ({
  re: re.map((value, n) => a * value - b * im[n]),
  im: im.map((value, n) => a * value + b * re[n]),
})

/** The layout of a snapshot: all components in one row, with H times the impedance of vacuum. */
export class Layout {
  private readonly along: number
  private readonly impedance: number
  private readonly starts: number[] = [0]
  /** For each component: how to sample it, its points outside the absorbers, and their places within its part of the row. */
  private readonly components: readonly { view: View; sample: () => void; inside: GridData }[]

  /** From `prepare` on. */
  constructor(solver: WaveguideSolver, { engine, units }: PluginContext) {
    const { grid, interior, guide } = solver
    this.along = guide.direction
    this.impedance = units.mu0 * units.c
    this.components = COMPONENTS.map((name, n) => {
      const { stagger } = solver.placement(name)
      const view = engine.array(grid.points(stagger))
      let place = 0
      view.fill(() => place++)
      this.starts.push(this.starts[n] + place)
      const box = grid.box(({ direction: d }) => [interior.lo[d], interior.hi[d] - 2 * stagger[d]])
      return { view, sample: solver.sampler(name, view), inside: gridData(grid, view, box, stagger) }
    })
  }

  /** The field now. */
  snapshot(): Float64Array {
    const row = new Float64Array(this.starts[6])
    for (const [n, { view, sample }] of this.components.entries()) {
      sample()
      addTo(this.part(row, n), n < 3 ? 1 : this.impedance, view.read())
    }
    return row
  }

  /** The share of a field's square that lies outside the absorbers. */
  confinement({ re, im }: ComplexArray): number {
    const inside = [re, im].flatMap((row) => COMPONENTS.map((_, n) => this.inside(row, n)))
    return inside.reduce((sum, values) => sum + dot(values, values), 0) / (dot(re, re) + dot(im, im))
  }

  /**
   * Any mix of modes with one frequency is a mode. This picks those that differ most in their electric field along the
   * guide, as TE and TM do, and failing that in its direction across it.
   */
  separate(fields: readonly ComplexArray[]): ComplexArray[] {
    if (fields.length === 1) return [...fields]
    const rows = fields.flatMap((field) => [field, times(field, 0, 1)])
    const products = (component: number, share: number = 1): Matrix => {
      const cut = (row: Float64Array): Float64Array => {
        const whole = this.part(row, component)
        return whole.subarray(0, share * whole.length)
      }
      return new Matrix(rows.map((a) => rows.map((b) => dot(cut(a.re), cut(b.re)) + dot(cut(a.im), cut(b.im)))))
    }
    const [along, first, second] = [0, 1, 2].map((turn) => (this.along + turn) % 3)
    const gram = diagonalise(products(0).add(products(1)).add(products(2)).to2DArray())
    const whiten = new Matrix(gram.vectors).mulColumnVector(gram.values.map((value) => value ** -0.5))
    const contrast = products(along).add(products(second).mul(1e-3)).add(products(first, 0.3).mul(1e-6))
    const { vectors } = diagonalise(whiten.mmul(contrast).mmul(whiten.transpose()).to2DArray())
    const mixes = new Matrix(vectors).mmul(whiten)
    // Each mode comes twice, the second time multiplied by i.
    return fields.map((_, n) => {
      const mixed = (part: keyof ComplexArray): Float64Array =>
        superpose(
          new Float64Array(this.starts[6]),
          rows.map((row) => row[part]),
          mixes.getRow(2 * n),
        )
      return { re: mixed('re'), im: mixed('im') }
    })
  }

  /** The wave that travels forwards, from a standing one whose H is too large by `excess`. */
  mode(numbers: ModeNumbers, standing: ComplexArray, excess: number): WaveguideMode {
    const { re, im } = standing
    // Relative to a sine along the guide, a cosine is a quarter period ahead.
    const parts = COMPONENTS.map((_, n) => {
      const part = { re: this.inside(re, n), im: this.inside(im, n) }
      return n < 3 === (n % 3 === this.along) ? times(part, 0, 1) : part
    })
    const peakOf = ({ re, im }: ComplexArray): number[] => {
      const at = re.reduce((best, _, n) => (re[n] ** 2 + im[n] ** 2 > re[best] ** 2 + im[best] ** 2 ? n : best), 0)
      return [re[at], im[at]]
    }
    const [[a, b]] = AXIS_NAMES.map((_, n) => peakOf({ re: this.inside(re, n), im: this.inside(im, n) })).sort(
      (p, q) => Math.hypot(...q) - Math.hypot(...p),
    )
    const scaled = parts.map((part, n) => {
      const size = (a * a + b * b) * (n < 3 ? 1 : excess * this.impedance)
      return times(part, a / size, -b / size)
    })
    const axes = this.components.map(({ inside }) => inside.axes)
    return {
      ...numbers,
      profile(component, part = 'real') {
        const n = COMPONENTS.indexOf(component)
        if (n < 0) refuse(`A mode has no component "${component}".`, suggest(String(component), COMPONENTS))
        const { re, im } = scaled[n]
        if (part === 'modulus') return { axes: axes[n], values: re.map((value, at) => Math.hypot(value, im[at])) }
        if (part !== 'real' && part !== 'imaginary')
          refuse(`A profile has no part "${part}".`, suggest(String(part), ['real', 'imaginary', 'modulus']))
        return { axes: axes[n], values: (part === 'real' ? re : im).slice() }
      },
    }
  }

  private inside(row: Float64Array, component: number): Float64Array {
    return this.components[component].inside.values.map((place) => row[this.starts[component] + place])
  }

  private part(row: Float64Array, component: number): Float64Array {
    return row.subarray(this.starts[component], this.starts[component + 1])
  }
}
