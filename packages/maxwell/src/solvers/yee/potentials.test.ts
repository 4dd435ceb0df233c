import { compose, cpml, dipole, everyStep, fitRingDown, grid, potentials } from 'psilux'
import { describe, expect, it } from 'vitest'

const pulse = (width) => (t) => Math.exp(-(((t - 5 * width) / width) ** 2))
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const distance = (a, b) => largest(a.map((value, n) => value - b[n]))

describe('a dipole sheet in 1D', () => {
  /** The largest errors of E, B and A against E = −ṗ(t − nx)/2n, B = −nE and A = p/2n. */
  async function errors(spacing, epsilon) {
    const n = Math.sqrt(epsilon)
    const light = potentials({ grid: grid({ x: [-20, 20], spacing }), step: spacing / 2, media: [{ epsilon }] })
    const moment = pulse(1)
    await using sim = await compose({ units: 'c=1', plugins: [light, dipole({ along: 'z', moment })] })
    const [e, b, a] = ['Ez', 'By', 'Az'].map((name) => sim.record(light.probe(name, { x: 3 }), everyStep()))
    await sim.run({ until: 16 })
    const late = e.times.map((t) => t - 3 * n)
    const field = late.map((t) => ((t - 5) * moment(t)) / n)
    return [
      distance(e.values, field),
      distance(
        b.values,
        field.map((value) => -n * value),
      ),
      distance(
        a.values,
        late.map((t) => moment(t) / (2 * n)),
      ),
    ]
  }

  it.each([1, 4])('converges to the exact wave at second order, with ε = %d', async (epsilon) => {
    const [coarse, fine] = [await errors(0.05, epsilon), await errors(0.025, epsilon)]
    for (const [n, error] of fine.entries()) {
      expect(error).toBeLessThan(5e-3)
      expect(Math.log2(coarse[n] / error)).toBeCloseTo(2, 1)
    }
  })

  it('reflects from a dielectric as Fresnel says', async () => {
    const light = potentials({
      grid: grid({ z: [-40, 40], spacing: 0.025 }),
      media: [{ inside: ({ z }) => z > 10, epsilon: 9 }],
    })
    await using sim = await compose({ units: 'c=1', plugins: [light, dipole({ along: 'x', moment: pulse(1) })] })
    const { times, values } = sim.record(light.probe('Ax', { z: 1 }), everyStep())
    await sim.run({ until: 32 })
    expect(Math.min(...values.filter((_, n) => times[n] > 15)) / Math.max(...values)).toBeCloseTo(-0.5, 3)
  })
})

describe('a metal box', () => {
  it.each([
    { cells: [24], along: 'z', modes: [1] },
    { cells: [24, 16], along: 'z', modes: [1, 1] },
    { cells: [16, 12, 4], along: 'z', modes: [1, 1, 0] },
  ])('rings at its lowest mode, damped at σ/ε, on $cells cells', async ({ cells, along, modes }) => {
    const [epsilon, conductivity, step] = [2, 0.002, 0.25]
    const light = potentials({ grid: grid({ cells, spacing: 1 }), step, media: [{ epsilon, conductivity }] })
    const k = Math.hypot(...modes.map((mode, axis) => 2 * Math.sin((Math.PI * mode) / (2 * cells[axis]))))
    const omega = (2 / step) * Math.asin((k * step) / (2 * Math.sqrt(epsilon)))
    const moment = (t) => pulse(10 / omega)(t) * Math.sin(omega * t)
    await using sim = await compose({ units: 'c=1', plugins: [light, dipole({ along, moment })] })
    await sim.run({ until: 100 / omega })
    const swing = sim.record(light.probe('By', { x: 2 }), everyStep())
    await sim.run({ until: 150 / omega })
    const fit = fitRingDown(swing)
    expect(fit.angularFrequency / Math.sqrt(omega ** 2 - (conductivity / epsilon) ** 2 / 4)).toBeCloseTo(1, 6)
    expect(fit.decayRate / (conductivity / epsilon)).toBeCloseTo(1, 4)
  })

  it('conserves energy to round-off round a dielectric, at the stability limit in the generalised gauge', async () => {
    const media = [{ inside: ({ x, y, z }) => Math.hypot(x, y, z) < 5, epsilon: 9.5 }]
    const light = potentials({ grid: grid({ cells: [16, 14, 15], spacing: 1 }), gauge: 'generalised-lorenz', media })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, dipole({ along: 'y', at: { x: 1.3, z: 2 }, moment: pulse(3) })],
    })
    await sim.run({ until: 40 })
    const [before, potential] = [sim.measure(light.energy), largest(sim.measure(light.slice('phi')).values)]
    await sim.run({ until: 1500 })
    expect(sim.measure(light.energy) / before).toBeCloseTo(1, 12)
    expect(largest(sim.measure(light.slice('phi')).values)).toBeLessThan(10 * potential)
  })
})

