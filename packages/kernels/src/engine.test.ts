import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest'
import { boxOf, Engine, kernel } from './index.ts'
import { findCompiler } from './node/find-compiler.ts'

const folder = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterEach(() => vi.unstubAllEnvs())
afterAll(() => rmSync(folder, { recursive: true }))

describe('building a program', async () => {
  const engine = await Engine.create({ backend: 'js' })
  const box = boxOf(4, 6)
  const [a, b] = [engine.array(box), engine.array(box)]
  const build =
    (over, ...statements) =>
    () =>
      engine.program([kernel(over, statements)])

  it('refuses a stencil that leaves its array', () => {
    expect(build(box, a.set(b.shift(1, 1)))).toThrow(/covers 0…3 × -1…4/)
    expect(build(box, a.set(b.with({ strides: [7, 1] })))).toThrow(/touches an array/)
  })

  it('refuses a result that would depend on the order of cells', () => {
    expect(build(boxOf(4, 5), a.set(a.shift(1, 1)))).toThrow(/another cell/)
    expect(build(box, a.set(1), a.set(2))).toThrow(/twice/)
    expect(build(box, a.pin(1, 0).set(b))).toThrow(/many cells to one place/)
    expect(build(box, a.pin(1, 0).sum(a))).toThrow(/another cell/)
  })

  it('accepts a copy between interleaved parts of one array', () => {
    a.fill(([i, j]) => 10 * i + j)
    build(boxOf(4, 2), a.set(a.shift(1, 4)))().run()
    expect([...a.read(boxOf(2, 3))]).toEqual([4, 5, 2, 14, 15, 12])
  })

  it("refuses another engine's array", async () => {
    const foreign = (await Engine.create({ backend: 'js' })).array(box)
    expect(build(box, a.set(foreign))).toThrow(/another simulation/)
  })
})

describe('memory', () => {
  it('ends at 4 GiB on wasm', async () => {
    const engine = await Engine.create({ backend: 'wasm' })
    expect(() => engine.array(boxOf(2 ** 29))).toThrow(/can address 4 GiB|this machine offers/)
  })

  it('is refused beyond what the machine has', async () => {
    const engine = await Engine.create({ backend: 'js' })
    expect(() => engine.array(boxOf(1e5, 1e5, 1e5))).toThrow(/needs at least 7.11 PiB/)
  })
})

describe('choosing a back end', () => {
  it('takes wasm quietly without a compiler, but refuses to when asked for native', async () => {
    vi.stubEnv('PSILUX_BACKEND', '').stubEnv('CC', '').stubEnv('PATH', folder)
    const notify = vi.fn()
    expect((await Engine.create({ notify })).backend).toBe('wasm')
    expect(notify).not.toHaveBeenCalled()
    await expect(Engine.create({ backend: 'native' })).rejects.toThrow(/needs a C compiler/)
  })

  it.skipIf(process.platform === 'win32')('falls back to wasm with one notice when the compiler fails', async () => {
    const broken = join(folder, 'broken-cc')
    writeFileSync(broken, '#!/bin/sh\necho no licence >&2\nexit 1\n', { mode: 0o755 })
    vi.stubEnv('PSILUX_BACKEND', '').stubEnv('CC', broken)
    const notify = vi.fn()
    const engines = [await Engine.create({ notify }), await Engine.create({ notify })]
    expect(engines.map(({ backend }) => backend)).toEqual(['wasm', 'wasm'])
    expect(notify.mock.calls).toEqual([[expect.stringContaining('no licence')]])
  })

  it.skipIf(!findCompiler())('keeps compiled code in a private cache, and reuses it for other constants', async () => {
    const cache = join(folder, 'cache')
    vi.stubEnv('PSILUX_CACHE', cache)
    vi.stubEnv('PSILUX_COMPILE', 'always')
    const counts = []
    for (const value of [2.5, 3.5]) {
      const engine = await Engine.create({ backend: 'native' })
      const x = engine.array(boxOf(9))
      engine.program([kernel(x.box, [x.set(value)])]).run()
      expect(x.data[8]).toBe(value)
      counts.push(readdirSync(cache).length)
    }
    expect(counts[0]).toBeGreaterThan(1)
    expect(counts[1]).toBe(counts[0])
    expect(statSync(cache).mode & 0o777).toBe(0o700)
  })
})
