import fc from 'fast-check'
import { compose, drive, everyStep, grid, sampledPulse, schrodinger } from 'psilux'
import { describe, expect, it } from 'vitest'

const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const atomic = (...plugins) => compose({ units: 'atomic', plugins })

describe('levels', () => {
  it.each([[[40]], [[12, 12]], [[8, 8, 8]], [[9, 7, 11]]])(
    'of a box of %j cells are those of the lattice, degenerate or not',
    async (cells) => {
      const box = schrodinger({ grid: grid({ cells, spacing: 0.5 }), mass: 2 })
      await using sim = await atomic(box)
      const exact = cells
        .map((n) => Array.from({ length: n - 1 }, (_, k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * n)) ** 2))
        .reduce((sums, axis) => sums.flatMap((sum) => axis.map((energy) => sum + energy)))
        .sort((a, b) => a - b)
      for (const [n, energy] of sim.measure(box.levels(12)).entries()) expect(energy).toBeCloseTo(exact[n], 12)
    },
  )

  it('of an oscillator converge at second order', async () => {
    const errors = []
    for (const spacing of [0.2, 0.1]) {
      const well = schrodinger({ grid: grid({ z: [-8, 8], spacing }), potential: harmonic })
      await using sim = await atomic(well)
      errors.push(sim.measure(well.levels(3))[2] - 2.5)
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1)
  })

  it('tell apart a tunnelling doublet', async () => {
    const wells = schrodinger({
      grid: grid({ x: [-8, 8], spacing: 0.1 }),
      potential: ({ x }) => (Math.abs(x) - 3.5) ** 2 / 2,
    })
    await using sim = await atomic(wells)
    const [even, odd] = sim.measure(wells.levels(2))
    expect((odd - even) / ((7 / Math.sqrt(Math.PI)) * Math.exp(-(3.5 ** 2)))).toBeCloseTo(1, 0)
    expect(sim.measure(wells.position('x'))).toBeCloseTo(0, 5)
  })

  it('keep their basis within a degenerate set when more are asked for', async () => {
    const well = schrodinger({
      grid: grid({ cells: [20, 20], spacing: 0.5 }),
      potential: harmonic,
      initial: { level: 1 },
    })
    await using sim = await atomic(well)
    const populations = [9, 2, 1].map((level) => sim.measure(well.population(level)))
    for (const [n, expected] of [0, 0, 1].entries()) expect(populations[n]).toBeCloseTo(expected, 12)
  })
})

describe('propagation', () => {
  it('is second order in the step', async () => {
    const errors = []
    for (const step of [0.1, 0.05, 0.025]) {
      const well = schrodinger({
        grid: grid({ x: [-8, 8], spacing: 0.2 }),
        potential: harmonic,
        initial: { populations: [0.7, 0.3] },
        step,
      })
      await using sim = await atomic(well)
      const [[lower, upper], start] = [sim.measure(well.levels(2)), sim.measure(well.position('x'))]
      await sim.run({ until: 5 })
      errors.push(sim.measure(well.position('x')) - start * Math.cos((upper - lower) * 5))
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1)
    expect(Math.log2(errors[1] / errors[2])).toBeCloseTo(2, 1)
  })

  it('conserves norm and energy for any state, grid and step', async () => {
    const cells = fc.array(fc.integer({ min: 4, max: 9 }), { minLength: 1, maxLength: 3 })
    const property = fc.asyncProperty(
      cells,
      fc.integer({ min: 1, max: 1000 }),
      fc.integer({ min: -3, max: 1 }),
      async (shape, seed, power) => {
        const wavefunction = ({ x, y, z }) => [Math.cos(seed * x + y * z), Math.sin(seed * (x * x + y) + z)]
        const particle = schrodinger({
          grid: grid({ cells: shape, spacing: 0.4 }),
          potential: ({ x, y }) => 5 * Math.sin(seed * (x - y)),
          initial: { wavefunction, rough: true },
          step: 10 ** power,
        })
        await using sim = await atomic(particle)
        const energy = sim.measure(particle.energy)
        await sim.run({ until: 50 * 10 ** power })
        expect(sim.measure(particle.norm)).toBeCloseTo(1, 11)
        expect(sim.measure(particle.energy)).toBeCloseTo(energy, 10)
      },
    )
    await fc.assert(property, { seed: 3, numRuns: 20 })
  })
})

