import { definePart } from '../options/define-part.ts'
import type { Part } from '../options/part.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Time } from '../units/quantity.ts'

/** Says in advance at which steps state is needed, so that the steps between can run in one call. */
export interface Schedule {
  /** The first step number from `from` on that is due, for steps of length `step`; Infinity if there is none. */
  next(from: number, step: number): number
}

/** The contract of a schedule. */
export const scheduleContract: Token<Schedule> = token('schedule', "every('0.1 fs')")

const everyPart = definePart({
  name: 'every',
  fills: scheduleContract,
  options: ({ quantity }) => ({ interval: quantity('time', 'positive') }),
  create: ({ interval }) => ({
    next(from, step) {
      const steps = interval / step
      if (steps <= 1) return from
      const multiple = Math.floor(from / steps)
      return Math.round(multiple * steps) >= from ? Math.round(multiple * steps) : Math.round((multiple + 1) * steps)
    },
  }),
})

/** At time 0 and at the step nearest to each multiple of `interval`. No step is reported twice. */
export const every = (interval: Time): Part<Schedule> => everyPart({ interval })

const everyStepPart = definePart({
  name: 'everyStep',
  fills: scheduleContract,
  options: ({ z }) => ({ steps: z.int().min(1) }),
  create: ({ steps }) => ({ next: (from) => Math.ceil(from / steps) * steps }),
})

/** At time 0 and after each committed step, or each `steps` of them. */
export const everyStep = (steps: number = 1): Part<Schedule> => everyStepPart({ steps })

const atPart = definePart({
  name: 'at',
  fills: scheduleContract,
  options: ({ z, quantity }) => ({ times: z.array(quantity('time', 'non-negative')).min(1) }),
  create({ times }) {
    const sorted = times.toSorted((a, b) => a - b)
    return {
      next: (from, step) => Math.round((sorted.find((time) => Math.round(time / step) >= from) ?? Infinity) / step),
    }
  },
})

/** At the step nearest to each of the times. */
export const at = (...times: Time[]): Part<Schedule> => atPart({ times })

const afterPart = definePart({
  name: 'after',
  fills: scheduleContract,
  options: ({ quantity, part }) => ({ time: quantity('time', 'non-negative'), schedule: part(scheduleContract) }),
  create: ({ time, schedule }) => ({
    next: (from, step) => schedule.next(Math.max(from, Math.round(time / step)), step),
  }),
})

/** Another schedule, from the step nearest to `time` on. */
export const after = (time: Time, schedule: Part<Schedule>): Part<Schedule> => afterPart({ time, schedule })
