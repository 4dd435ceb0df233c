import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { boxOf, Engine, kernel } from './index.ts'
import { findCompiler } from './node/find-compiler.ts'

/** A counter whose values are recorded, and folded into a number that tells their order. */
async function counting(capacity, backend = 'wasm') {
  const engine = await Engine.create({ threads: 1, backend })
  const [count, digest, copy] = [engine.scalar(), engine.scalar(), engine.scalar()]
  const folds = []
  const recording = engine.recording(capacity, (filled) => {
    folds.push(filled)
    for (const value of rows.read().subarray(0, filled)) digest.data[0] = (31 * digest.data[0] + value) % 1_000_003
  })
  const { next, rows } = recording.array(boxOf())
  recording.feeds(digest)
  const step = [kernel(boxOf(), [count.add(1)]), kernel(boxOf(), [next.set(count)])]
  return { engine, step, digest, copy, folds }
}

describe('a recording', () => {
  it('folds every repeat once and in order, before its results are seen', async () => {
    const runs = fc.array(fc.tuple(fc.nat(40), fc.constantFrom('nothing', 'read', 'program')), { maxLength: 8 })
    const backends = fc.constantFrom('wasm', 'js', findCompiler() ? 'native' : 'js')
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 20 }),
      runs,
      backends,
      async (capacity, given, backend) => {
        const { engine, step, digest, copy } = await counting(capacity, backend)
        const [program, copying] = [engine.program(step), engine.program([kernel(boxOf(), [copy.set(digest)])])]
        let [count, expected] = [0, 0]
        for (const [repeats, look] of given) {
          program.run(repeats)
          for (let n = 0; n < repeats; n++) expected = (31 * expected + ++count) % 1_000_003
          if (look === 'program') copying.run()
          if (look !== 'nothing') expect((look === 'read' ? digest : copy).read()[0]).toBe(expected)
        }
        expect(digest.data[0]).toBe(expected)
      },
    )
    await fc.assert(property, { seed: 3, numRuns: 30 })
  })

  it('folds whole blocks while nothing looks', async () => {
    const { engine, step, folds } = await counting(16)
    const program = engine.program(step)
    for (const repeats of [8, 8, 1, 7, 32]) program.run(repeats)
    expect(folds).toEqual([16, 16, 16])
  })

  it('refuses a program that would need its own rows folded', async () => {
    const { engine, step, digest, copy } = await counting(8)
    expect(() => engine.program([...step, kernel(boxOf(), [copy.set(digest)])])).toThrow('also uses what is folded')
  })
})
