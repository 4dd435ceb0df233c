import { box, compose, cpml, everyStep, gaussianPulse, grid, incidentFrame, riemannSilberstein, yee } from 'psilux'
import { describe, expect, it } from 'vitest'

const line = grid({ z: [-6, 6], spacing: 0.05 })
const frame = incidentFrame({ direction: '-z', pulse: gaussianPulse({ width: 1, along: 'y' }) })

describe('the incident frame', () => {
  it.each([
    ['no absorber', []],
    ['a steep layer', [cpml({ layers: 6, order: 1, stretch: 3 })]],
    ['a layer thinner than the stencil', [cpml({ layers: 2, along: '+z' })]],
  ])('lets a pulse in and out again, with %s', async (_, absorbers) => {
    const light = riemannSilberstein({ grid: line })
    await using sim = await compose({ units: 'c=1', plugins: [light, frame, ...absorbers] })
    const { values } = sim.record(light.energy, everyStep(8))
    await sim.run({ until: 26 })
    expect(Math.max(...values)).toBeCloseTo(Math.sqrt(Math.PI), 4)
    expect(values.at(-1)).toBeLessThan(1e-9)
  })

  it('leaves what is scattered to the absorbers', async () => {
    const light = riemannSilberstein({ grid: line, media: [{ inside: box({ z: [-1, 1] }), epsilon: 2 }] })
    await using sim = await compose({ units: 'c=1', plugins: [light, frame, cpml({ layers: 20 })] })
    const { values } = sim.record(light.probe('Ey', { z: 5 }), everyStep())
    await sim.run({ until: 50 })
    expect(Math.min(...values)).toBeCloseTo((1 - Math.SQRT2) / (1 + Math.SQRT2), 3)
    expect(sim.measure(light.energy)).toBeLessThan(1e-8)
  })

  it.each([
    [yee({ grid: line }), /planeWave/],
    [riemannSilberstein({ grid: line, walls: 'periodic' }), /periodic/],
    [riemannSilberstein({ grid: line, media: [{ inside: box({ z: [-7, 0] }), epsilon: 2 }] }), /frame/],
  ])('is refused where it cannot work (%#)', async (light, message) => {
    await expect(compose({ units: 'c=1', plugins: [light, frame] })).rejects.toThrow(message)
  })
})
