/** The power of a prescribed current, −∫(J·E + M·H) dV, in the form that the scheme conserves. */
import type { Current, CurrentSource, FieldSystem, Instant, Stagger, Timetable } from '@psilux/core'
import { expr, total } from '@psilux/kernels'
import { axial, type Parts, polar, turned, type Walls } from '../lattice/walls.ts'
import type { Side } from '../media/medium.ts'
import type { Piece } from './power.ts'

const SIDES = ['electric', 'magnetic'] as const

/** A solver, as the work of its sources needs to know it. */
export interface Driven extends FieldSystem {
  readonly images: Walls
  stored(side: Side, direction: number): Parts
  currentsOf(source: CurrentSource, side: Side, instant: Instant): readonly Current[]
}

/** A piece of a source's power. It acts on the points that lie `shifts` from its own. */
export interface SourcePiece extends Piece {
  readonly stagger: Stagger
  readonly shifts: readonly number[]
}

/** The mean of the instants half a step before and after one. */
function between(timetable: Timetable, offset: number, step: number): Instant {
  const instant = timetable.at(offset)
  const mean =
    (value: (time: number) => number) =>
    (time: number): number =>
      (value(time - step / 2) + value(time + step / 2)) / 2
  return {
    signal: (value) => instant.signal(mean(value)),
    waveform: (shape) =>
      instant.signal((time) => (shape.integral(time + step) - shape.integral(time - step)) / (2 * step)),
    history: (value, ...range) => instant.history(mean(value), ...range),
  }
}

/** The instants of the currents that belong to the fields as they stand, `offset` steps after a step's start. */
export function instantsOfFields(solver: Driven, timetable: Timetable, offset: number): Record<Side, Instant> {
  const { timeOffset } = solver.placement('Hx')
  const at = (when: number): Instant =>
    timeOffset === 0 ? timetable.at(when) : between(timetable, when, solver.clock.step)
  const electric = at(offset)
  return { electric, magnetic: timeOffset === 0 ? electric : at(offset + timeOffset) }
}

/** The power of a source's currents at some instants, on the fields as they stand. */
export function sourcePower(
  solver: Driven,
  source: CurrentSource,
  instants: Readonly<Record<Side, Instant>>,
): SourcePiece[] {
  return SIDES.flatMap((side) =>
    solver.currentsOf(source, side, instants[side]).flatMap(({ direction, box, density, imaginary = expr(0) }) => {
      const parts = solver.stored(side, direction)
      const symmetry =
        side === 'electric'
          ? { stagger: solver.electricStagger(direction), signs: polar(direction) }
          : { stagger: solver.magneticStagger(direction), signs: axial(direction) }
      // A current on a wall is doubled by its image, but fills only the half cell inside.
      return solver.images.fold(box, symmetry).map(({ box, shifts, size, angle }): SourcePiece => {
        const currents = turned([density, imaginary].slice(0, parts.length), -Math.sign(size), angle)
        const fields = parts.map((view) => shifts.reduce((moved, by, d) => moved.shift(d, by), view))
        const power = total(currents.map((current, part) => current.times(fields[part])))
        return { box, power, stagger: symmetry.stagger, shifts }
      })
    }),
  )
}
