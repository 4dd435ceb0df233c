/**
 * The convolutional perfectly matched layer (Roden and Gedney 2000). In a layer, each derivative ∂f across it becomes
 * ∂f/κ + Ψ, after
 *
 *     Ψ ← bΨ + a ∂f,   b = exp(−(σ/κ + α)Δt),   a = σ(b − 1)/(σκ + ακ²),
 *
 * with σ and α as rates. Each is sampled where its derivative lands. Ψ exists in the layers only.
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
  type Surroundings,
} from '@psilux/core'
import { type Box, type Kernel, kernel, type Precision, type Statement, type View, withRange } from '@psilux/kernels'
import { faces } from '../faces.ts'
import { LayerDesign } from './default-layers.ts'
import { type Grading, type PowerLaw, powerLaw, relaxation } from './grading.ts'
import { type FieldLayerOptions, Lining } from './layers.ts'

/**
 * The options of {@link cpml}. By default the grading is fitted to the box and to what is in it. Any of `order`, `strength`,
 * `shift` and `stretch` selects a plain power law instead, which amplifies the evanescent fields of one polarisation.
 */
export interface CpmlOptions extends FieldLayerOptions {
  /** The thickness in cells, taken from the grid's own. Default: 10. */
  readonly layers?: number
  /** The power m with which the power law's absorption grows. Default: 3. */
  readonly order?: number
  /** A factor on the power law's absorption. Default: 1. */
  readonly strength?: number
  /** The power law's largest frequency shift α, relative to its largest σ. Near fields need about 0.08. Default: 0. */
  readonly shift?: number
  /** The power law's largest real stretch κ. Default: 1. */
  readonly stretch?: number
}

/** A checkpoint without this array was made with the plain power law, and its memory fits no other grading. */
const FITTED = 'fitted grading'
/** The factors on the thickness that are tried for a remedy. */
const THICKER = [1.5, 2, 3, 4, 6]

/** Ψ ← bΨ + a ∂f. Over a stage, the mean of Ψ is kept × Ψ + gained × ∂f. */
type Coefficient = 'a' | 'b' | 'shrink' | 'kept' | 'gained'

class Cpml implements DerivativeAbsorber {
  readonly kind = 'derivative'
  readonly isLinear = true
  readonly layers: DerivativeAbsorber['layers']
  private readonly arrays = new Map<string, View>()
  private readonly gradings = new Map<Axis, Grading>()
  private readonly plain: Grading
  private readonly origin: 'fitted' | 'given' | 'resumed'

  constructor(
    private readonly field: FieldSystem,
    private readonly lining: Lining,
    given: PowerLaw,
    private readonly context: PluginContext,
  ) {
    this.layers = lining.layers
    this.plain = powerLaw(given)
    const isGiven = Object.values(given).some((value) => value !== undefined)
    this.origin = isGiven ? 'given' : context.store.isMissing(FITTED) ? 'resumed' : 'fitted'
    if (this.origin === 'fitted' && field.grid.axes.length > 1) context.store.numbers(FITTED, 1)
  }

  fit(surroundings: (axis: Axis) => Surroundings): void {
    const { field, context, lining, origin } = this
    if (origin === 'resumed' || field.grid.axes.length === 1) return
    for (const axis of field.grid.axes.filter(({ direction }) => this.layers[direction].some((cells) => cells > 0))) {
      const design = new LayerDesign(field, axis, surroundings(axis), context.units.c)
      const warn = (why: string, remedy: string): void =>
        context.warn(
          `A wave may be guided along the layers across ${axis.name}, and grow in a long run: ${why}. ${remedy} fieldMask({ along: '${axis.name}' }), which reflects more but cannot amplify.`,
        )
      if (origin === 'given') {
        if (design.mayBind)
          warn('a power law amplifies its tail', 'Leave out "order", "strength", "shift" and "stretch", or use')
        continue
      }
      const { grading, isPassive } = design.grading(lining.thickness)
      this.gradings.set(axis, grading)
      if (isPassive) continue
      const enough = THICKER.map((factor) => Math.ceil(factor * lining.thickness)).find(
        (cells) => design.grading(cells).isPassive,
      )
      warn(
        `${lining.thickness} cells cannot both damp its tail and absorb oblique waves`,
        enough ? `Set layers: ${enough}, with the grid larger by as much, or use` : 'Use',
      )
    }
  }

  profile(axis: Axis, index: number): Stretch {
    const { sigma, kappa, alpha } = this.gradingOf(axis).stretch(this.lining.depth(axis, index))
    const rate = this.context.units.c / axis.spacing
    return { sigma: sigma * rate, kappa, alpha: alpha * rate }
  }

  damping(axis: Axis, index: number): number {
    return (this.gradingOf(axis).damping(this.lining.depth(axis, index)) * this.context.units.c) / axis.spacing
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
    { name, axis, stagger, value, amend, isDormant }: Derivative,
    slab: Box,
    side: string,
    precision: Precision,
    share: number,
  ): Statement[] {
    const { store, engine } = this.context
    const label = `memory of ${name} at the ${side} wall`
    const { domain } = this.field.grid
    const memory = this.once(label, () => store.array(label, slab, { precision, domain, isDormant }))
    if (isDormant?.()) return []
    const line = (which: Coefficient): View =>
      this.once([which, axis.name, stagger, precision, share].join(), () => {
        const at = (index: number): number => this.coefficients(axis, index + stagger, share)[which]
        const [low, high] = this.layers[axis.direction]
        const isRead = (index: number): boolean => index <= low || index >= axis.cells - high
        return this.field.grid.line(engine, axis, (index) => (isRead(index) ? at(index) : 0), precision)
      })
    const updated = memory.times(line('b')).plus(value.times(line('a')))
    const extra = share === 1 ? updated : memory.times(line('kept')).plus(value.times(line('gained')))
    const isStretched = this.gradingOf(axis).stretch(1).kappa !== 1
    return [memory.set(updated), amend(isStretched ? extra.plus(value.times(line('shrink'))) : extra)]
  }

  private gradingOf(axis: Axis): Grading {
    return this.gradings.get(axis) ?? this.plain
  }

  private coefficients(axis: Axis, index: number, share: number): Record<Coefficient, number> {
    const stretch = this.profile(axis, index)
    const { settled, exponent } = relaxation(stretch, share * this.field.clock.step)
    const b = Math.exp(-exponent)
    const kept = exponent === 0 ? 1 : -Math.expm1(-exponent) / exponent
    return { a: settled * (1 - b), b, shrink: 1 / stretch.kappa - 1, kept, gained: settled * (1 - kept) }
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
    order: kit.z.number().min(1).max(8).optional(),
    strength: kit.z.number().positive().optional(),
    shift: kit.z.number().min(0).optional(),
    stretch: kit.z.number().min(1).optional(),
  }),
  setup(context, { on: field, along, layers, ...grading }) {
    const lining = new Lining(field, layers, along)
    field.addAbsorber(new Cpml(field, lining, grading, context))
    context.describe(() => ({ layers: String(lining) }))
  },
})
