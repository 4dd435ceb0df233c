import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileStorage, parameterSearch } from 'psilux'
import { afterAll, describe, expect, it } from 'vitest'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const valley = (more) =>
  parameterSearch({
    parameters: { x: { min: -2, max: 2, start: -1.2 }, y: { min: -1, max: 3 } },
    cost: async ({ x, y }) => (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    ...more,
  })

describe('a parameter search', () => {
  it("finds the bottom of Rosenbrock's valley, and streams its way there", async () => {
    const search = valley()
    const seen = []
    search.iterations.subscribe({ next: ({ cost }) => seen.push(cost), complete: () => seen.push('done') })
    const { parameters, costs, reason, evaluations } = await search.run()
    expect(Math.hypot(parameters.x - 1, parameters.y - 1)).toBeLessThan(1e-3)
    expect(seen).toEqual([...costs, 'done'])
    expect(reason).toBe('converged')
    expect(evaluations).toBeLessThan(300)
  })

  it('stays within its ranges, and says that a goal beyond them is unreachable', async () => {
    const { parameters, reason, message } = await valley({
      parameters: { x: { min: -2, max: 0.5 }, y: { min: 0, max: 3 } },
      goal: 1e-3,
    }).run()
    expect(parameters.x).toBeCloseTo(0.5, 6)
    expect(parameters.y).toBeCloseTo(0.25, 3)
    expect([reason, message]).toEqual(['stalled', expect.stringContaining('unreachable')])
  })

  it('refuses a flat or undefined cost, and nothing to vary', async () => {
    await expect(valley({ cost: () => 1 }).run()).rejects.toThrow('does not change')
    await expect(valley({ cost: () => Number.NaN }).run()).rejects.toThrow('The cost is NaN at {"x":')
    expect(() => valley({ parameters: {} })).toThrow('at least one parameter')
  })

  it("ends with an observer's error", async () => {
    const search = valley()
    search.iterations.subscribe(() => JSON.parse('{'))
    await expect(search.run()).rejects.toThrow(SyntaxError)
  })
})

describe('a stored search', () => {
  it('resumes to the very result of one that was never interrupted', async () => {
    const storage = fileStorage(join(scratch, 'deep/state.json'))
    const [first, stop] = [valley(), new AbortController()]
    first.iterations.subscribe(({ iteration }) => iteration === 20 && stop.abort(new Error('enough')))
    await expect(first.run({ storage, signal: stop.signal })).rejects.toThrow('enough')
    expect(first.best().reason).toBe('unfinished')
    const second = valley()
    const seen = []
    second.iterations.subscribe(({ iteration }) => seen.push(iteration))
    expect(await second.run({ storage })).toEqual(await valley().run())
    expect(seen[0]).toBe(21)
    expect(readdirSync(join(scratch, 'deep'))).toEqual(['state.json'])
  })

  it.each([
    [(text) => text.slice(0, 100), 'does not hold the state'],
    [(text) => text.replace('"formatVersion":1', '"formatVersion":2'), 'format version 2'],
    [(text) => text.replace('"costs":[', '"costs":[1,'), 'damaged'],
    [(text) => text.replace('"min":-2', '"min":-3'), 'different problem'],
  ])('is refused, and left alone, when it does not fit (%#)', async (spoil, message) => {
    const path = join(scratch, `${message}.json`)
    await valley({ maxIterations: 2 }).run({ storage: fileStorage(path) })
    const spoilt = spoil(readFileSync(path, 'utf8'))
    writeFileSync(path, spoilt)
    await expect(valley().run({ storage: fileStorage(path) })).rejects.toThrow(message)
    expect(readFileSync(path, 'utf8')).toBe(spoilt)
  })
})
