import { compose, cpml, dipole, everyStep, grid, potentials } from 'psilux'
import { describe, expect, it } from 'vitest'

const moment = (t) => Math.exp(-(((t - 40) / 8) ** 2))

async function trace(cells, absorbers, at, name) {
  const light = potentials({ grid: grid({ cells, spacing: 1 }), step: 0.5 })
  await using sim = await compose({ units: 'c=1', plugins: [light, dipole({ along: 'y', moment }), ...absorbers] })
  const { values } = sim.record(light.probe(name, at), everyStep())
  await sim.run({ until: 140 })
  return values
}

const decibels = (values, reference) =>
  20 *
  Math.log10(
    Math.max(...values.map((value, n) => Math.abs(value - reference[n]))) / Math.max(...reference.map(Math.abs)),
  )

describe('cpml', () => {
  it('reflects under −80 dB in 1D, at either wall', async () => {
    for (const x of [-18, 18]) {
      expect(decibels(await trace([60], [cpml()], { x }, 'Ey'), await trace([300], [], { x }, 'Ey'))).toBeLessThan(-80)
    }
  })

  it.each(['Ey', 'Bz', 'Ay', 'phi'])('reflects %s under −70 dB near a corner in 2D', async (name) => {
    const at = { x: 18, y: -17 }
    expect(decibels(await trace([60, 60], [cpml()], at, name), await trace([180, 180], [], at, name))).toBeLessThan(-70)
  })

  it('leaves the other walls metal', async () => {
    const at = { x: 18, y: 5 }
    const guide = await trace([300, 30], [], at, 'Ey')
    expect(decibels(await trace([80, 30], [cpml({ along: 'x', layers: 20 })], at, 'Ey'), guide)).toBeLessThan(-60)
  })

  it('keeps its 18 memory fields in the layers only', async () => {
    const stateOf = async (...absorbers) => {
      await using sim = await compose({
        units: 'c=1',
        plugins: [potentials({ grid: grid({ cells: [40, 40, 40], spacing: 1 }) }), ...absorbers],
      })
      return Number(/of which ([\d.]+) MiB/.exec(sim.describe())[1])
    }
    expect((await stateOf(cpml({ layers: 5 }))) - (await stateOf())).toBeCloseTo(
      (18 * 2 * 5 * 40 * 40 * 8) / 2 ** 20,
      1,
    )
  })

  it('refuses layers that fill the grid, and two on one wall', async () => {
    const attempt = (...absorbers) =>
      compose({ units: 'c=1', plugins: [potentials({ grid: grid({ cells: 20, spacing: 1 }) }), ...absorbers] })
    await expect(attempt(cpml())).rejects.toThrow(/at least 22 cells/)
    await expect(attempt(cpml({ layers: 3 }), cpml({ layers: 4 }))).rejects.toThrow(/cpml#2: Two absorbers/)
  })
})
