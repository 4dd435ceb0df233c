import type { Axis } from '@psilux/core'
import { type Box, type Complex, type ComplexView, type Kernel, sizeOf, Transform } from '@psilux/kernels'
import { fftLength } from '@psilux/numerics'
import type { Findings } from './electron-counter.ts'
import type { Emitter } from './emitter.ts'
import { reviewRim } from './extractor.ts'
import type { Rim } from './rim.ts'
import type { Volkov } from './volkov.ts'

/** The share of the yield that may wrap round. */
const WRAPPED = 1e-3

/** The grid's nodes, continued on both sides to a periodic box at least `padding` times as long. */
export function paddedBox(emitter: Emitter, padding: number): Box {
  const box = emitter.matter.grid.box(({ cells }) => {
    const length = fftLength(Math.ceil(padding * cells))
    const lo = -Math.floor((length - cells) / 2)
    return [lo, lo + length]
  })
  emitter.context.engine.expect(64 * sizeOf(emitter.block(box)))
  return box
}

/** Builds the kernels that move a wave in a periodic box freely, over the span last given to `volkov`. */
export function freeFlight(
  emitter: Emitter,
  volkov: Volkov,
  box: Box,
): (wave: Complex, target: ComplexView) => Kernel[] {
  const bases = [0, 1, 2].map((direction) => emitter.matter.grid.axis(direction) && ('fourier' as const))
  const transform = new Transform(emitter.context.engine, emitter.block(box), [undefined, undefined, ...bases])
  const { before, value } = volkov.factor(box, (axis: Axis, index) => transform.phasePerCell(2 + axis.direction, index))
  return (wave, target) => [...before, ...transform.filter(wave, value, target)]
}

/** Warns of electrons that have left the outer box on one side, and so come back on the other. */
export function reviewWrapping(emitter: Emitter, rim: Rim, padding: number, findings?: Findings): void {
  const half = Math.min(...emitter.axes.map(({ min, max }) => (max - min) / 2))
  const message = ({ speed }: Findings): string => {
    const enough = Math.ceil(Math.max(1.5 * padding, 1 + (2 * speed * emitter.matter.clock.time) / half))
    return `have reached the edge of the outer box, where they wrap around and come back. Raise "padding" to ${enough} or more, or end the run earlier.`
  }
  reviewRim(emitter, rim, findings, message, WRAPPED)
}
