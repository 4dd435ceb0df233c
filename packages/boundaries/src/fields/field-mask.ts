/**
 * A mask: each step multiplies all fields by exp(−σΔt), with σ growing as the square of the depth. E and H are damped
 * alike, so a wave that meets it head-on is not reflected. It only ever takes energy away, whatever the medium.
 */
import { definePlugin, fieldSystem, type Plugin } from '@psilux/core'
import { faces } from '../faces.ts'
import { type FieldLayerOptions, Lining } from './layers.ts'

/** The options of {@link fieldMask}. */
export interface FieldMaskOptions extends FieldLayerOptions {
  /** The thickness in cells, taken from the grid's own. Oblique waves need a wavelength or two. Default: 20. */
  readonly layers?: number
  /** A factor on the absorption. At 1, the default, a wave in vacuum comes back from the wall with 10⁻⁵ of its field. */
  readonly strength?: number
}

const ROUND_TRIP = 1e-5

/** Damps a field in layers along its walls. It reflects more than {@link cpml}, but is stable in any medium. */
export const fieldMask: (options?: FieldMaskOptions) => Plugin = definePlugin({
  name: 'fieldMask',
  requires: { on: fieldSystem },
  options: (kit) => ({
    layers: kit.z.int().min(1).default(20),
    along: faces(kit).optional(),
    strength: kit.z.number().positive().default(1),
  }),
  setup({ units, describe }, { on: field, layers, along, strength }) {
    const lining = new Lining(field, layers, along)
    field.addAbsorber({
      kind: 'mask',
      layers: lining.layers,
      factor(axis, index) {
        const strongest = (-1.5 * strength * Math.log(ROUND_TRIP) * units.c) / (layers * axis.spacing)
        return Math.exp(-strongest * lining.depth(axis, index) ** 2 * field.clock.step)
      },
    })
    describe(() => ({ layers: String(lining) }))
  },
})
