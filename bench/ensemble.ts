// What an exchange costs with many two-level atoms, scattered through a 3D field of 40³ cells.
import { compose, coupler, cpml, grid, nLevel, point, yee } from 'psilux'

const [STEP, EXCHANGES] = [0.1, 200]
const GOLDEN = [0.8191725134, 0.6710436067, 0.5497004779]

for (const atoms of [1, 1000, 10_000]) {
  const at = Array.from({ length: atoms }, (_, n) => {
    const [x, y, z] = GOLDEN.map((stride) => 5 * (((n * stride) % 1) - 0.5))
    return { x, y, z }
  })
  const dipoles = {
    z: [
      [0, 1],
      [1, 0],
    ],
  }
  const began = process.cpuUsage()
  await using sim = await compose({
    units: 'c=1',
    plugins: [
      yee({ grid: grid({ cells: [40, 40, 40], spacing: 0.25 }), step: STEP }),
      nLevel({ energies: [0, 1], dipoles, initial: at.map(() => ({ populations: [0.5, 0.5] })), step: STEP }),
      coupler({ geometry: point({ at, count: 1e-4 }), selfField: 'corrected', tolerance: 1e-3 }),
      cpml({ layers: 8 }),
    ],
  })
  await sim.run({ until: EXCHANGES * STEP })
  const warm = process.cpuUsage()
  await sim.run({ until: 2 * EXCHANGES * STEP })
  const each = process.cpuUsage(warm).user / 1000 / EXCHANGES
  const setUp = (warm.user - began.user) / 1e6 - (each * EXCHANGES) / 1000
  console.log(`${atoms} atoms: ${each.toFixed(2)} ms of CPU per exchange, after ${setUp.toFixed(1)} s to set up`)
}
