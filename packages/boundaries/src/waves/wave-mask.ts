/**
 * A factor exp(−γΔt) on ψ after each whole step (Krause, Schafer and Kulander 1992). At relative depth d, γ is the
 * rate times −ln cos(πd/2), d², or sech²(4(1 − d)) as in Kosloff and Kosloff 1986. It is given as a rate, so that a
 * shorter step does not absorb more.
 */
import { definePlugin, matterSystem, type Plugin, type Quantity } from '@psilux/core'
import { Layers, layerShape, type WaveLayerOptions } from './layers.ts'

/** The options of {@link waveMask}. */
export interface WaveMaskOptions extends WaveLayerOptions {
  /** The scale of the amplitude's decay rate. About the waves' kinetic energy over ħ is a good start. */
  readonly rate: Quantity
  /** Default: `'cosine'`, whose factor is a cosine to the power rate × step. */
  readonly profile?: 'cosine' | 'quadratic' | 'poschl-teller'
}

const PROFILES = {
  cosine: (depth: number): number => -Math.log(Math.cos((Math.PI * depth) / 2)),
  quadratic: (depth: number): number => depth ** 2,
  'poschl-teller': (depth: number): number => Math.cosh(4 * (1 - depth)) ** -2,
}

/** Absorbs a wave function by a mask. The Hamiltonian stays Hermitian, so it works with every propagator. */
export const waveMask: (options: WaveMaskOptions) => Plugin = definePlugin({
  name: 'waveMask',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...layerShape(kit),
    rate: kit.quantity('rate', 'positive'),
    profile: kit.z.enum(['cosine', 'quadratic', 'poschl-teller']).default('cosine'),
  }),
  setup(context, { on: matter, rate, profile, ...placing }) {
    const layers = new Layers(matter, placing, context)
    matter.addAbsorber({
      summary: 'a mask',
      spares: (position) => layers.spares(position),
      mask: (position, step) => Math.exp(-rate * step * layers.total(position, PROFILES[profile])),
    })
  },
})
