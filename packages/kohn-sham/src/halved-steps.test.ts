import { compose, enforcedTimeReversal, grid, kohnSham } from 'psilux'
import { expect, it } from 'vitest'

const pseudopotential = { valence: 1, radius: 0.6, coefficients: [-1], channels: [{ radius: 0.5, strengths: [[1]] }] }

async function run(step) {
  const crystal = kohnSham({
    grid: grid({ cells: [8, 8, 8], spacing: 1 }),
    walls: 'periodic',
    ions: [-1, 1].map((z) => ({ pseudopotential, at: { z } })),
    groundState: { tolerance: 1e-2 },
    kick: { z: 0.1 },
    propagator: enforcedTimeReversal(),
    step,
  })
  const warnings = []
  await using sim = await compose({
    units: 'atomic',
    plugins: [crystal],
    backend: 'wasm',
    warn: (text) => warnings.push(text),
  })
  await sim.run({ until: 10 * 0.238 })
  return { energy: sim.measure(crystal.energy), warnings: warnings.join() }
}

it('a coarse crystal under enforced time reversal takes any step that is stable under the stencil of order 8, whose limit is 0.2382', async () => {
  const [whole, half] = [await run(0.238), await run(0.119)]
  expect(whole.warnings).toContain('two halves')
  expect(half.warnings).not.toContain('two halves')
  expect(whole.energy).toBeCloseTo(half.energy, 13)
  await expect(run(0.25)).rejects.toThrow('unstable')
})
