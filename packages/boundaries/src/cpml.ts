/**
 * The convolutional perfectly matched layer (Roden and Gedney 2000). In a layer, each derivative ∂f across it becomes
 * ∂f/κ + Ψ, after
 *
 *     Ψ ← bΨ + a ∂f,   b = exp(−(σ/κ + α)Δt),   a = σ(b − 1)/(σκ + ακ²),
 *
 * with σ and α as rates. At relative depth d, σ = 0.4 (m + 1)(c/Δ) dᵐ (Xie et al. 2021), κ − 1 grows like σ, and α
 * falls linearly to zero at the wall. Each is sampled where its derivative lands. Ψ exists in the layers only.
 */
import {
  type Axis,
  type AxisName,
  type Derivative,
  type DerivativeAbsorber,
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Plugin,
  type PluginContext,
  PsiluxError,
} from '@psilux/core'
import { type Box, type Kernel, kernel, type Precision, type Statement, type View, withRange } from '@psilux/kernels'

/** The options of {@link cpml}. */
export interface CpmlOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** The thickness in cells, taken from the grid's own. Default: 10. */
  readonly layers?: number
  /** The axes whose two walls get a layer. Default: all. */
  readonly along?: AxisName | readonly AxisName[]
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

interface Profile {
  readonly layers: number
  readonly order: number
  readonly strength: number
  readonly shift: number
  readonly stretch: number
}

class Cpml implements DerivativeAbsorber {
  readonly layers: DerivativeAbsorber['layers']
  private readonly lines = new Map<string, { a: View; b: View; shrink: View }>()

  constructor(
    private readonly field: FieldSystem,
    private readonly axes: readonly Axis[],
    private readonly profile: Profile,
    private readonly context: PluginContext,
  ) {
    this.layers = DIRECTIONS.map((d) =>
      axes.some(({ direction }) => direction === d) ? [profile.layers, profile.layers] : [0, 0],
    )
  }

  stretch(derivatives: readonly Derivative[], box: Box, precision: Precision): Kernel[] {
    const { layers } = this.profile
    return this.axes.flatMap((axis) => {
      const across = derivatives.filter((derivative) => derivative.axis === axis)
      return Object.entries({ low: 0, high: axis.cells - layers }).map(([side, from]) => {
        const slab = withRange(box, axis.direction, from, from + layers)
        return kernel(
          slab,
          across.flatMap((derivative) => this.convolve(derivative, slab, side, precision)),
        )
      })
    })
  }

  private convolve(
    { name, axis, stagger, value, amend }: Derivative,
    slab: Box,
    side: string,
    precision: Precision,
  ): Statement[] {
    const memory = this.context.store.array(`memory of ${name} at the ${side} wall`, slab, { precision })
    const key = `${axis.name} ${stagger} ${precision}`
    const { a, b, shrink } = this.lines.get(key) ?? this.coefficients(axis, stagger, precision)
    this.lines.set(key, { a, b, shrink })
    const updated = memory.times(b).plus(value.times(a))
    return [memory.set(updated), amend(this.profile.stretch === 1 ? updated : updated.plus(value.times(shrink)))]
  }

  private coefficients(axis: Axis, stagger: number, precision: Precision): { a: View; b: View; shrink: View } {
    const { layers, order, strength, shift, stretch } = this.profile
    const { engine, units } = this.context
    const strongest = (strength * 0.4 * (order + 1) * units.c) / axis.spacing
    const at = (index: number): { a: number; b: number; shrink: number } => {
      const depth = Math.max(0, layers - index - stagger, index + stagger - (axis.cells - layers)) / layers
      const sigma = strongest * depth ** order
      const kappa = 1 + (stretch - 1) * depth ** order
      const alpha = shift * strongest * Math.max(0, 1 - depth)
      const b = Math.exp(-(sigma / kappa + alpha) * this.field.clock.step)
      return { a: sigma > 0 ? (sigma * (b - 1)) / (kappa * (sigma + alpha * kappa)) : 0, b, shrink: 1 / kappa - 1 }
    }
    const line = (name: 'a' | 'b' | 'shrink'): View =>
      this.field.grid.line(engine, axis, (index) => at(index)[name], precision)
    return { a: line('a'), b: line('b'), shrink: line('shrink') }
  }
}

/** Absorbs outgoing waves in layers along a field's walls. It acts on every field that the solver has. */
export const cpml: (options?: CpmlOptions) => Plugin = definePlugin({
  name: 'cpml',
  requires: { on: fieldSystem },
  options: ({ z, list, axis }) => ({
    layers: z.int().min(1).default(10),
    along: list(axis()).optional(),
    order: z.number().min(1).max(8).default(3),
    strength: z.number().positive().default(1),
    shift: z.number().min(0).default(0),
    stretch: z.number().min(1).default(1),
  }),
  setup(context, { on: field, along, ...profile }) {
    const { layers } = profile
    const axes = field.grid.axes.filter(({ direction }) => along?.includes(direction) ?? true)
    if (along && (along.length === 0 || axes.length < new Set(along).size)) {
      const remedy = `Choose among ${field.grid.axes.map(({ name }) => name).join(', ')}.`
      throw new PsiluxError({
        code: 'invalid-option',
        problem: 'Option "along" must name axes that the grid has.',
        remedy,
      })
    }
    const tight = axes.find(({ cells }) => cells < 2 * layers + 2)
    if (tight) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `Two layers of ${layers} cells leave no room in the ${tight.cells} cells along ${tight.name}.`,
        remedy: `The layers are part of the grid: give it at least ${2 * layers + 2} cells, or make them thinner.`,
        value: layers,
        limit: Math.floor(tight.cells / 2) - 1,
      })
    }
    field.addAbsorber(new Cpml(field, axes, profile, context))
    context.describe(() => ({ layers: `${layers} cells along ${axes.map(({ name }) => name).join(', ')}` }))
  },
})
