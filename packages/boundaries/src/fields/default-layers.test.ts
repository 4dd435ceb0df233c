import { box, compose, cpml, current, dipole, everyStep, fieldMask, gaussianPulse, grid, yee } from 'psilux'
import { describe, expect, it } from 'vitest'
import { gainTest, reflection } from './admittance.ts'
import { damped, powerLaw } from './grading.ts'

const line = { cells: 10, index: 1, stencil: [1], isStaggered: true, wall: 'electric', step: 0 }
const slab = [{ inside: box({ x: [-5, 5] }), epsilon: 4 }]
const pulse = gaussianPulse({ frequency: 0.03, width: 40 })
const kick = (t) => Math.exp(-(((t - 40) / 8) ** 2))
const steady = gaussianPulse({ frequency: 0.005, width: 12 })
const largest = (values) => Math.max(...values.map(Math.abs))

const sum = (values) => values.reduce((total, value) => total + value, 0)

/** The mean energy beside a slab in the last quarter of a run, over that in the second. */
async function slabRun(absorber, { width = 20, half = 20, moment = pulse, until = 6000, ...options } = {}) {
  const light = yee({ grid: grid({ x: [-half, half], y: [0, width], spacing: 1 }), media: slab, ...options })
  const source = dipole({ at: { x: 2, y: 6 }, along: { x: 1, y: 1, z: 1 }, moment })
  const warnings = []
  await using sim = await compose({
    units: 'c=1',
    warn: (one) => warnings.push(one),
    plugins: [light, source, absorber],
  })
  const { values } = sim.record(light.energy, everyStep(37))
  await sim.run({ until })
  const quarter = Math.floor(values.length / 4)
  return { gain: sum(values.slice(-quarter)) / sum(values.slice(quarter, 2 * quarter)), warning: warnings.join() }
}

describe("a layer's admittance", () => {
  it('gives the reflection of the continuum, exp(−2 cos θ ∫σ dx), for a thick and weak layer', () => {
    for (const polarisation of ['TE', 'TM']) {
      const found = reflection({ ...line, cells: 50 }, powerLaw({ strength: 0.1 }), {
        omega: 0.1,
        k: 0.06,
        polarisation,
      })
      expect(found / Math.exp(-2 * 0.8 * 2)).toBeCloseTo(1, 1)
    }
  })

  it('shows that a stretch amplifies just one polarisation, and that damping cures it', () => {
    const amplifies = gainTest(line)
    for (const k of [0.22, 0.3, 0.5]) {
      const waves = ['TE', 'TM'].map((polarisation) => ({ omega: 0.2, k, polarisation }))
      expect(waves.filter((wave) => amplifies(powerLaw({}), wave))).toHaveLength(1)
      expect(waves.filter((wave) => amplifies(damped(powerLaw({}), 0.05, [3, 6]), wave))).toHaveLength(0)
    }
  })
})

describe('the default cpml beside a slab', () => {
  it.each([
    ['metal', 'electric'],
    ['periodic', { y: 'periodic' }],
    ['Bloch', { y: { bloch: 0.12 } }],
    ['mixed', { x: 'magnetic', y: ['electric', 'magnetic'] }],
  ])('takes a little energy and gives none, between %s walls', async (_, walls) => {
    const { gain, warning } = await slabRun(cpml({ along: 'x' }), { walls })
    expect(gain).toBeLessThan(1)
    expect(gain).toBeGreaterThan(0.5)
    expect(warning).toBe('')
  })

  it('keeps a power law that is asked for, and warns of it', async () => {
    const { gain, warning } = await slabRun(cpml({ along: 'x', shift: 0 }), { until: 3000 })
    expect(gain).toBeGreaterThan(1)
    expect(warning).toMatch(/Leave out "order"/)
  })

  it('warns where it cannot be passive, with remedies that work', async () => {
    const wide = { width: 40, moment: kick }
    const { warning } = await slabRun(cpml({ along: 'x' }), { ...wide, until: 2 })
    const layers = Number(/Set layers: (\d+)/.exec(warning)[1])
    for (const absorber of [cpml({ along: 'x', layers }), fieldMask({ along: 'x', layers })]) {
      const after = await slabRun(absorber, { ...wide, half: 10 + layers })
      expect(after.gain).toBeLessThan(1)
      expect(after.warning).toBe('')
    }
  })

  it('reflects a head-on pulse with a steady part under −80 dB', async () => {
    const trace = async (half, ...absorbers) => {
      const light = yee({ grid: grid({ cells: [2 * half, 12], spacing: 1 }), walls: { y: 'periodic' }, media: slab })
      const source = current({ at: { x: -10, y: [-6, 6] }, along: 'y', pulse: steady })
      await using sim = await compose({ units: 'c=1', plugins: [light, source, ...absorbers] })
      const { values } = sim.record(light.probe('Ey', { x: 18 }), everyStep())
      await sim.run({ until: 300 })
      return values
    }
    const [found, exact] = [await trace(30, cpml()), await trace(200)]
    expect(largest(found.map((value, n) => value - exact[n])) / largest(exact)).toBeLessThan(1e-4)
  })
})
