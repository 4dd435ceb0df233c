/**
 * The perfectly matched layer for Schrödinger's equation (Zheng 2007; Kamban et al. 2019). In the kinetic operator,
 * ∂ₓ becomes ∂ₓ/(1 + iσf), which is the derivative along z = x + iσ∫f dx. Potentials keep their real coordinates.
 * At relative depth d, f is d², d³, tanh(2d − 1) + tanh 1, or the nearly singular 1/(1 − d + 10⁻⁴) − 1.
 */
import { definePlugin, matterSystem, type Plugin } from '@psilux/core'
import { Layers, layerShape, type WaveLayerOptions } from './layers.ts'

/** The options of {@link wavePml}. */
export interface WavePmlOptions extends WaveLayerOptions {
  /** σ, a plain number. A wave's amplitude falls by exp(−2kσ∫f dx) on the way in and out. Default: 2. */
  readonly strength?: number
  /** Default: `'quadratic'`. */
  readonly profile?: 'quadratic' | 'cubic' | 'tanh' | 'singular'
}

const GAP = 1e-4

/** ∫f from the layer's face to a relative depth. */
const INTEGRALS = {
  quadratic: (depth: number): number => depth ** 3 / 3,
  cubic: (depth: number): number => depth ** 4 / 4,
  tanh: (depth: number): number => Math.log(Math.cosh(2 * depth - 1) / Math.cosh(1)) / 2 + depth * Math.tanh(1),
  // f starts from zero at a depth of one gap, and would be negative before.
  singular: (depth: number): number => -Math.log1p(-Math.max(0, depth - GAP)) - Math.max(0, depth - GAP),
}

/** Absorbs a wave function without reflection at any energy, where the potential has died away. It needs a stencil. */
export const wavePml: (options: WavePmlOptions) => Plugin = definePlugin({
  name: 'wavePml',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...layerShape(kit),
    strength: kit.z.number().positive().default(2),
    profile: kit.z.enum(['quadratic', 'cubic', 'tanh', 'singular']).default('quadratic'),
  }),
  setup(context, { on: matter, strength, profile, ...placing }) {
    const layers = new Layers(matter, placing, context)
    const { width } = layers
    matter.addAbsorber({
      summary: 'a perfectly matched layer',
      spares: (position) => layers.spares(position),
      stretch(axis, coordinate) {
        const depth = layers.depth(axis, coordinate)
        return [
          coordinate,
          Math.sign(depth) * strength * width * INTEGRALS[profile](Math.min(1, Math.abs(depth) / width)),
        ]
      },
    })
  },
})
