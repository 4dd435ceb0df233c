import type { Axis } from '@psilux/core'
import { type Box, type ComplexView, kernel, type Program, type View, withRange } from '@psilux/kernels'
import type { Emitter } from './emitter.ts'

const CELLS = 2

/** Watches the outermost cells of a box. The density there, summed over time and times a speed, is what has arrived. */
export class Rim {
  private readonly dwell: View
  private readonly duration: View
  private readonly program: Program

  constructor(emitter: Emitter, name: string, wave: ComplexView, box: Box) {
    const { engine, store } = emitter.context
    this.dwell = store.array(name, { lo: [0], hi: [1] })
    this.duration = engine.scalar()
    const density = wave.abs2().times(emitter.occupation).times(this.duration)
    const faces = ({ direction: d, spacing }: Axis) =>
      [box.lo[d], box.hi[d] - CELLS].map((from) =>
        kernel(emitter.block(withRange(box, d, from, from + CELLS)), [
          this.dwell.slice(0, 0).add(density.times(emitter.matter.grid.cellVolume / (CELLS * spacing))),
        ]),
      )
    this.program = engine.program(emitter.axes.flatMap(faces))
  }

  /** Counts the present density for a duration. */
  look(duration: number): void {
    this.duration.data[0] = duration
    this.program.run()
  }

  /** About how many electrons have arrived, if they have this speed. */
  arrived(speed: number): number {
    return this.dwell.read()[0] * speed
  }
}
