// Benzene in the LDA on 64 × 64 × 48 cells of 0.2 Å, against GPAW by finite differences: the ground state, and a femtosecond
// after a weak kick, on default steps here and on steps of 8 as there. Times are CPU seconds, but for threads the wall clock's.
import { compose, grid, kohnSham } from 'psilux'
import { arithmeticPeak } from './harness/bandwidth.ts'
import { python } from './harness/peers.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds, inTurns, wallSeconds } from './harness/timing.ts'

const ring = (element: string, radius: number) =>
  Array.from({ length: 6 }, (_, n) => ({
    element,
    at: [radius * Math.cos((n * Math.PI) / 3), radius * Math.sin((n * Math.PI) / 3), 0],
  }))

/** Lengths are in Å, and the kick is in 1/bohr. */
const BENZENE = {
  atoms: [...ring('C', 1.395), ...ring('H', 2.482)],
  cells: [64, 64, 48],
  spacing: 0.2,
  orbitals: 15,
  tolerance: 1e-5,
  kick: 0.001,
}
/** The femtoseconds of a turn, and GPAW's steps in one. */
const [SPAN, ROUNDS, THEIR_TURN] = [0.02, 3, { attoseconds: 8, steps: 1 }]
/** For each part of a complex point: 24 additions and 5 multiplications in the stencil, and 9 operations for the rest. */
const OPERATIONS = 2 * 38

async function benzene(threads: number) {
  const { atoms, cells, spacing, tolerance, kick } = BENZENE
  const electrons = kohnSham({
    grid: grid({ cells, spacing: `${spacing} Å` }),
    ions: atoms.map(({ element, at: [x, y] }) => ({ element, at: { x: `${x} Å`, y: `${y} Å` } })),
    kick: { x: `${kick} bohr^-1` },
    groundState: { tolerance },
  })
  const sim = await compose({ units: 'eV-nm-fs', threads, plugins: [electrons] })
  let turns = 0
  return {
    levels: sim.measure(electrons.groundState).levels,
    advance: () => sim.run({ until: ++turns * SPAN }),
    productsPerTurn: () => sim.measure(electrons.diagnostic('products')) / turns,
    dipole: () => [sim.measure(electrons.dipole('x'))],
    [Symbol.asyncDispose]: () => sim[Symbol.asyncDispose](),
  }
}

using gpaw = python('gpaw-benzene.py', 'gpaw')
const theirs = await gpaw.ask<{ version: string; seconds: number; levels: number[] }>(BENZENE)
// Nothing is timed while GPAW applies its kick and takes a first step. This also compiles our kernels into the cache.
const warming = gpaw.ask<number>(THEIR_TURN)
await using threaded = await benzene(2)
for (let turn = 0; turn <= ROUNDS; turn++) await threaded.advance()
await warming
let starting!: ReturnType<typeof benzene>
const search = await cpuSeconds(() => {
  starting = benzene(1)
  return starting
})
await using single = await starting
// GPAW's cores are projector-augmented waves, and ours are pseudopotentials.
const check = agreement(single.levels, theirs.levels, 0.015)
printRow({
  work: 'Benzene, ground state',
  ours: duration(search),
  other: `GPAW ${theirs.version}: ${duration(theirs.seconds)}`,
  result: theirs.seconds / search,
  unit: '×',
  check,
})

const turns = {
  single: async () => (await cpuSeconds(single.advance)) / SPAN,
  gpaw: async () => (1000 * (await gpaw.ask<number>(THEIR_TURN))) / (THEIR_TURN.attoseconds * THEIR_TURN.steps),
}
await single.advance()
const times = await inTurns(ROUNDS, turns)
const points = BENZENE.cells.reduce((count, cells) => count * (cells - 1), BENZENE.orbitals)
printRow({
  work: 'Benzene, TDDFT, for each femtosecond',
  ours: duration(times.single),
  other: `GPAW ${theirs.version}: ${duration(times.gpaw)}`,
  result: times.gpaw / times.single,
  unit: '×',
  arithmetic: (OPERATIONS * points * single.productsPerTurn()) / (SPAN * times.single) / (await arithmeticPeak()),
  check,
})

const walls = await inTurns(ROUNDS, {
  one: () => wallSeconds(single.advance),
  two: () => wallSeconds(threaded.advance),
})
printRow({
  work: 'Benzene, TDDFT, two threads',
  ours: duration(walls.two / SPAN),
  other: `one thread: ${duration(walls.one / SPAN)}`,
  result: walls.one / walls.two,
  unit: '×',
  check: agreement(threaded.dipole(), single.dipole(), 0),
})
