// What an exchange costs with many two-level atoms in a 3D field of 40³ cells: scattered, distinct, and as a filling.
import { compose, coupler, cpml, filling, grid, nLevel, type Plugin, point, sphere, yee } from 'psilux'

const [STEP, EXCHANGES] = [0.1, 200]
const GOLDEN = [0.8191725134, 0.6710436067, 0.5497004779]

const scattered = (atoms: number): { x: number; y: number; z: number }[] =>
  Array.from({ length: atoms }, (_, n) => {
    const [x, y, z] = GOLDEN.map((stride) => 5 * (((n * stride) % 1) - 0.5))
    return { x, y, z }
  })

const dipoles = {
  z: [
    [0, 1],
    [1, 0],
  ],
}
const twoLevels = (energy = 1): ReturnType<typeof nLevel> =>
  nLevel({ energies: [0, energy], dipoles, initial: { populations: [0.5, 0.5] }, step: STEP })
const policy = { selfField: 'corrected', tolerance: 1e-3 } as const

/** Prints and returns the milliseconds of CPU per exchange. */
async function time(name: string, plugins: readonly Plugin[]): Promise<number> {
  const began = process.cpuUsage()
  const light = yee({ grid: grid({ cells: [40, 40, 40], spacing: 0.25 }), step: STEP })
  await using sim = await compose({ units: 'c=1', plugins: [light, ...plugins, cpml({ layers: 8 })] })
  await sim.run({ until: EXCHANGES * STEP })
  const warm = process.cpuUsage()
  await sim.run({ until: 2 * EXCHANGES * STEP })
  const each = process.cpuUsage(warm).user / 1000 / EXCHANGES
  const setUp = (warm.user - began.user) / 1e6 - (each * EXCHANGES) / 1000
  console.log(`${name}: ${each.toFixed(2)} ms of CPU per exchange, after ${setUp.toFixed(1)} s to set up`)
  return each
}

for (const atoms of [1, 1000, 10_000])
  await time(`${atoms} atoms`, [
    twoLevels(),
    coupler({ geometry: point({ at: scattered(atoms), count: 1e-4 }), ...policy }),
  ])

const at = scattered(100)
const shifts = at.map((_, n) => n / 1000)
const apart = shifts.map((shift) => twoLevels(1 + shift))
const equal = await time('100 equal atoms', [twoLevels(), coupler({ geometry: point({ at, count: 1e-4 }), ...policy })])
const distinct = {
  'shifted, in one plugin': [twoLevels(), coupler({ geometry: point({ at, count: 1e-4, shifts }), ...policy })],
  'shifted and turned, in one plugin': [
    twoLevels(),
    coupler({ geometry: point({ at, count: 1e-4, shifts, orientation: 'isotropic' }), ...policy }),
  ],
  'shifted, in 100 plugins': [
    ...apart,
    coupler({ matter: apart, geometry: at.map((place) => point({ at: place, count: 1e-4 })), ...policy }),
  ],
}
for (const [name, plugins] of Object.entries(distinct))
  console.log(`  ${((await time(`100 atoms, ${name}`, plugins)) / equal).toFixed(2)} times the equal ones`)

const ball = filling({ inside: sphere({ radius: 2.5 }), density: 0.01 })
await time('A filled sphere, 10 cells in radius', [twoLevels(), coupler({ geometry: ball, ...policy })])
