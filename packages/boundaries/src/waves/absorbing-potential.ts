/**
 * A negative imaginary potential −iW in layers along the walls (Kosloff and Kosloff 1986). It reflects waves that are
 * longer than the layer, and lets through those for which 2∫W dx/ħv is not large.
 */
import { definePlugin, type Energy, matterSystem, type Plugin, PsiluxError } from '@psilux/core'
import { transmissionFree } from '@psilux/numerics'
import { Layers, layerShape, type WaveLayerOptions } from './layers.ts'

/** The options of {@link absorbingPotential}. */
export interface AbsorbingPotentialOptions extends WaveLayerOptions {
  /** W at the wall. About the kinetic energy of the waves to absorb is a good start. */
  readonly strength?: Energy
  /**
   * The power of the depth with which W grows, or any function of the depth from 0 to 1. Default: 2. The profile
   * `'transmission-free'` takes no strength: it absorbs all waves shorter than the layer, but shortens explicit steps.
   */
  readonly profile?: number | 'transmission-free' | ((depth: number) => number)
}

/** Absorbs a wave function by a complex potential. It works with every kinetic operator. */
export const absorbingPotential: (options: AbsorbingPotentialOptions) => Plugin = definePlugin({
  name: 'absorbingPotential',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...layerShape(kit),
    strength: kit.quantity('energy', 'positive').optional(),
    profile: kit.z
      .union(
        [kit.z.number().min(0), kit.z.literal('transmission-free'), kit.callback<(depth: number) => number>()],
        "Give a power, a function or 'transmission-free'",
      )
      .default(2),
  }),
  setup(context, { on: matter, strength, profile, ...placing }) {
    const layers = new Layers(matter, placing, context)
    if ((profile === 'transmission-free') === (strength !== undefined)) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `Option "strength" ${strength ? 'has no effect on this profile' : 'is missing'}.`,
        remedy: "Give either a strength, or profile: 'transmission-free'.",
      })
    }
    const { hbar, electronMass } = context.units
    const scale =
      strength ?? ((2 * Math.PI * hbar) / layers.width) ** 2 / (2 * (matter.freeMotion?.().mass ?? electronMass))
    // A node on the wall would meet the pole.
    const deepest = 1 - Math.min(...layers.axes.map(({ spacing }) => spacing)) / (2 * layers.width)
    const shape = (depth: number): number => {
      if (profile === 'transmission-free') return transmissionFree(Math.min(depth, deepest))
      const value = typeof profile === 'number' ? depth ** profile : profile(depth)
      if (value >= 0) return value
      const problem = `The absorber's profile is ${value} at depth ${depth}.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Return a number that is not negative.' })
    }
    matter.addAbsorber({
      summary: 'an absorbing potential',
      spares: (position) => layers.spares(position),
      damping: (position) => scale * layers.total(position, shape),
    })
  },
})
