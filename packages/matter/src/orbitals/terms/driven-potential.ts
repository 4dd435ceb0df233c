import { brief, type Energy, type OptionKit, type Position, PsiluxError, type Schema, type Span } from '@psilux/core'
import {
  type Factor,
  factorAt,
  type Modulation,
  modulationShape,
  type TimeWindow,
  windowShape,
} from '../../evolution/modulation.ts'
import { swingOf } from '../hamiltonians/bounds.ts'
import type { Space } from '../space.ts'
import { type PotentialValue, Sampled } from './sampled.ts'
import type { Term } from './term.ts'

/** A potential of fixed shape times a function of time. It runs at the speed of a static one. */
export interface ModulatedPotential extends Modulation {
  /** The potential at unit amplitude. */
  readonly shape: (position: Position) => PotentialValue
}

/** Any potential that changes in time. It is called on every node at every stage of a step, which is slow. */
export interface MovingPotential extends TimeWindow {
  /** The potential at a position and a time. */
  readonly value: (position: Position, time: number) => PotentialValue
  /** Bounds on it, from which stable steps follow. The run stops if they are broken. */
  readonly range: readonly [lower: Energy, upper: Energy]
}

type Modulated = Factor & Pick<ModulatedPotential, 'shape'>
type Moving = Span & Pick<MovingPotential, 'value'> & { readonly range: readonly [number, number] }

/** A driven potential once checked. */
export type DrivenPotential = Modulated | Moving

export function drivenPotentialSchema(kit: OptionKit): Schema<DrivenPotential> {
  const { z, object, callback, quantity } = kit
  const range = z.tuple([quantity('energy'), quantity('energy')]).readonly()
  return z.union(
    [
      object({ shape: callback<ModulatedPotential['shape']>(), ...modulationShape(kit) }),
      object({ value: callback<MovingPotential['value']>(), range, ...windowShape(kit) }),
    ],
    'Give { shape, amplitude, peak } or { value, range }, with a start and an end if it has them',
  )
}

const LACKS = { static: 'the potential is driven' }

function modulated(given: Modulated, space: Space): Term {
  const { engine, units } = space.context
  const shape = new Sampled(space, 'shape of the driven potential', given.shape)
  const factor = engine.scalar()
  return {
    ...shape.times(factor),
    spectrum: swingOf(shape.range, given.peak),
    lacks: LACKS,
    setTime(time) {
      factor.data[0] = factorAt(given, time, units)
    },
  }
}

function moving({ value, range: [lower, upper], start, end }: Moving, space: Space): Term {
  const { engine, units } = space.context
  let now = Math.max(0, start)
  const present = (position: Position): PotentialValue => value(position, now)
  const sampled = new Sampled(space, 'driven potential', present)
  const isOn = engine.scalar()
  const slack = 1e-9 * (upper - lower)
  const check = (): void => {
    if (sampled.range.lower >= lower - slack && sampled.range.upper <= upper + slack) return
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `The driven potential spans ${brief(sampled.range.lower)} to ${units.format(sampled.range.upper, 'energy')} at t = ${units.format(now, 'time')}.`,
      remedy: `Widen its "range", which is ${brief(lower)} to ${brief(upper)}.`,
    })
  }
  check()
  return {
    ...sampled.times(isOn),
    spectrum: start > 0 || end < Infinity ? { lower: Math.min(0, lower), upper: Math.max(0, upper) } : { lower, upper },
    lacks: LACKS,
    setTime(time) {
      isOn.data[0] = Number(time >= start && time <= end)
      if (time === now || isOn.data[0] === 0) return
      now = time
      sampled.sample(present)
      check()
    },
  }
}

export const drivenPotential = (given: DrivenPotential, space: Space): Term =>
  'shape' in given ? modulated(given, space) : moving(given, space)
