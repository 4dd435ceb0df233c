import { compose, drive, everyStep, firstCrossing, grid, localControl, sampledPulse, schrodinger } from 'psilux'
import { describe, expect, it, vi } from 'vitest'

function quartic(options) {
  return schrodinger({
    grid: grid({ z: ['-0.5 nm', '0.5 nm'], spacing: '0.01 nm' }),
    potential: ({ z }) => 5000 * z ** 4,
    initial: { populations: [0.9999, 0.0001] },
    step: '0.002 fs',
    ...options,
  })
}

async function design(gain, until, options) {
  const electron = quartic(options)
  const control = localControl({ target: 1, gain })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [electron, control] })
  const population = sim.record(electron.population(1), everyStep(5))
  await sim.run({ until })
  return { population, pulse: sim.measure(control.pulse) }
}

describe('local control', () => {
  it.each([
    { gain: 100, half: 8.71, full: 13.05, peak: 4.05 },
    { gain: 130, half: 6.76, full: 10.08, peak: 5.14 },
  ])('fills the target, never losing any, at gain $gain', async ({ gain, half, full, peak }) => {
    const { population, pulse } = await design(gain, 15)
    expect(firstCrossing(population, 0.5)).toBeCloseTo(half, 1)
    expect(firstCrossing(population, 0.99)).toBeCloseTo(full, 1)
    expect(Math.max(...pulse.values.map(Math.abs))).toBeCloseTo(peak, 1)
    expect(Math.min(...population.values.slice(1).map((value, n) => value - population.values[n]))).toBeGreaterThan(
      -1e-7,
    )
  })

  it('grows a small seed at the rate K z₀₁²/ħ', async () => {
    const { population } = await design(10, 30)
    expect(Math.log(population.values.at(-1) / 1e-4) / 30 / ((10 * 0.08426 ** 2) / 0.658212)).toBeCloseTo(1, 1)
  })

  it('empties the target with a negative gain', async () => {
    expect((await design(-130, 5)).population.values.at(-1)).toBeLessThan(1e-6)
  })

  it('is second order in the step', async () => {
    const ends = []
    for (const step of [0.004, 0.002, 0.001]) ends.push((await design(130, 7, { step })).population.values.at(-1))
    expect(Math.log2((ends[0] - ends[1]) / (ends[1] - ends[2]))).toBeCloseTo(2, 0)
  })

  it('records a pulse that does the same when replayed', async () => {
    const { population, pulse } = await design(130, 12)
    const electron = quartic()
    await using sim = await compose({
      units: 'eV-nm-fs',
      plugins: [electron, drive({ pulse: sampledPulse({ ...pulse, along: 'z' }) })],
    })
    await sim.run({ until: 12 })
    expect(sim.measure(electron.population(1))).toBeCloseTo(population.values.at(-1), 4)
  })

  it('gives the same physics in every unit system', async () => {
    const results = []
    for (const [units, nanometre, electronvolt] of [
      ['eV-nm-fs', 1, 1],
      ['SI', 1e-9, 1.602176634e-19],
      ['atomic', 18.897261246, 1 / 27.211386246],
    ]) {
      const electron = quartic({ potential: ({ z }) => 5000 * electronvolt * (z / nanometre) ** 4 })
      await using sim = await compose({ units, plugins: [electron, localControl({ target: 1, gain: '130 eV/nm^2' })] })
      await sim.run({ until: '7 fs' })
      results.push(sim.measure(electron.population(1)))
    }
    for (const result of results) expect(result).toBeCloseTo(results[0], 7)
  })

  it('warns that an empty target never starts', async () => {
    const warn = vi.fn()
    const sim = await compose({
      units: 'eV-nm-fs',
      plugins: [quartic({ initial: { level: 0 } }), localControl({ target: 1, gain: 130 })],
      warn,
    })
    await sim.dispose()
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('localControl: Level 1 starts empty'))
  })
})
