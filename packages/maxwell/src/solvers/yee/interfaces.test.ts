import { compose, current, gaussianPulse, grid, sphere, yee } from 'psilux'
import { expect, it } from 'vitest'

const BALL = { epsilon: 6, mu: 2 }

/** The field beside a ball in a periodic box, when the ball, its source and the probe all move by whole cells. */
async function fieldBeside([x, y, z], more = []) {
  const wrapped = (at) => ((at + 18) % 12) - 6
  const place = (dx, dy) => ({ x: wrapped(x + dx), y: wrapped(y + dy), z: wrapped(z) })
  const light = yee({
    grid: grid({ cells: [12, 12, 12], spacing: 1 }),
    walls: 'periodic',
    media: [
      { inside: sphere({ radius: 2.3, at: place(0.3, 0.1) }), ...BALL },
      ...more.map((radius) => ({ inside: sphere({ radius, at: place(5, 5) }), epsilon: 1 })),
    ],
    step: 0.4,
  })
  const source = current({ at: place(-1, 0), along: 'y', pulse: gaussianPulse({ frequency: 0.01, width: 20 }) })
  await using sim = await compose({ units: 'c=1', plugins: [light, source], warn: () => undefined })
  await sim.run({ until: 100 })
  return sim.measure(light.probe('Ex', place(2, 1)))
}

it('smooths a body alike wherever the periodic walls cut it', async () => {
  const middle = await fieldBeside([0, 0, 0])
  expect((await fieldBeside([5, -6, 4])) / middle).toBeCloseTo(1, 6)
})

it('gives one medium, which is stored compactly, the field that it has beside a second of vacuum', async () => {
  expect((await fieldBeside([0, 0, 0], [1])) / (await fieldBeside([0, 0, 0]))).toBeCloseTo(1, 6)
})
