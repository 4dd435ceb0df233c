/**
 * The passive method (De Giovannini et al. 2012): the whole wave stays on one large grid, and the spectrum is the
 * Fourier transform of its part outside a mask M, b = F[(1 − M)ψ]. It is exact once all free electrons are beyond the
 * mask and the potential, and no bound one is.
 */
import { definePlugin, matterSystem } from '@psilux/core'
import { type Box, type Complex, expr } from '@psilux/kernels'
import { ElectronCounter } from '../photoelectrons/electron-counter.ts'
import type { Emitter } from '../photoelectrons/emitter.ts'
import {
  type Extraction,
  type Extractor,
  extracting,
  type MaskOptions,
  maskShape,
  reviewRim,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { MomentumGrid, type Range } from '../photoelectrons/momentum-grid.ts'
import { Rim } from '../photoelectrons/rim.ts'

/** Builds the function that takes the spectrum of a wave on a box. Its arrays wait until it is first called. */
export function transformer(emitter: Emitter, range: Range, wave: Complex, box: Box): Extraction['collect'] {
  const momenta = new MomentumGrid(emitter, range, box)
  let collect: Extraction['collect'] | undefined
  const build = (): Extraction['collect'] => {
    const { before, value } = momenta.transform(wave)
    const program = emitter.context.engine.program(before)
    return () => {
      program.run()
      return (orbital) => momenta.spectrum(value, orbital)
    }
  }
  return () => {
    collect ??= build()
    return collect()
  }
}

/** The nodes along the axes through the origin that no absorber touches. */
function clearBox({ matter, motion, nodes }: Emitter): Box {
  return matter.grid.box((axis) => {
    const isClear = (index: number): boolean =>
      motion.absorbers.every((absorber) => absorber.spares({ x: 0, y: 0, z: 0, [axis.name]: axis.coordinate(index) }))
    let [lo, hi] = [nodes.lo[axis.direction], nodes.hi[axis.direction]]
    while (!isClear(lo)) lo++
    while (!isClear(hi - 1)) hi--
    return [lo, hi]
  })
}

/** Photoelectrons from the wave outside a mask, on a grid that is large enough to hold them all. It leaves ψ alone. */
export const passiveMask: (options: MaskOptions) => Extractor = definePlugin({
  name: 'passiveMask',
  requires: { on: matterSystem },
  options: maskShape,
  setup: (context, { on: matter, radius, width, ...range }) =>
    extracting(matter, context, (emitter): Extraction => {
      const { psi, nodes } = emitter
      emitter.requireRoom('The mask', radius + width)
      const outside = expr(1).minus(emitter.mask(radius, width))
      const collect = transformer(emitter, range, psi.times(outside).times(emitter.frame), nodes)
      const inside = expr(1).minus(outside.times(outside))
      const counter = new ElectronCounter(emitter, {
        radius: radius + width,
        free: radius + width,
        wave: psi,
        box: nodes,
        inside,
      })
      const rim = new Rim(emitter, 'time at the edge', psi, clearBox(emitter))
      const every = emitter.stepsIn(undefined, width / emitter.speed(range.maxEnergy) / 8)
      return {
        every,
        afterStep: () => rim.look(every * emitter.step),
        collect() {
          matter.state()
          emitter.setTime(matter.clock.time)
          return collect()
        },
        review: (spectrum) =>
          reviewRim(
            emitter,
            rim,
            counter.review(spectrum),
            () => 'have reached a wall or an absorber. Enlarge the grid, end the run earlier, or use surfaceFlux().',
          ),
      }
    }),
  measurables: (define) => spectrumMeasurables(define),
})
