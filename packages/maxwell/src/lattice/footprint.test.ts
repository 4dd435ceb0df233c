import { compose, cpml, dipole, gaussianPulse, grid, riemannSilberstein } from 'psilux'
import { expect, it } from 'vitest'

it.each([0, 0.013])('a source at %f radiates no checkerboard on the nodes', async (x) => {
  const light = riemannSilberstein({ grid: grid({ x: [-4, 4], spacing: 0.05 }) })
  const source = dipole({ at: { x }, along: 'z', moment: gaussianPulse({ angularFrequency: 2, width: 1 }) })
  await using sim = await compose({ units: 'c=1', plugins: [light, source, cpml()] })
  await sim.run({ until: 8 })
  const { values } = sim.measure(light.slice('Ez'))
  // A sixth difference leaves nothing of a resolved wave, and all of the checkerboard.
  const rough = [1, -6, 15, -20, 15, -6, 1].reduce((sum, weight, n) => sum + (weight * values[115 + n]) / 64, 0)
  expect(Math.abs(rough)).toBeLessThan(5e-5 * Math.max(...values.map(Math.abs)))
})