describe('an oscillator in a constant field', () => {
  const force = 0.3
  const field = (along) => drive({ pulse: sampledPulse({ times: [0, 100], values: [-force, -force], along }) })

  it.each([
    { axes: { z: [-7, 7] }, along: 'z', tolerance: 2e-3, spacing: 0.1 },
    { axes: { x: [-5, 5], y: [-6, 6] }, along: 'y', tolerance: 8e-3, spacing: 0.2 },
    { axes: { x: [-5.1, 5.1], y: [-4.2, 4.2], z: [-4.2, 4.2] }, along: 'x', tolerance: 2e-2, spacing: 0.3 },
  ])('stays a coherent state while A grows, along $along', async ({ axes, along, tolerance, spacing }) => {
    const well = schrodinger({ grid: grid({ ...axes, spacing }), potential: harmonic, step: 0.02 })
    await using sim = await atomic(well, field(along))
    const ground = sim.measure(well.energy)
    const [position, dipole, energy, population] = [
      well.position(along),
      well.dipole(along),
      well.energy,
      well.population(0),
    ].map((what) => sim.record(what, everyStep(25)))
    await sim.run({ until: 4 })
    for (const [n, t] of position.times.entries()) {
      const quanta = force ** 2 * (1 - Math.cos(t))
      expect(Math.abs(position.values[n] - force * (1 - Math.cos(t)))).toBeLessThan(tolerance)
      expect(dipole.values[n]).toBeCloseTo(-position.values[n], 12)
      expect(Math.abs(energy.values[n] - ground - quanta)).toBeLessThan(tolerance)
      expect(Math.abs(population.values[n] - Math.exp(-quanta))).toBeLessThan(tolerance)
    }
  })
})

describe('density', () => {
  it('integrates over the axes that are left out', async () => {
    const wavefunction = ({ x, z }) => Math.exp(-(x * x) - (z - 1) ** 2 / 2)
    const packet = schrodinger({
      grid: grid({ x: [-5, 5], z: [-7, 7], spacing: [0.25, 0.5] }),
      initial: { wavefunction },
    })
    await using sim = await atomic(packet)
    const { axes, values } = sim.measure(packet.density({ along: 'z' }))
    for (const [n, z] of axes[0].coordinates.entries())
      expect(values[n]).toBeCloseTo(Math.exp(-((z - 1) ** 2)) / Math.sqrt(Math.PI), 10)
    expect(sim.measure(packet.density()).values).toHaveLength(41 * 29)
  })
})

describe('bad input', () => {
  const line = grid({ x: [-2, 2], spacing: 0.5 })

  it.each([
    [{ potential: ({ x }) => -1 / Math.abs(x) }, /The potential is -Infinity at x = 0 a.u./],
    [{ initial: { wavefunction: () => 0 } }, /norm 0/],
    [{ initial: { populations: [0.5, 0.4] } }, /add up to 0.9/],
    [{ initial: { level: 1, populations: [1] } }, /one of level, populations and wavefunction/],
    [{ initial: { level: 7 } }, /no level 7 on a grid of 7 inner nodes/],
    [{ mass: '1 nm' }, /"mass": "1 nm" is a length, where a mass is needed/],
  ])('%j is refused', async (options, message) => {
    await expect(atomic(schrodinger({ grid: line, ...options }))).rejects.toThrow(message)
  })

  it('a field along an axis that the grid lacks is refused', async () => {
    const across = drive({ pulse: sampledPulse({ times: [0, 1], values: [1, 1], along: 'y' }) })
    await expect(atomic(schrodinger({ grid: line }), across)).rejects.toThrow(/drive: The field points along y/)
  })
})
