import { compose, grid, kohnSham, spectral } from 'psilux'
import { expect, it } from 'vitest'

const pseudopotential = {
  valence: 4,
  radius: 0.44,
  coefficients: [-7.33610297],
  channels: [
    { radius: 0.42273813, strengths: [[5.90692831, -1.26189397], [3.25819622]] },
    { radius: 0.48427842, strengths: [[2.72701346]] },
  ],
}
const EDGE = 10.26
const FCC = [
  [0, 0, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
  [0.5, 0.5, 0],
]
const ions = [0, 0.25].flatMap((shift) =>
  FCC.map((site) => {
    const [x, y, z] = site.map((share) => (share + shift) * EDGE)
    return { pseudopotential, at: { x, y, z } }
  }),
)

async function crystal(options) {
  const cell = grid({ x: [0, EDGE], y: [0, EDGE], z: [0, EDGE], cells: [16, 16, 16] })
  const silicon = kohnSham({ grid: cell, walls: 'periodic', ions, ...options })
  await using sim = await compose({ units: 'atomic', plugins: [silicon] })
  const levels = sim.measure(silicon.levels(17))
  return { ...sim.measure(silicon.groundState), gapInEv: 27.2114 * (levels[16] - levels[15]) }
}

it('keeps silicon a semiconductor on a coarse grid, with the gap of exact derivatives', async () => {
  const [found, exact] = [await crystal({}), await crystal({ kinetic: spectral(), groundState: { tolerance: 1e-4 } })]
  expect(found.occupations).toEqual(Array(16).fill(2))
  expect(found.gapInEv).toBeGreaterThan(0.3)
  expect(Math.abs(found.gapInEv - exact.gapInEv)).toBeLessThan(0.05)
})
