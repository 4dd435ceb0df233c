import { Units } from '@psilux/core'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { expect, it } from 'vitest'
import { circularDichroism } from './circular-dichroism.ts'
import { type Orientation, orientationAverage } from './orientation-average.ts'

const emission = (amplitude: (direction: { x: number; y: number; z: number }) => number, axes?: ['x', 'z']) =>
  PhotoelectronSpectrum.onShells({
    units: new Units('atomic'),
    axes,
    energies: [0.5, 2],
    degree: 2,
    amplitudes: (direction) => () => [[amplitude(direction), 0]],
  })

// Light along z excites a molecule by cos β, and the electron leaves as a p wave along its axis: the mean has β = 0.8.
const molecule =
  (axes?: ['x', 'z']) =>
  async ({ toLaboratory, toMolecule }: Orientation) =>
    emission((direction) => toLaboratory({ z: 1 }).z * toMolecule(direction).z, axes)

it.each([
  { molecule: 'linear' },
  { molecule: 'linear', axialLight: true },
  { molecule: 'centrosymmetric-linear', axialLight: true },
  { molecule: 'any', axialLight: true },
] as const)('averages over orientations with %o', async (options) => {
  const mean = await orientationAverage({ angles: 3, ...options }, molecule())
  expect(mean.anisotropy()).toBeCloseTo(0.8, 6)
  expect(mean.anisotropy({ about: 'x' })).toBeCloseTo(-0.4, 3)
  expect(mean.yield() / emission(() => 1).yield()).toBeCloseTo(1 / 9, 6)
})

it('averages within a plane', async () => {
  const mean = await orientationAverage({ angles: 3, plane: ['x', 'z'] }, molecule(['x', 'z']))
  expect(mean.anisotropy()).toBeCloseTo(0.5, 6)
  await expect(orientationAverage({ angles: 1 }, molecule(['x', 'z']))).rejects.toThrow(/give its "plane"/)
})

it('finds the dichroism of a forward–backward asymmetry', () => {
  const [plus, minus] = [1, -1].map((sign) => emission(({ z }) => Math.sqrt(1 + 0.1 * sign * z)))
  const { angles, values } = circularDichroism(plus, minus, { about: 'z' })
  for (const [n, angle] of angles.entries()) expect(values[n]).toBeCloseTo(0.1 * Math.cos(angle), 6)
})
