// Leapfrog with the fourth-order stencil on 128³ cells, against a plain C loop. Times are the CPU seconds of a step.
import { compose, grid, leapfrog, schrodinger, stencil } from 'psilux'
import { bandwidth } from './harness/bandwidth.ts'
import { library } from './harness/peers.ts'
import { stepping } from './harness/stepping.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds, inTurns } from './harness/timing.ts'
import { LENGTH, packet, well } from './models/packet.ts'

const [CELLS, STEP, ROUNDS, STEPS] = [128, 0.002, 7, 96]
const [SIDE, SPACING] = [CELLS + 3, LENGTH / CELLS]

const electron = schrodinger({
  grid: grid({ cells: [CELLS, CELLS, CELLS], spacing: SPACING }),
  kinetic: stencil({ order: 4 }),
  potential: well,
  initial: { wavefunction: packet },
  propagator: leapfrog(),
  step: STEP,
})
await using sim = await compose({ units: 'atomic', plugins: [electron], backend: 'native', threads: 1 })

/** Where each of the points that psilux reports lies in the C loop's arrays. */
const start = sim.measure(electron.wavefunction())
const coordinates = start.re.axes[0].coordinates
const indices = Array.from(coordinates, (at) => Math.round((at + LENGTH / 2) / SPACING) + 1)
const places = indices.flatMap((i) => indices.flatMap((j) => indices.map((k) => (i * SIDE + j) * SIDE + k)))
const [re, im, potential] = [0, 1, 2].map(() => new Float64Array(SIDE ** 3))
for (const [n, place] of places.entries()) {
  const [x, y, z] = [SIDE ** 2, SIDE, 1].map(
    (stride) => ((Math.floor(place / stride) % SIDE) - 1) * SPACING - LENGTH / 2,
  )
  re[place] = start.re.values[n]
  im[place] = start.im.values[n]
  potential[place] = well({ x, y, z })
}
const kick = library('leapfrog').func('void kick(double *, double *, const double *, long, double, double)')
kick(im, re, potential, SIDE, SPACING, STEP / 2)
function plain(): void {
  for (let step = 0; step < STEPS; step++) {
    kick(im, re, potential, SIDE, SPACING, -STEP)
    kick(re, im, potential, SIDE, SPACING, STEP)
  }
}

const ours = stepping(sim, STEP)
const turns = { ours: () => ours(STEPS), theirs: async () => (await cpuSeconds(plain)) / STEPS }
await inTurns(1, turns)
const times = await inTurns(ROUNDS, turns)
printRow({
  work: 'Leapfrog 128³, fourth-order stencil',
  ours: duration(times.ours),
  other: `a C loop: ${duration(times.theirs)}`,
  result: times.theirs / times.ours,
  unit: '×',
  share: (40 * CELLS ** 3) / times.ours / (await bandwidth()),
  check: agreement(
    sim.measure(electron.wavefunction()).re.values,
    places.map((place) => re[place]),
    1e-9,
  ),
})
