// The split operator against a C loop on FFTW, and against the same loop on fft.js. Times are the CPU seconds of a step.
import { type BackendName, compose, grid, type Position, schrodinger, spectral, splitOperator } from 'psilux'
import { bandwidth } from './harness/bandwidth.ts'
import { library } from './harness/peers.ts'
import { stepping } from './harness/stepping.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds, inTurns } from './harness/timing.ts'
import { LENGTH, packet, well } from './models/packet.ts'
import { fftjsSplit } from './peers/fftjs-split.ts'

const [STEP, ROUNDS] = [1e-3, 7]
const CASES = [
  { rank: 3, cells: 128, backend: 'native', steps: 24 },
  { rank: 3, cells: 64, backend: 'native', steps: 128 },
  { rank: 1, cells: 1024, backend: 'native', steps: 50_000 },
  { rank: 3, cells: 64, backend: 'wasm', steps: 32 },
] as const

const fftw = library('fftw-split', '-lfftw3')
const plan = fftw.func('void plan(int, const int *, const double *, const double *, const double *)')
const [advance, finish] = [fftw.func('void advance(int)'), fftw.func('void finish(double *)')]

/** A complex function on a line or cube, with real and imaginary parts in turn. */
function table(rank: number, cells: number, along: (index: number) => number, value: (at: Position) => number[]) {
  const values = new Float64Array(2 * cells ** rank)
  for (let n = 0; n < cells ** rank; n++) {
    const [x, y = 0, z = 0] = Array.from({ length: rank }, (_, a) =>
      along(Math.floor(n / cells ** (rank - 1 - a)) % cells),
    )
    values.set(value({ x, y, z }), 2 * n)
  }
  return values
}

/** The peers owe half a factor of the potential at either end, which densities do not show. */
function peerOf(rank: number, cells: number, backend: BackendName) {
  const place = (index: number): number => LENGTH * (index / cells - 0.5)
  const momentum = (index: number): number => (2 * Math.PI * (2 * index < cells ? index : index - cells)) / LENGTH
  const turn = (angle: number, size = 1): number[] => [size * Math.cos(angle), -size * Math.sin(angle)]
  const psi = table(rank, cells, place, (at) => {
    const [re, im] = packet(at)
    return turn(-Math.atan2(im, re) - (well(at) * STEP) / 2, Math.hypot(re, im))
  })
  const potential = table(rank, cells, place, (at) => turn(well(at) * STEP))
  const kinetic = table(rank, cells, momentum, ({ x, y, z }) =>
    turn(((x * x + y * y + z * z) * STEP) / 2, cells ** -rank),
  )
  if (backend === 'native') plan(rank, Array(rank).fill(cells), psi, potential, kinetic)
  return {
    name: backend === 'native' ? 'FFTW' : 'fft.js',
    advance: backend === 'native' ? advance : fftjsSplit(cells, psi, potential, kinetic),
    density(): Float64Array {
      if (backend === 'native') finish(psi)
      const density = new Float64Array(cells ** rank).map((_, n) => psi[2 * n] ** 2 + psi[2 * n + 1] ** 2)
      const norm = density.reduce((sum, value) => sum + value) * (LENGTH / cells) ** rank
      return density.map((value) => value / norm)
    },
  }
}

/** psilux reports both ends of a periodic axis. */
const withoutEnds = (values: Float64Array, cells: number, rank: number): Float64Array =>
  values.filter((_, n) => [0, 1, 2].slice(0, rank).every((a) => Math.floor(n / (cells + 1) ** a) % (cells + 1) < cells))

const limit = await bandwidth()
for (const { rank, cells, backend, steps } of CASES) {
  const range = [-LENGTH / 2, LENGTH / 2] as const
  const electron = schrodinger({
    grid: grid({ x: range, ...(rank === 3 && { y: range, z: range }), spacing: LENGTH / cells }),
    walls: 'periodic',
    kinetic: spectral(),
    potential: well,
    initial: { wavefunction: packet },
    propagator: splitOperator(),
    step: STEP,
  })
  await using sim = await compose({ units: 'atomic', plugins: [electron], backend, threads: 1 })
  const [ours, peer] = [stepping(sim, STEP), peerOf(rank, cells, backend)]
  const turns = { ours: () => ours(steps), theirs: async () => (await cpuSeconds(() => peer.advance(steps))) / steps }
  await inTurns(1, turns)
  const times = await inTurns(ROUNDS, turns)
  printRow({
    work: `Split operator ${rank === 3 ? `${cells}³` : `1D ${cells}`}, \`${backend}\``,
    ours: duration(times.ours),
    other: `${peer.name}: ${duration(times.theirs)}`,
    result: times.theirs / times.ours,
    unit: '×',
    share: (48 * cells ** rank) / times.ours / limit,
    check: agreement(withoutEnds(sim.measure(electron.density()).values, cells, rank), peer.density(), 1e-9),
  })
}
