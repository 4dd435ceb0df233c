import { expect, it } from 'vitest'
import { Reel } from './reel.ts'

const axis = (name, length) => ({ name, coordinates: Float64Array.from({ length }, (_, n) => n) })

it('keeps a bounded number of evenly spaced frames, and the last', () => {
  const reel = new Reel([axis('x', 2), axis('y', 2)])
  for (let time = 0; time <= 1001; time++) reel.add(time, new Float64Array(4))
  expect(reel.stills.map(({ time }) => time)).toEqual([...Array.from({ length: 63 }, (_, n) => 16 * n), 1001])
})

it('thins a plane so that each value stays with its coordinates', () => {
  const reel = new Reel([axis('x', 3), axis('z', 1000)])
  reel.add(0, axis('x', 3000).coordinates)
  const [x, z] = reel.axes.map(({ coordinates }) => [...coordinates])
  expect(z).toHaveLength(125)
  expect([...reel.stills[0].values]).toEqual(x.flatMap((i) => z.map((k) => 1000 * i + k)))
})
