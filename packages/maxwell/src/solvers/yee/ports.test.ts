import { compose, cylinder, grid, potentials, yee } from 'psilux'
import { definePlugin, fieldSystem, kernel } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

/** A steady current through a port on the edge that ends at the high wall along x, with a monitor that counts the time. */
const tap = definePlugin({
  name: 'tap',
  requires: { on: fieldSystem },
  options: () => ({}),
  setup({ engine, store }, { on: field }) {
    const port = field.openPort(0, { lo: [7, 8, 0], hi: [8, 9, 1] })
    port.current.fill(() => 1)
    const latest = store.array('time', { lo: [0], hi: [1] })
    field.addMonitor({ kernels: (instant) => [kernel(latest.box, [latest.set(instant.signal((time) => time))])] })
    const charge = engine.array(field.grid.cells)
    return () => {
      engine.program(field.chargeDensity(charge)).run()
      return { charge: charge.read(), potential: port.potential.data[0], time: latest.data[0] }
    }
  },
  measurables: (define) => ({ state: define({ name: 'state', dimension: 'dimensionless', bind: (read) => read }) }),
})

describe('a port across periodic walls', () => {
  const media = [
    { inside: cylinder({ radius: 2.3, at: { x: 3, y: 4 } }), epsilon: 3 },
    { inside: cylinder({ radius: 1.2 }), lorentz: { strength: 1, resonance: 1 } },
  ]
  const box = { grid: grid({ cells: [8, 8], spacing: 1 }), walls: 'periodic', media, step: 0.25 }

  it.each([{}, { order: 4, integrator: 'fourth-order' }, { precision: 'f32' }])(
    'moves charge and reports −∫E dt, with %j',
    async (options) => {
      const [light, link] = [potentials({ ...box, ...options, gauge: 'temporal' }), tap()]
      await using sim = await compose({ units: 'c=1', plugins: [light, link] })
      await sim.run({ until: 5 })
      const { charge, potential, time } = sim.measure(link.state)
      const moved = options.order === 4 ? { 0: 9 / 8, 56: -9 / 8, 8: -1 / 24, 48: 1 / 24 } : { 0: 1, 56: -1 }
      const digits = options.precision ? 4 : 11
      for (const [n, value] of charge.entries()) expect(value).toBeCloseTo(5 * (moved[n] ?? 0), digits)
      expect(potential).toBeCloseTo(sim.measure(light.probe('Ax', { x: 3.5, y: -4 })), digits)
      expect(time).toBe(5)
    },
  )

  it('is refused if they are Bloch walls', async () => {
    const plugins = [yee({ ...box, walls: { x: { bloch: 0.1 } } }), tap()]
    await expect(compose({ units: 'c=1', plugins })).rejects.toThrow(/complex/)
  })
})
