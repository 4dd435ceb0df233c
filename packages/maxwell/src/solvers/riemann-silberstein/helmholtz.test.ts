import {
  compose,
  cpml,
  current,
  customPulse,
  gaussianPulse,
  grid,
  incidentFrame,
  planeWave,
  riemannSilberstein,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const largest = ({ values }) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const pulse = customPulse({ value: (t) => Math.exp(-4 * (t - 2) ** 2), end: 4 })
const charge = Math.sqrt(Math.PI) / 2

describe('the longitudinal field', () => {
  it('of a dipole in open space is its Coulomb field at once, however small the box', async () => {
    const light = riemannSilberstein({ grid: grid({ x: [-9, 9], y: [-9, 9], spacing: 0.5 }) })
    const profile = ({ x, y }) => Math.exp(-(x * x + y * y) / 2)
    const source = current({ at: { x: [-6, 6], y: [-6, 6] }, along: 'y', pulse, profile })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, source, cpml({ layers: 4 })],
      warn: expect.unreachable,
    })
    await sim.run({ until: 4 })
    for (const x of [0, 2, 7]) {
      const exact = -charge * (x === 0 ? 0.5 : -Math.expm1((-x * x) / 2) / x ** 2)
      const [whole, along, across] = ['Ey', 'longitudinalEy', 'transverseEy'].map((name) =>
        sim.measure(light.probe(name, { x })),
      )
      expect(along).toBeCloseTo(exact, 4)
      expect(along + across).toBeCloseTo(whole, 12)
    }
  })

  it.each([['periodic'], [{ x: ['electric', 'magnetic'], y: 'magnetic' }], [{ x: 'electric', y: 'periodic' }]])(
    'is the whole field that is left when a gradient has flowed, between walls %j',
    async (walls) => {
      const at = { x: [0, 8], y: [0, 8] }
      const light = riemannSilberstein({ grid: grid({ ...at, spacing: 0.25 }), walls })
      const isMixed = Array.isArray(walls.x)
      const [kx, ky] = [isMixed ? Math.PI / 16 : Math.PI / 4, Math.PI / 4]
      const sources = [
        current({ at, along: 'x', pulse, profile: ({ x, y }) => kx * Math.cos(kx * x) * Math.cos(ky * y) }),
        current({ at, along: 'y', pulse, profile: ({ x, y }) => -ky * Math.sin(kx * x) * Math.sin(ky * y) }),
      ]
      await using sim = await compose({ units: 'c=1', plugins: [light, ...sources] })
      await sim.run({ until: 4 })
      expect(largest(sim.measure(light.slice('longitudinalEy')))).toBeCloseTo(charge * ky, 4)
      for (const name of ['transverseEx', 'transverseEy'])
        expect(largest(sim.measure(light.slice(name)))).toBeLessThan(1e-7)
    },
  )

  it.each([incidentFrame, planeWave])('vanishes in a plane wave, however it is let in (%#)', async (launch) => {
    const light = riemannSilberstein({ grid: grid({ cells: [36, 36], spacing: 0.25 }), halfWidth: 2 })
    const wave = launch({ direction: { x: 3, y: 4 }, pulse: gaussianPulse({ width: 1.5, along: { x: 4, y: -3 } }) })
    await using sim = await compose({ units: 'c=1', plugins: [light, wave, cpml({ layers: 5 })] })
    await sim.run({ until: 11 })
    expect(largest(sim.measure(light.slice('transverseEx')))).toBeGreaterThan(0.5)
    expect(largest(sim.measure(light.slice('longitudinalEx')))).toBeLessThan(1e-9)
  })
})
