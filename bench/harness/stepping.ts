import type { Simulation } from 'psilux'
import { cpuSeconds } from './timing.ts'

/** A simulation that goes on by some steps at a time, and returns the seconds that each step took. */
export function stepping(sim: Simulation, step: number, clock = cpuSeconds): (steps: number) => Promise<number> {
  let taken = 0
  return async (steps) => {
    taken += steps
    return (await clock(() => sim.run({ until: taken * step }))) / steps
  }
}
