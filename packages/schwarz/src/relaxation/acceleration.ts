/**
 * Anderson's acceleration of g ← G(g), in the form of Walker and Ni (2011). For a linear G it is GMRES. The changes of the
 * residual G(g) − g are kept orthonormal, and those of G alongside, so that the least squares need no solving.
 */
import { boxOf, type Complex, type Engine, ifLess, kernel, type Program, sqrt, type View } from '@psilux/kernels'
import { type Allocate, laid, type Numbers } from './numbers.ts'

export class Acceleration {
  private readonly programs: Readonly<Record<'differ' | 'orthogonalise' | 'keep' | 'correct', Program>>
  private readonly slot: View

  /** `given` and `result` are g and G(g), on one axis. When `memory` sweeps are kept, it starts afresh. */
  constructor(
    given: Numbers,
    result: Numbers,
    private readonly memory: number,
    engine: Engine,
    allocate: Allocate,
  ) {
    const { box } = given.parts[0]
    const [length] = box.hi
    const [residual, last, residualChange, resultChange] = [0, 1, 2, 3].map(() => allocate(length))
    const [residuals, results] = [0, 1].map(() => allocate(Math.max(1, memory), length))
    const [unit, companion] = [residuals, results].map((kept) => kept.map((part) => part.sweep(0).arrange([1])))
    const [share, square] = [allocate(), engine.scalar()]
    const overlap = (vector: Numbers) => kernel(box, share.sum(unit.conjugate().times(vector)))
    this.slot = engine.scalar()
    const distance = laid(2, 0)(engine.array(boxOf(Math.max(1, memory))).fill(([n]) => n)).minus(this.slot)
    const scale = ifLess(0, square, sqrt(square).over(square), 0)
    const stored = (kept: Numbers, vector: Numbers) =>
      kept.parts.map((part, n) => part.set(ifLess(distance.times(distance), 0.5, vector.parts[n].times(scale), part)))
    const fresh: Complex = result.minus(given)
    this.programs = {
      differ: engine.program([
        kernel(box, [
          ...residualChange.set(fresh.minus(residual)),
          ...resultChange.set(result.minus(last)),
          ...residual.set(fresh),
          ...last.set(result),
          ...given.set(result),
        ]),
      ]),
      orthogonalise: engine.program([
        overlap(residualChange),
        kernel(box, [
          ...residualChange.set(residualChange.minus(unit.times(share))),
          ...resultChange.set(resultChange.minus(companion.times(share))),
        ]),
      ]),
      keep: engine.program([
        kernel(box, [square.sum(residualChange.abs2())]),
        kernel(boxOf(Math.max(1, memory), length), [
          ...stored(residuals, residualChange),
          ...stored(results, resultChange),
        ]),
      ]),
      correct: engine.program([overlap(residual), kernel(box, given.set(given.minus(companion.times(share))))]),
    }
  }

  /** Replaces g by the best guess after a sweep, counted from 0 in each window. */
  advance(sweep: number): void {
    const { differ, orthogonalise, keep, correct } = this.programs
    differ.run()
    if (sweep === 0 || this.memory === 0) return
    const kept = (sweep - 1) % this.memory
    orthogonalise.run(kept)
    this.slot.data[0] = kept
    keep.run()
    correct.run(kept + 1)
  }
}
