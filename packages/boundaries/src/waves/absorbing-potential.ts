/**
 * A negative imaginary potential −iW in layers along the walls (Kosloff and Kosloff 1986). It reflects waves that are
 * longer than the layer, and lets through those for which 2∫W dx/ħv is not large.
 */
import { definePlugin, type Energy, matterSystem, type Plugin, PsiluxError } from '@psilux/core'
import { Layers, layerShape, type WaveLayerOptions } from './layers.ts'

/** The options of {@link absorbingPotential}. */
export interface AbsorbingPotentialOptions extends WaveLayerOptions {
  /** W at the wall. About the kinetic energy of the waves to absorb is a good start. */
  readonly strength: Energy
  /** The power of the depth with which W grows, or any function of the depth from 0 to 1. Default: 2. */
  readonly profile?: number | ((depth: number) => number)
}

/** Absorbs a wave function by a complex potential. It works with every kinetic operator. */
export const absorbingPotential: (options: AbsorbingPotentialOptions) => Plugin = definePlugin({
  name: 'absorbingPotential',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...layerShape(kit),
    strength: kit.quantity('energy', 'positive'),
    profile: kit.z
      .union([kit.z.number().min(0), kit.callback<(depth: number) => number>()], 'Give a power or a function')
      .default(2),
  }),
  setup(context, { on: matter, strength, profile, ...placing }) {
    const layers = new Layers(matter, placing, context)
    const shape = (depth: number): number => {
      const value = typeof profile === 'number' ? depth ** profile : profile(depth)
      if (value >= 0) return value
      const problem = `The absorber's profile is ${value} at depth ${depth}.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Return a number that is not negative.' })
    }
    matter.addAbsorber({
      summary: 'an absorbing potential',
      spares: (position) => layers.spares(position),
      damping: (position) => strength * layers.total(position, shape),
    })
  },
})
