import { type AxisName, Units } from '@psilux/core'
import { describe, expect, it } from 'vitest'
import { PhotoelectronSpectrum } from './photoelectron-spectrum.ts'

const units = new Units('atomic')
const AXES: AxisName[][] = [['z'], ['x', 'z'], ['x', 'y', 'z']]
const shape = (p: number[], along: number) => p[along] * Math.exp(-(Math.hypot(...p) ** 2) / 2)

/** b = p_along exp(−p²/2), whose yield is π^(d/2)/2 and whose mean energy is (d + 2)/4. */
function wave(kind: string, axes: AxisName[], along = 2, isAxial = false) {
  if (kind === 'shells') {
    const energies = Array.from({ length: 60 }, (_, n) => (0.001 + 0.08 * n) ** 2 / 2)
    return PhotoelectronSpectrum.onShells({
      units,
      axes,
      energies,
      degree: 1,
      isAxial,
      amplitudes:
        ({ x, y, z }) =>
        (shell) => [
          [
            0,
            shape(
              [x, y, z].map((u) => u * Math.sqrt(2 * energies[shell])),
              along,
            ),
          ],
        ],
    })
  }
  const coordinates = Array.from({ length: 41 }, (_, n) => 0.2 * n - 4)
  const [xs, ys, zs] = (['x', 'y', 'z'] as const).map((name) => (axes.includes(name) ? coordinates : [0]))
  const re = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => shape([x, y, z], along))))
  const channels = [{ re, im: re, weight: 0.5 }]
  return PhotoelectronSpectrum.onGrid({ units, axes: axes.map((name) => ({ name, coordinates })), channels })
}

describe.each(['grid', 'shells'])('a p wave on %s', (kind) => {
  it.each([1, 2, 3])('has the same electrons in every view in %iD', (d) => {
    const spectrum = wave(kind, AXES[d - 1], 2, true)
    const all = Math.PI ** (d / 2) / 2
    expect(spectrum.yield() / all).toBeCloseTo(1, 4)
    expect((spectrum.yield({ to: '20 eV' }) + spectrum.yield({ from: '20 eV' })) / all).toBeCloseTo(1, 3)
    expect(spectrum.meanEnergy()).toBeCloseTo((d + 2) / 4, 3)
    const [atOne] = spectrum.byEnergy({ energies: [0.5] }).values
    expect((atOne * Math.E) / [2, Math.PI, (4 * Math.PI) / 3][d - 1]).toBeCloseTo(1, 2)
    const { axes, values } = spectrum.byMomentum({ along: 'z' })
    const step = axes[0].coordinates[1] - axes[0].coordinates[0]
    expect((step * values.reduce((sum, value) => sum + value)) / all).toBeCloseTo(1, 3)
    if (d > 1) expect(spectrum.anisotropy()).toBeCloseTo(d - 1, 3)
  })

  it.each([2, 3])('points along its own axis in %iD', (d) => {
    const spectrum = wave(kind, AXES[d - 1], 0)
    const { angles, values } = spectrum.byAngle({ plane: ['z', 'x'] })
    const peak = d === 2 ? 0.5 : (3 * Math.sqrt(Math.PI)) / 8
    for (const [n, angle] of angles.entries()) expect(values[n] / peak).toBeCloseTo(Math.sin(angle) ** 2, 2)
    const map = spectrum.byEnergyAndAngle({ about: 'z', from: 0.45, to: 0.6 })
    const p = Math.sqrt(2 * map.energies[0])
    expect((map.values[45] * (d - 1)) / (p ** d * Math.exp(-p * p))).toBeCloseTo(1, 2)
    expect(spectrum.byEnergy({ energies: [0.5], towards: { x: -2 } }).values[0] * Math.E).toBeCloseTo(1, 2)
  })
})

it('adds orientations incoherently, whatever their points', () => {
  const parts = [wave('shells', AXES[2], 0), wave('shells', AXES[2], 1), wave('shells', AXES[2], 2, true)]
  const mean = PhotoelectronSpectrum.sum(parts, [1 / 3, 1 / 3, 1 / 3])
  expect(mean.anisotropy()).toBeCloseTo(0, 6)
  expect(mean.yield()).toBeCloseTo(parts[0].yield(), 8)
})

it('refuses what it cannot show', () => {
  const line = wave('grid', ['z'])
  expect(() => line.anisotropy()).toThrow(/no anisotropy/)
  expect(() => line.byMomentum({ along: 'x' })).toThrow(/no axis x/)
  expect(() => line.yield({ from: 2, to: 1 })).toThrow(/empty/)
  expect(() => line.yield({ form: 2 } as never)).toThrow(/from/)
  expect(() => PhotoelectronSpectrum.sum([line, wave('grid', ['x', 'z'])])).toThrow(/differ/)
})
