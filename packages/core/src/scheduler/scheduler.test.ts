import fc from 'fast-check'
import { after, at, compose, every, everyStep, grid } from 'psilux'
import { definePlugin, gridContract, kernel, NODES, token } from 'psilux/plugin'
import { filter, map } from 'rxjs'
import { describe, expect, it } from 'vitest'

const counting = token('counter', 'counter()')

/** Counts its steps in declared state, and notes how they were batched. */
const counter = definePlugin({
  name: 'counter',
  provides: [counting],
  options: ({ z }) => ({ given: z.number().optional(), preferred: z.number().default(1) }),
  setup({ store, clock }, step) {
    const [total, log, batches] = [store.numbers('total', 1), store.log('log'), []]
    const advance = (steps) => {
      total[0] += steps
      log.push(steps)
      batches.push(steps)
    }
    return { total, log, batches, clock: clock({ step, batch: 1000, advance }) }
  },
  measurables: (define) => ({
    total: define({
      name: 'total',
      dimension: 'dimensionless',
      bind:
        ({ total }) =>
        () =>
          total[0],
    }),
    self: define({ name: 'self', dimension: 'dimensionless', bind: (service) => () => service }),
  }),
})

const run = (...plugins) => compose({ units: 'c=1', plugins })

describe('rates', () => {
  it('nest in whole ratios, keep given steps and never exceed preferred ones', async () => {
    const preferred = fc.array(
      fc.integer({ min: 1, max: 3000 }).map((n) => n / 97),
      { maxLength: 4 },
    )
    const property = fc.asyncProperty(preferred, fc.subarray([0.1, 1.2, 6]), async (wishes, given) => {
      const counters = [
        ...given.map((step) => counter({ given: step })),
        ...[1, ...wishes].map((step) => counter({ preferred: step })),
      ]
      await using sim = await run(...counters)
      const steps = counters.map(({ self }) => sim.measure(self).clock.step)
      expect(steps.slice(0, given.length)).toEqual(given)
      for (const [n, wish] of [1, ...wishes].entries())
        expect(steps[given.length + n]).toBeLessThanOrEqual(wish * (1 + 1e-9))
      for (const a of steps)
        for (const b of steps.filter((step) => step < a)) expect(a / b).toBeCloseTo(Math.round(a / b), 6)
      const { time } = await sim.run({ until: 20 })
      for (const [n, { total }] of counters.entries()) expect(sim.measure(total) * steps[n]).toBeCloseTo(time, 8)
    })
    await fc.assert(property, { seed: 6, numRuns: 40 })
  })

  it('that are given must have a whole ratio', async () => {
    await expect(run(counter({ given: 1 }), counter({ given: 0.3 }))).rejects.toThrow(/3.33333333 times.*divide 1 by 4/)
  })

  it('each have their own stream of ticks', async () => {
    const [slow, fast] = [counter({ given: 1 }), counter({ given: 0.5 })]
    await using sim = await run(slow, fast)
    const seen = []
    for (const [name, plugin] of Object.entries({ slow, fast }))
      sim.ticks(plugin).subscribe(({ step, time }) => seen.push(`${name} ${step} ${time}`))
    await sim.run({ until: 1 })
    expect(seen).toEqual(['slow 0 0', 'fast 0 0', 'fast 1 0.5', 'slow 1 1', 'fast 2 1'])
  })

  it('do not drift', async () => {
    const tenth = counter({ given: 0.1 })
    await using sim = await run(tenth)
    expect(await sim.run({ until: 1e5 })).toEqual({ reason: 'time', time: 1e5 })
    expect(sim.measure(tenth.total)).toBe(1e6)
  })
})

describe('schedules', () => {
  it.each([
    [every(2.5), [0, 3, 5, 8, 10]],
    [every(0.1), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]],
    [everyStep(4), [0, 4, 8]],
    [at(7.2, 2, 6.9, 50), [2, 7]],
    [after(5, everyStep(2)), [6, 8, 10]],
  ])('name their steps once each, across runs (%#)', async (schedule, steps) => {
    const unit = counter()
    await using sim = await run(unit)
    const series = sim.record(unit.total, schedule)
    for (const until of [4, 4, 5, 10]) await sim.run({ until })
    expect(series).toEqual({ times: steps, values: steps })
  })

  it('let the steps between run in one call', async () => {
    const unit = counter()
    await using sim = await run(unit)
    sim.record(unit.total, every(100))
    await sim.run({ until: 1000 })
    expect(Math.max(...sim.measure(unit.self).batches)).toBe(100)
  })
})

