import { defineStudy, parameter } from 'psilux'
import { wallSeconds } from '../harness/timing.ts'
import { dielectricBox } from './box.ts'

const STEPS = 48

export default defineStudy({
  title: 'The dielectric box, timed on the wall clock',
  parameters: { cells: parameter.integer(192, 'Cells a side') },
  async run({ parameters: { cells }, compose }) {
    const began = performance.now()
    await using box = await dielectricBox({ cells, pml: 10, clock: wallSeconds, compose })
    const setUp = (performance.now() - began) / 1000
    const oneByOne = async (steps: number): Promise<number> => {
      let seconds = 0
      for (let step = 0; step < steps; step++) seconds += await box.advance(1)
      return seconds / steps
    }
    await box.advance(16)
    const tiled = await box.advance(STEPS)
    return { setUp, tiled, single: await oneByOne(8), field: box.field() }
  },
})