describe('gauges', () => {
  it.each([[[24, 22]], [[20, 18, 19]]])(
    'agree on E and B to round-off on %j cells, with media and CPML',
    async (cells) => {
      const results = []
      for (const gauge of ['temporal', 'lorenz', 'generalised-lorenz']) {
        const media = [{ inside: ({ x, y, z }) => Math.hypot(x - 1, y, z) < 3, epsilon: 4, conductivity: 0.1 }]
        const light = potentials({ grid: grid({ cells, spacing: 1 }), gauge, media })
        const source = dipole({ along: 'x', at: { x: -2.2, y: 0.7 }, moment: pulse(3) })
        await using sim = await compose({
          units: 'c=1',
          plugins: [light, source, cpml({ layers: 5, shift: 0.08, stretch: 2 })],
        })
        const series = ['Ex', 'Ey', 'Bz', 'Ax'].map((name) =>
          sim.record(light.probe(name, { x: 3, y: -2 }), everyStep()),
        )
        await sim.run({ until: 60 })
        results.push(series.map(({ values }) => values))
      }
      const [temporal, ...others] = results
      for (const other of others) {
        for (const n of [0, 1, 2]) expect(distance(other[n], temporal[n]) / largest(temporal[n])).toBeLessThan(1e-12)
        expect(distance(other[3], temporal[3]) / largest(temporal[3])).toBeGreaterThan(0.1)
      }
    },
  )

  it("give a dipole's retarded potentials in the Lorenz gauge", async () => {
    const light = potentials({ grid: grid({ cells: [44, 44, 45], spacing: 1 }) })
    const moment = pulse(10)
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, dipole({ along: 'z', moment }), cpml({ layers: 8 })],
    })
    const a = sim.record(light.probe('Az', { x: 8, y: 6 }), everyStep())
    const phi = sim.record(light.probe('phi', { x: 6, y: 6, z: 8.5 }), everyStep())
    await sim.run({ until: 100 })
    const rate = (t) => (-(t - 50) / 50) * moment(t)
    const r = Math.hypot(6, 6, 8.5)
    const exactA = a.times.map((t) => rate(t - 10) / (4 * Math.PI * 10))
    const exactPhi = a.times.map((t) => ((8.5 / r) * (moment(t - r) / r ** 2 + rate(t - r) / r)) / (4 * Math.PI))
    expect(distance(a.values, exactA) / largest(exactA)).toBeLessThan(0.01)
    expect(distance(phi.values, exactPhi) / largest(exactPhi)).toBeLessThan(0.01)
  })
})

describe('slices', () => {
  it('hold what probes measure, with the coordinates of the staggered points outside the absorber', async () => {
    const light = potentials({ grid: grid({ cells: [14, 12, 16], spacing: 1 }) })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, dipole({ along: 'z', moment: pulse(1) }), cpml({ layers: 3 })],
    })
    await sim.run({ until: 7 })
    const { axes, values } = sim.measure(light.slice('Ez', { y: 0.3 }))
    expect(axes.map(({ name, coordinates }) => [name, coordinates[0], coordinates.at(-1)])).toEqual([
      ['x', -4, 4],
      ['z', -4.5, 4.5],
    ])
    expect(values[5 * 10 + 6] / sim.measure(light.probe('Ez', { x: 1, y: 0.3, z: 1.5 }))).toBeCloseTo(1, 14)
  })
})

describe('bad input', () => {
  const line = grid({ x: ['-1 um', '1 um'], spacing: '20 nm' })
  const attempt = (...plugins) => compose({ units: 'eV-nm-fs', plugins })

  it('an unstable step is refused with the limit', async () => {
    await expect(attempt(potentials({ grid: line, step: '0.1 fs' }))).rejects.toMatchObject({
      code: 'unstable-step',
      plugin: 'potentials',
      message: expect.stringContaining('the limit is 0.0667128 fs'),
    })
  })

  it('a grid too large for memory is refused with its size', async () => {
    const vast = potentials({ grid: grid({ cells: [9999, 9999, 9999], spacing: 1 }) })
    await expect(attempt(vast)).rejects.toMatchObject({
      code: 'out-of-memory',
      message: expect.stringContaining('72.8 TiB'),
    })
  })

  it('a medium that covers no point is refused', async () => {
    const media = [{ inside: ({ x }) => x > 1e-6 && x < 2e-6, epsilon: 2 }]
    await expect(attempt(potentials({ grid: line, media }))).rejects.toThrow(/Medium 0 covers no point/)
  })

  it('sources and monitors must be inside the grid and outside the absorber', async () => {
    const source = (at) => dipole({ along: 'z', at, moment: Math.sin })
    await expect(attempt(potentials({ grid: line }), source({ x: '2 um' }))).rejects.toThrow(
      /dipole: .* outside the grid/,
    )
    await expect(attempt(potentials({ grid: line }), source({ x: 900 }), cpml())).rejects.toThrow(
      /absorbing layer.*-800 nm and 800 nm/,
    )
    await expect(attempt(potentials({ grid: line }), source({ y: 1 }))).rejects.toThrow(/no such axis/)
    const light = potentials({ grid: line })
    await using sim = await attempt(light, cpml())
    expect(() => sim.measure(light.probe('Ez', { x: 900 }))).toThrow(/absorbing layer/)
    expect(() => sim.measure(light.probe('ez'))).toThrow(/Did you mean "Ez"/)
  })

  it('a source that turns NaN is traced to its cell and step', async () => {
    const source = dipole({ along: 'y', at: { x: 100 }, moment: (t) => (t > 20.01 ? Number.NaN : t) })
    await using sim = await attempt(potentials({ grid: line, step: 0.05 }), source)
    await expect(sim.run({ until: 100 })).rejects.toThrow(
      'potentials: Ey became NaN in cell [55] (x = 100 nm) at step 401 (t = 20.05 fs)',
    )
  })
})