describe('a step that is rolled back', () => {
  const hesitant = definePlugin({
    name: 'hesitant',
    requires: { on: counting },
    options: () => ({}),
    setup({ store, clock }, { on }) {
      const snapshot = store.snapshot()
      const advance = () => {
        snapshot.save()
        on.clock.advance(7)
        snapshot.restore()
        on.clock.advance(1)
      }
      clock({ step: [on.clock], advance })
    },
  })

  it('leaves no trace in state, logs, clocks or streams', async () => {
    const unit = counter()
    await using sim = await run(unit, hesitant())
    const series = sim.record(unit.total, everyStep())
    await sim.run({ until: 3 })
    expect(series).toEqual({ times: [0, 1, 2, 3], values: [0, 1, 2, 3] })
    expect([...sim.measure(unit.self).log.read()]).toEqual([1, 1, 1])
  })
})

describe('a run', () => {
  const failure = new Error('observer failed')
  const failAt5 = ({ step }) => {
    if (step === 5) throw failure
  }

  it.each([
    ['an observer', (stream) => stream.subscribe(failAt5)],
    ['an observer behind an operator', (stream) => stream.pipe(filter(() => true)).subscribe({ next: failAt5 })],
    ['an operator', (stream) => stream.pipe(map(failAt5)).subscribe()],
  ])('ends with the error of %s', async (_, subscribe) => {
    const unit = counter()
    await using sim = await run(unit)
    subscribe(sim.ticks(unit))
    await expect(sim.run({ until: 100 })).rejects.toBe(failure)
    expect(sim.time).toBe(5)
  })

  it('yields to the event loop, honours an abort, and can go on', async () => {
    const unit = counter()
    await using sim = await run(unit)
    await expect(sim.run({ until: 1e15, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    })
    const until = sim.time + 10
    await sim.run({ until })
    expect(sim.measure(unit.total)).toBe(until)
  })

  it('stops when a stream emits, with all systems at one time', async () => {
    const [slow, fast] = [counter({ given: 4 }), counter({ given: 1 })]
    await using sim = await run(slow, fast)
    const stopOn = sim.ticks(fast).pipe(filter(({ step }) => step === 9))
    expect(await sim.run({ until: 100, stopOn })).toEqual({ reason: 'condition', time: 12 })
  })

  it('reports progress, completes its streams on disposal, and refuses to go back or on', async () => {
    const unit = counter()
    const sim = await run(unit)
    const events = []
    sim.progress.subscribe(({ fraction }) => events.push(fraction))
    sim.ticks(unit).subscribe({ complete: () => events.push('complete') })
    await sim.run({ until: 5 })
    await expect(sim.run({ until: 2 })).rejects.toThrow(/counts from time 0/)
    await sim.dispose()
    expect([events[0], ...events.slice(-2)]).toEqual([0, 1, 'complete'])
    await expect(sim.run({ until: 9 })).rejects.toThrow(/disposed/)
  })
})

describe('the guard', () => {
  const runaway = definePlugin({
    name: 'runaway',
    options: ({ part }) => ({ grid: part(gridContract) }),
    setup({ store, engine, clock }, { grid: mesh }) {
      const { view } = store.field('heat', {
        grid: mesh,
        stagger: NODES,
        timeOffset: 0,
        dimension: 'energy',
        limit: 2 ** 300,
      })
      view.data[view.positionOf([3, 0, 1])] = 1
      const program = engine.program([kernel(mesh.points(), [view.set(view.times(2))])])
      clock({ step: { preferred: 0.5 }, batch: 64, advance: (steps) => program.run(steps) })
    },
  })

  it('names the plugin, field, cell and step of a blow-up, and allows no more steps', async () => {
    await using sim = await run(counter(), runaway({ grid: grid({ x: [0, 8], z: [0, 4], spacing: 2 }) }))
    const expected = {
      code: 'diverged',
      isBadInput: false,
      message: expect.stringContaining(
        'runaway: heat blew up to 2.04e+90 in cell [3, 1] (x = 6, z = 2) at step 300 (t = 150)',
      ),
    }
    await expect(sim.run({ until: 1e4 })).rejects.toMatchObject(expected)
    await expect(sim.run({ until: 2e4 })).rejects.toMatchObject(expected)
  })
})
