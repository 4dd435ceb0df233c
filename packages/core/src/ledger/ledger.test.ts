import { compose, energyBalance, everyStep } from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'
import { composeOnTape } from '../compose.ts'

/** A system whose energy and norm are given functions of its count of steps, and which enters what it is told to. */
const scripted = ({ energy = () => 1, norm = () => 1, entries = [], ...account }) =>
  definePlugin({
    name: 'scripted',
    options: () => ({}),
    setup(context) {
      const clock = context.clock({ step: { preferred: 1 }, batch: 1000, advance() {} })
      context.ledger.account(clock, {
        energy: () => () => energy(clock.count),
        norm: () => () => norm(clock.count),
        suspicion: { cause: 'it was told to', remedy: 'Tell it not to.' },
        ...account,
      })
      for (const { flow, power, ...entry } of entries)
        context.ledger.enter(clock, {
          ...entry,
          measure: flow && (() => ({ value: flow(clock.count) })),
          rate: power && (() => () => power(clock.count)),
        })
    },
  })()

async function outcome(script, options = {}) {
  const warnings = []
  const warn = (message) => warnings.push(message)
  await using sim = await compose({ units: 'c=1', backend: 'js', plugins: [scripted(script)], warn, ...options })
  const error = await sim.run({ until: 20_000 }).then(
    () => undefined,
    (thrown) => thrown,
  )
  const balance = error || options.ledger === 'off' ? undefined : sim.measure(energyBalance)
  return { error, warnings, time: sim.time, balance }
}

const growing = (count) => Math.exp(count / 1000)

