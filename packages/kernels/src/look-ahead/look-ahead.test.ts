import fc from 'fast-check'
import { expect, it } from 'vitest'
import { boxOf, Engine, gather, kernel, sin } from '../index.ts'

const SIDE = 160
const noise = (seed) => (index) => Math.sin(index.reduce((sum, i) => 17.31 * sum + i, seed + 1))
const shift = fc.tuple(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -2, max: 2 }))
const stage = fc.record({
  kind: fc.constantFrom('stencil', 'stencil', 'stencil', 'slab', 'wrap'),
  target: fc.nat(2),
  shifts: fc.tuple(shift, shift),
})
const corner = fc.tuple(fc.nat(SIDE - 3), fc.nat(SIDE - 3))

/** Nonlinear stencils on three arrays, with a signal in time, and ports that feed the first and read the second. */
function build(engine, stages, corners) {
  const box = boxOf(SIDE, SIDE)
  const arrays = [0, 1, 2].map((seed) => engine.array({ lo: [-2, -2], hi: [SIDE + 2, SIDE + 2] }).fill(noise(seed)))
  const signal = engine.array(boxOf(64)).fill(noise(3)).sweep(0).arrange([])
  const ports = corners.map((lo) => {
    const [input, feedback, output] = [0, 1, 2].map(() => engine.array({ lo, hi: [lo[0] + 2, lo[1] + 3] }))
    return { input, feedback, output }
  })
  const kernels = [
    ...ports.map(({ feedback }) => kernel(feedback.box, [feedback.add(arrays[1])])),
    ...ports.map(({ input }) => kernel(input.box, [arrays[0].add(input)])),
    ...stages.map(({ kind, target, shifts }) => {
      const own = arrays[target]
      if (kind === 'wrap') return kernel({ lo: [-1, 0], hi: [0, SIDE] }, [own.set(own.shift(0, SIDE))])
      const [a, b] = shifts.map(([i, j], n) => arrays[(target + 1 + n) % 3].shift(0, i).shift(1, j))
      return kernel(kind === 'slab' ? boxOf(SIDE, 40) : box, [own.set(own.plus(a.times(b)).plus(signal).times(0.3))])
    }),
    ...ports.map(({ output }) => kernel(output.box, [output.set(sin(output).plus(arrays[1]))])),
  ]
  const feed = () => ports.map(({ input, output }) => input.write(output.read().map(Math.cos)))
  const all = [...arrays, ...ports.flatMap(({ feedback, output }) => [feedback, output])]
  return { arrays, ports, kernels, feed, read: () => all.map(({ data }) => Buffer.from(data.slice().buffer)) }
}

it('gives the bits of the plain program, whatever passes are taken back', async () => {
  let cones = 0
  const cases = [fc.array(stage, { minLength: 2, maxLength: 5 }), fc.array(corner, { minLength: 1, maxLength: 3 })]
  await fc.assert(
    fc.asyncProperty(...cases, fc.integer({ min: 1, max: 5 }), async (stages, corners, repeats) => {
      const engine = await Engine.create({ backend: 'js', threads: 1 })
      const [plain, own] = [0, 1].map(() => build(engine, stages, corners))
      const ahead = engine.lookAhead(own.kernels, { ports: own.ports, repeats, dependence: 'feedback' })
      if (!ahead) return
      expect(ahead.foresee !== undefined).toBe(repeats === 1)
      if (ahead.deferred.length > 0) cones++
      const program = engine.program(plain.kernels)
      for (let round = 0; round < 3; round++) {
        plain.feed()
        program.run(repeats)
        ahead.begin(1)
        if (ahead.foresee) ahead.foresee(0)
        else {
          const outputs = own.ports.flatMap(({ feedback, output }) => [feedback, output])
          const kept = outputs.map((view) => view.read())
          ahead.save()
          for (const { input } of own.ports) input.fill(noise(round))
          ahead.advance(0)
          ahead.restore()
          for (const [n, view] of outputs.entries()) view.write(kept[n])
        }
        own.feed()
        ahead.advance(0)
        ahead.catchUp(1)
      }
      expect(own.read().map((bytes, n) => bytes.equals(plain.read()[n]))).not.toContain(false)
    }),
    { seed: 12, numRuns: 25 },
  )
  expect(cones).toBeGreaterThan(10)
})

it.each(['sum', 'gather'])('leaves a program to rollback if a %s lies within the cone', async (kind) => {
  const engine = await Engine.create({ backend: 'js', threads: 1 })
  const stages = [{ kind: 'stencil', target: 1, shifts: [0, 1].map(() => [1, 0]) }]
  const { arrays, ports, kernels } = build(engine, stages, [[80, 80]])
  const [box, mean] = [boxOf(SIDE, SIDE), engine.scalar()]
  const more =
    kind === 'sum'
      ? [kernel(box, [mean.sum(arrays[0])]), kernel(box, [arrays[1].add(mean)])]
      : [kernel(box, [arrays[1].add(gather(arrays[0], engine.array(box)))])]
  const options = { ports, repeats: 2, dependence: 'feedback' }
  expect(engine.lookAhead(kernels, options)).toBeDefined()
  expect(engine.lookAhead([...kernels, ...more], options)).toBeUndefined()
})
