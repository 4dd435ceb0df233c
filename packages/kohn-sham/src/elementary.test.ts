import { boxOf, Engine, kernel } from '@psilux/kernels'
import { expect, it } from 'vitest'
import { exponential, logarithm } from './elementary.ts'

it.each([
  [logarithm, Math.log, (share) => 10 ** (76 * share - 38)],
  [logarithm, Math.log, (share) => 1 + 10 ** (-14 * share)],
  [exponential, Math.exp, (share) => 174 * share - 87],
])('is right to round-off over its range (%#)', async (ours, exact, argument) => {
  const engine = await Engine.create({ backend: 'js' })
  const box = boxOf(1001)
  const [x, y] = [engine.array(box).fill(([n]) => argument(n / 1001)), engine.array(box)]
  engine.program([kernel(box, [y.set(ours(x))])]).run()
  expect(Math.max(...y.data.map((value, n) => Math.abs(value / exact(x.data[n]) - 1)))).toBeLessThan(1e-15)
})
