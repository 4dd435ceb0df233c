import { box, compose, dipole, gaussianPulse, grid, nLevel, schrodinger, yee } from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { expect, it } from 'vitest'

it('plugins, parts and measurables keep the values that they were given', async () => {
  const measure = async (light, probe = light.probe('Ez', { x: -1 })) => {
    const source = dipole({ at: { x: -0.7 }, along: 'z', moment: gaussianPulse({ frequency: 0.1, width: 2 }) })
    await using sim = await compose({ units: 'c=1', plugins: [light, source], warn() {} })
    await sim.run({ until: 12 })
    return sim.measure(probe)
  }
  const make = (range, medium) => yee({ grid: grid({ x: range, cells: 40 }), media: [medium] })
  const [range, medium, at] = [[-2, 2], { inside: box({ x: [0, 1] }), epsilon: 4 }, { x: -1 }]
  const expected = await measure(make(range, medium))
  const light = make(range, medium)
  const probe = light.probe('Ez', at)
  range[1] = 3
  medium.epsilon = 9
  at.x = 0.5
  expect(await measure(light, probe)).toBe(expected)
  expect(await measure(make(range, medium))).not.toBeCloseTo(expected, 3)
})

it('a typed array is kept too', async () => {
  const energies = Float64Array.of(0, 1)
  const seen = []
  const reader = definePlugin({
    name: 'reader',
    options: ({ z }) => ({ energies: z.custom(), into: z.custom() }),
    setup: (_, options) => options.into.push(...options.energies),
  })({ energies, into: seen })
  energies[1] = 2
  await (await compose({ units: 'atomic', plugins: [reader, nLevel({ energies: [0, 1] })] })).dispose()
  // What has not changed is the very object that was given.
  expect(seen).toEqual([0, 1])
})

it("an error in a user's function names the plugin, and stays the same object", async () => {
  const error = new RangeError('No table here.')
  const potential = () => {
    throw error
  }
  const plugins = [schrodinger({ grid: grid({ x: [-1, 1], cells: 10 }), potential })]
  await expect(compose({ units: 'atomic', plugins })).rejects.toBe(error)
  expect(error.message).toBe('schrodinger: No table here.')
  expect(error.stack).toMatch(/^RangeError: schrodinger: No table/)
})
