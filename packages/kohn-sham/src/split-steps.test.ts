import { compose, enforcedTimeReversal, grid, kohnSham } from 'psilux'
import { expect, it } from 'vitest'

const sodium = {
  grid: grid({ cells: [16, 16, 18], spacing: 1.2 }),
  ions: [-2.8, 2.8].map((z) => ({ element: 'Na', at: { z } })),
}

async function run(options, until) {
  const electrons = kohnSham({ ...sodium, ...options })
  await using sim = await compose({ units: 'atomic', plugins: [electrons] })
  const before = sim.measure(electrons.energy)
  await sim.run({ until })
  const [energy, norm, dipole, products] = [
    electrons.energy,
    electrons.norm,
    electrons.dipole('z'),
    electrons.diagnostic('products'),
  ].map((one) => sim.measure(one))
  return { gained: energy - before, norm, dipole, products, description: sim.describe() }
}

it('leaves a ground state as it is', async () => {
  const { gained, norm, dipole } = await run({}, 100)
  expect(Math.max(Math.abs(gained), Math.abs(norm - 2))).toBeLessThan(1e-11)
  expect(Math.abs(dipole)).toBeLessThan(1e-6)
})

it('follows enforced time reversal with a fraction of its products', async () => {
  const kick = { z: 0.01 }
  const [split, general] = [await run({ kick }, 20), await run({ kick, propagator: enforcedTimeReversal() }, 20)]
  expect(split.dipole / general.dipole).toBeCloseTo(1, 2)
  expect(split.products).toBeLessThan(general.products / 3)
})

it.each([{ spin: {} }, { ionMotion: 'ehrenfest' }])('gives way to enforced time reversal with %o', async (options) => {
  const { description } = await run({ ...options, groundState: { tolerance: 1e-2 } }, 0)
  expect(description).toContain('enforced time reversal')
})
