/**
 * The convolutional perfectly matched layer (Roden and Gedney 2000). In a layer, each derivative ∂f across it becomes
 * ∂f/κ + Ψ, after
 *
 *     Ψ ← bΨ + a ∂f,   b = exp(−(σ/κ + α)Δt),   a = σ(b − 1)/(σκ + ακ²),
 *
 * with σ and α as rates. At relative depth d, σ = 0.4 (m + 1)(c/Δ) dᵐ (Xie et al. 2021), κ − 1 grows like σ, and α
 * falls linearly to zero at the wall. Each is sampled where its derivative lands. Ψ exists in the layers only.
 * A stage that is only part of a step takes the mean of Ψ over its duration, which keeps the scheme's order.
 */
import {
  type Axis,
  type Derivative,
  type DerivativeAbsorber,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Plugin,
  type PluginContext,
  type Stretch,
} from '@psilux/core'
import { type Box, type Kernel, kernel, type Precision, type Statement, type View, withRange } from '@psilux/kernels'
import { faces } from '../faces.ts'
import { type FieldLayerOptions, Lining } from './layers.ts'

/** The options of {@link cpml}. */
export interface CpmlOptions extends FieldLayerOptions {
  /** The thickness in cells, taken from the grid's own. Default: 10. */
  readonly layers?: number
  /** The power m with which the absorption grows. Default: 3. */
  readonly order?: number
  /** A factor on the absorption. Default: 1. */
  readonly strength?: number
  /**
   * The largest frequency shift α, relative to the largest σ. The default, 0, absorbs waves best. Take about 0.08 when
   * near fields reach the layers, as in a box far smaller than the wavelength.
   */
  readonly shift?: number
  /** The largest real stretch κ. Default: 1. */
  readonly stretch?: number
}

interface Grading {
  readonly order: number
  readonly strength: number
  readonly shift: number
  readonly stretch: number
}

/** Ψ ← bΨ + a ∂f. Over a stage, the mean of Ψ is kept × Ψ + gained × ∂f. */
type Coefficient = 'a' | 'b' | 'shrink' | 'kept' | 'gained'

class Cpml implements DerivativeAbsorber {
  readonly kind = 'derivative'
  readonly layers: DerivativeAbsorber['layers']
  private readonly arrays = new Map<string, View>()

  constructor(
    private readonly field: FieldSystem,
    private readonly lining: Lining,
    private readonly grading: Grading,
    private readonly context: PluginContext,
  ) {
    this.layers = lining.layers
  }

  profile(axis: Axis, index: number): Stretch {
    const { order, strength, shift, stretch } = this.grading
    const strongest = (strength * 0.4 * (order + 1) * this.context.units.c) / axis.spacing
    const depth = this.lining.depth(axis, index)
    return {
      sigma: strongest * depth ** order,
      kappa: 1 + (stretch - 1) * depth ** order,
      alpha: shift * strongest * (1 - depth),
    }
  }

  stretch(derivatives: readonly Derivative[], box: Box, precision: Precision, share: number): Kernel[] {
    return this.field.grid.axes.flatMap((axis) => {
      const { direction, cells } = axis
      const [low, high] = this.layers[direction]
      const across = derivatives.filter((derivative) => derivative.axis === axis)
      const slabs = {
        ...(low > 0 && { low: withRange(box, direction, box.lo[direction], low) }),
        ...(high > 0 && { high: withRange(box, direction, cells - high, box.hi[direction]) }),
      }
      return Object.entries(slabs).map(([side, slab]) =>
        kernel(
          slab,
          across.flatMap((derivative) => this.convolve(derivative, slab, side, precision, share)),
        ),
      )
    })
  }

  private convolve(
    { name, axis, stagger, value, amend }: Derivative,
    slab: Box,
    side: string,
    precision: Precision,
    share: number,
  ): Statement[] {
    const { store, engine } = this.context
    const label = `memory of ${name} at the ${side} wall`
    const memory = this.once(label, () => store.array(label, slab, { precision, domain: this.field.grid.domain }))
    const line = (which: Coefficient): View =>
      this.once([which, axis.name, stagger, precision, share].join(), () =>
        this.field.grid.line(
          engine,
          axis,
          (index) => this.coefficients(axis, index + stagger, share)[which],
          precision,
        ),
      )
    const updated = memory.times(line('b')).plus(value.times(line('a')))
    const extra = share === 1 ? updated : memory.times(line('kept')).plus(value.times(line('gained')))
    return [memory.set(updated), amend(this.grading.stretch === 1 ? extra : extra.plus(value.times(line('shrink'))))]
  }

  private coefficients(axis: Axis, index: number, share: number): Record<Coefficient, number> {
    const { sigma, kappa, alpha } = this.profile(axis, index)
    const exponent = (sigma / kappa + alpha) * share * this.field.clock.step
    const b = Math.exp(-exponent)
    const settled = sigma > 0 ? -sigma / (kappa * (sigma + alpha * kappa)) : 0
    const kept = exponent === 0 ? 1 : -Math.expm1(-exponent) / exponent
    return { a: settled * (1 - b), b, shrink: 1 / kappa - 1, kept, gained: settled * (1 - kept) }
  }

  private once(key: string, make: () => View): View {
    const view = this.arrays.get(key) ?? make()
    this.arrays.set(key, view)
    return view
  }
}

/** Absorbs outgoing waves in layers along a field's walls. It acts on every field that the solver has. */
export const cpml: (options?: CpmlOptions) => Plugin = definePlugin({
  name: 'cpml',
  requires: { on: fieldSystem },
  options: (kit) => ({
    layers: kit.z.int().min(1).default(10),
    along: faces(kit).optional(),
    order: kit.z.number().min(1).max(8).default(3),
    strength: kit.z.number().positive().default(1),
    shift: kit.z.number().min(0).default(0),
    stretch: kit.z.number().min(1).default(1),
  }),
  setup(context, { on: field, along, layers, ...grading }) {
    const lining = new Lining(field, layers, along)
    field.addAbsorber(new Cpml(field, lining, grading, context))
    context.describe(() => ({ layers: String(lining) }))
  },
})
