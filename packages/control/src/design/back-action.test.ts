import {
  compose,
  coupler,
  cpml,
  designPulse,
  dipole,
  drive,
  gate,
  grid,
  krotov,
  potentials,
  sampledPulse,
  schrodinger,
  sheet,
  stateTransfer,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const electron = schrodinger({ grid: grid({ z: [-4, 4], cells: 24 }), potential: ({ z }) => z ** 4 / 2, step: 0.01 })
const link = (selfField = 'frozen-background') => coupler({ geometry: sheet({ density: 0.2 }), selfField })
const open = (solver = yee, step = 0.01) => [
  electron,
  solver({ grid: grid({ x: [-1, 1], cells: 40 }), step }),
  cpml({ layers: 12 }),
  link(),
]
const design = (plugins, more) =>
  designPulse({ units: 'c=1', plugins, objective: stateTransfer({ to: 1 }), duration: 8, samples: 33, ...more })
const chirp = (times) => times.map((time) => 0.4 * Math.sin(1.3 * time + time ** 2 / 100))

async function replay(plugins, pulse) {
  await using sim = await compose({ units: 'c=1', plugins: [...plugins, drive({ pulse })] })
  await sim.run({ until: 8 })
  return sim.measure(electron.population(1))
}

describe('a design through a radiating sheet', () => {
  it.each([
    ['equal steps', open()],
    [
      'one link for the dipole',
      open().with(3, coupler({ geometry: sheet({ density: 0.2 }), selfField: 'corrected', level: 'electric-dipole' })),
    ],
    ['shorter steps in the field', open(potentials, 0.0025)],
    ['longer steps in the field', open(yee, 0.02)],
    [
      'mirrors whose echo comes late',
      [electron, yee({ grid: grid({ x: [-2.5, 2.5], cells: 100 }), step: 0.01 }), link()],
    ],
  ])('is the coupled run, and has its gradient, with %s', async (_, plugins) => {
    await using made = await design(plugins)
    const { times } = made
    const z = chirp(times)
    const { cost, gradient } = made.gradient({ z })
    const pulse = sampledPulse({ times, values: z })
    expect(Math.abs(1 - cost - (await replay(plugins, pulse)))).toBeLessThan(1e-4)
    expect(Math.abs(1 - cost - (await replay([electron], pulse)))).toBeGreaterThan(0.02)
    for (const n of [0, 9, 32]) {
      const [up, down] = [1e-4, -1e-4].map((by) => made.cost({ z: z.with(n, z[n] + by) }))
      expect(Math.abs((up - down) / 2e-4 - gradient.z[n])).toBeLessThan(1e-7 * Math.hypot(...gradient.z))
    }
  })

  it("gains at every iteration of Krotov's method", async () => {
    await using made = await design(open(), { method: krotov(), maxIterations: 6, warn() {} })
    const { costs, pulse, value } = await made.run()
    expect(costs.every((cost, n) => n === 0 || cost < costs[n - 1])).toBe(true)
    expect(costs[6]).toBeLessThan(costs[0] / 2)
    expect(await replay(open(), pulse)).toBeCloseTo(value, 3)
  })

  it('is the plain design if the matter does not radiate', async () => {
    await using oneWay = await design(open().with(3, link('none')))
    await using plain = await design([electron], { step: 0.01 })
    expect(oneWay.cost({ z: chirp(plain.times) })).toBeCloseTo(plain.cost({ z: chirp(plain.times) }), 12)
  })

  it.each([
    [
      'not a linear response',
      [...open(), dipole({ along: 'z', at: { x: 0.2 }, moment: (time) => Math.max(0, time - 5) ** 3 })],
      {},
    ],
    [
      'so it is no gate',
      open(),
      {
        objective: gate({
          unitary: [
            [0, 1],
            [1, 0],
          ],
        }),
      },
    ],
    ["the coupled run's own steps", open(), { step: 0.1 }],
  ])('is refused with "%s"', async (message, plugins, more) => {
    const attempt = async () => {
      await using made = await design(plugins, more)
      await made.run()
    }
    await expect(attempt()).rejects.toThrow(message)
  })
})