describe('the ledger', () => {
  it.each(['energy', 'norm'])('stops a growing %s while it is small, with the cause and a remedy', async (quantity) => {
    const { error, time } = await outcome({ [quantity]: growing })
    expect(error).toMatchObject({ code: 'diverged', plugin: 'scripted' })
    expect(error.message).toMatch(/Most likely it was told to\. Tell it not to\..*ledger: 'warn'/)
    expect(growing(time)).toBeLessThan(6)
  })

  it('only warns, once, if asked to, and keeps no books when off', async () => {
    expect(await outcome({ energy: growing }, { ledger: 'warn' })).toMatchObject({
      time: 20_000,
      warnings: [expect.stringMatching(/gained energy/)],
    })
    expect(await outcome({ energy: growing }, { ledger: 'off' })).toMatchObject({ time: 20_000, warnings: [] })
    await using sim = await compose({ units: 'c=1', backend: 'js', plugins: [scripted({})], ledger: 'off' })
    expect(() => sim.measure(energyBalance)).toThrow(/keeps no ledger/)
  })

  it('lets a bounded error pass, and does not stop for one beyond the margin that grows no further', async () => {
    expect(await outcome({ energy: (n) => 1 + 0.4 * Math.sin(n) })).toMatchObject({ time: 20_000, warnings: [] })
    const { error, warnings } = await outcome({ energy: (n) => 1 + 1.9 * Math.sin(n) ** 2 })
    expect([error, warnings.length]).toEqual([undefined, 1])
  })

  it('warns of a slight gain under an exact scheme, and stops it if it keeps growing', async () => {
    const entries = [{ kind: 'work', flow: () => 1 }]
    const energy = (n) => (n === 0 ? 0 : 1 + n * 2e-5)
    expect(await outcome({ energy, entries })).toMatchObject({ time: 20_000, warnings: [] })
    const { error, time } = await outcome({ energy, entries, isExact: true })
    expect([error.code, energy(time) < 1.05]).toEqual(['diverged', true])
    const bounded = await outcome({ energy: (n) => Math.min(energy(n), 1.015), entries, isExact: true })
    expect([bounded.error, bounded.warnings.length]).toEqual([undefined, 1])
  })

  it('gives no credit for a passive loss that is negative, under any scheme', async () => {
    const script = (isPassive) => ({
      energy: (n) => (n === 0 ? 0 : 1 + n * 2e-5),
      entries: [
        { kind: 'work', flow: () => 1 },
        { kind: 'loss', flow: (n) => -n * 2e-5, isPassive },
      ],
    })
    expect(await outcome(script(false))).toMatchObject({ time: 20_000, warnings: [] })
    expect((await outcome(script(true))).error.code).toBe('diverged')
  })

  it('integrates a smooth rate to fourth order', async () => {
    const errorAt = async (steps) => {
      const entries = [{ kind: 'loss', power: (n) => Math.cos(n / 500) }]
      const { balance } = await outcome({ entries, sampling: { steps: () => steps } })
      const [{ value, uncertainty }] = balance.systems[0].entries
      expect(Math.abs(value - 500 * Math.sin(40))).toBeLessThan(uncertainty)
      return Math.abs(value - 500 * Math.sin(40))
    }
    expect(await errorAt(100)).toBeLessThan(0.2)
    expect(await errorAt(25)).toBeLessThan(0.2 / 4 ** 3)
  })

  it.each([4, 5, 6, 7, 8, 9, 10, 16])('falls in step with no period, such as %i steps', async (period) => {
    const entries = [{ kind: 'loss', power: (n) => 1 + Math.cos((2 * Math.PI * n) / period) }]
    const { balance } = await outcome({ energy: (n) => 3e4 - n, entries, sampling: { steps: () => 8 } })
    expect(Math.abs(balance.loss / 20_000 - 1)).toBeLessThan(0.1)
  })

  it('does not hold missed work against a system, but samples every step and then checks it', async () => {
    // Kicks that last one step each are mostly missed.
    const entries = [{ kind: 'work', power: (n) => Number(n % 401 === 400) }]
    const kicked = (n) => Math.floor((n + 1) / 401)
    const sampling = { steps: () => 1000 }
    const { error, warnings, balance } = await outcome({ energy: kicked, entries, sampling })
    expect([error, warnings]).toEqual([undefined, []])
    expect(balance.work / kicked(20_000)).toBeGreaterThan(0.9)
    const unstable = await outcome({ energy: (n) => kicked(n) + growing(n) - 1, entries, sampling })
    expect([unstable.error.code, unstable.time < 5000]).toEqual(['diverged', true])
  })

  it('leaves a residual where all is measured, and none where a remainder would hide it', async () => {
    const pump = { kind: 'work', name: 'pump', flow: (n) => 2 * n }
    const closed = await outcome({ energy: (n) => 1 + 1.5 * n, entries: [pump] })
    expect(closed.balance).toMatchObject({ change: 30_000, work: 40_000, loss: 0, residual: -10_000 })
    const open = await outcome({ energy: (n) => 1 + 1.5 * n, entries: [pump, { kind: 'loss' }] })
    expect(open.balance).toMatchObject({ loss: 10_000, residual: null })
    expect(open.balance.systems[0].entries[1]).toEqual({
      name: 'scripted',
      kind: 'loss',
      value: 10_000,
      isMeasured: false,
    })
  })

  it('allows any gain while unmeasured work lasts, and none afterwards', async () => {
    const entries = [{ kind: 'work', until: 3000 }]
    const driven = await outcome({ energy: (n) => growing(Math.min(n, 3000)), entries })
    expect(driven.balance).toMatchObject({ work: growing(3000) - 1, residual: 0 })
    const { error, time } = await outcome({ energy: growing, entries })
    expect([error.code, time > 3000 && time < 6000]).toEqual(['diverged', true])
  })

  it('guards from where it opens late, and lets back what lay outside the account', async () => {
    const resumed = async (script) => {
      let stored = { ticks: 0 }
      const tape = (ticks) => ({
        attach(state) {
          stored = state
          return ticks
        },
        restore() {},
        measure: (_, take) => take?.(),
      })
      const options = { units: 'c=1', backend: 'js', plugins: [scripted(script)], warn() {} }
      await using first = await composeOnTape({ ...options, ledger: 'off' }, tape(0))
      await first.run({ until: 1000 })
      await using sim = await composeOnTape(options, tape(stored.ticks))
      await sim.run({ until: 20_000 })
      return sim.measure(energyBalance)
    }
    const returning = (n) => (n > 1100 ? 30 : 1)
    expect(await resumed({ energy: returning, reserve: () => () => 29 })).toMatchObject({ since: 1000, change: 29 })
    await expect(resumed({ energy: returning })).rejects.toThrow(/gained energy/)
  })

  it('stops at the same step whoever observes', async () => {
    const { error } = await outcome({ energy: growing })
    await using sim = await compose({
      units: 'c=1',
      backend: 'js',
      plugins: [scripted({ energy: growing })],
      warn() {},
    })
    sim.record(energyBalance, everyStep(7))
    await expect(sim.run({ until: 20_000 })).rejects.toThrow(error.message)
  })
})
