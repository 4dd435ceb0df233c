import { accessOf } from '../access.ts'
import type { Kernel } from '../kernel.ts'
import { type Resumable, requireRepeats } from '../program.ts'
import { viewsOf } from '../rewrite.ts'
import type { View } from '../view.ts'
import { divide, type Item } from './divide.ts'
import { Passage } from './passage.ts'
import type { Action, ThisRank } from './this-rank.ts'

/** The repeats that are planned as one, most first, so that they can share exchanges and tiles. */
const DEPTHS = [8, 2, 1]

/** All views of a kernel. */
export const viewsIn = ({ statements }: Kernel): View[] =>
  viewsOf(statements.flatMap(({ target, value }) => [target, value]))

/** A program on arrays that ranks share out. All ranks run it together. */
export class SharedProgram implements Resumable {
  private readonly items: readonly Item[]
  private readonly mostRepeats: number
  private readonly depths: readonly number[]
  private readonly routes: (readonly Action[] | undefined)[] = []

  constructor(
    kernels: readonly Kernel[],
    private readonly thisRank: ThisRank,
  ) {
    const units: Kernel[][] = []
    for (const [n, kernel] of kernels.entries()) {
      if (kernel.slabs && kernel.slabs === kernels[n - 1]?.slabs) units[units.length - 1].push(kernel)
      else units.push([kernel])
    }
    this.items = units.flatMap((unit) => divide(thisRank, unit))
    this.depths = this.items.some((item) => typeof item === 'function') ? [1] : DEPTHS
    this.mostRepeats = kernels
      .flatMap((kernel) => viewsIn(kernel).map((view) => accessOf(view, kernel.box).repeats))
      .reduce((most, repeats) => Math.min(most, repeats), Infinity)
  }

  run(repeats: number = 1, first: number = 0): void {
    requireRepeats(first + repeats, this.mostRepeats)
    for (let route = 0, done = 0; done < repeats; route++) {
      const depth = this.depths[route]
      for (; done + depth <= repeats; done += depth) {
        this.routes[route] ??= this.plan(depth)
        const actions = this.routes[route] as readonly Action[]
        for (let n = 0; n < actions.length; n++) actions[n](first + done)
      }
    }
  }

  private plan(depth: number): Action[] {
    const steps: (Action | Passage)[] = []
    for (let delay = depth - 1; delay >= 0; delay--) {
      for (const item of this.items.toReversed()) {
        if (typeof item === 'function') {
          steps.unshift(item)
          continue
        }
        const piece = {
          ...item,
          on: (planes: readonly [number, number]) => item.on(planes).map((kernel) => ({ ...kernel, delay })),
        }
        if (steps[0] instanceof Passage && steps[0].prepend(piece)) continue
        const passage = new Passage()
        passage.prepend(piece)
        steps.unshift(passage)
      }
    }
    return steps.map((step) => (step instanceof Passage ? step.build(this.thisRank) : step))
  }
}
