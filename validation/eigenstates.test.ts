import { chebyshevFilter, compose, grid, imaginaryTime, nonStandardStencil, schrodinger } from 'psilux'
import { validate } from './case.ts'

async function measure(options, what) {
  const particle = schrodinger(options)
  await using sim = await compose({ units: 'atomic', plugins: [particle] })
  return what(particle).map((measurable) => sim.measure(measurable))
}
const levels = async (options, count) => (await measure(options, (particle) => [particle.levels(count)]))[0]

const cases = [
  {
    name: 'a square well of 10 cells',
    options: { grid: grid({ x: [0, 1], spacing: 0.1 }) },
    sweeps: {
      0: [4.894348, 19.098301, 41.221475, 69.098301, 100],
      1: [4.934469, 19.717997, 44.174164, 77.637465, 118.475509],
      10: [4.934802, 19.739209, 44.41322, 78.956835, 123.37005],
    },
  },
  {
    name: 'an oscillator at a spacing of 0.8',
    erratum: 'The update needs ΔτV/2 where ΔτV is printed, and the kinetic energy lacks its ½.',
    options: { grid: grid({ x: [-8, 8], spacing: 0.8 }), potential: ({ x }) => (x * x) / 2 },
    sweeps: {
      0: [0.479077, 1.391838, 2.188108, 2.954963, 3.23636],
      1: [0.497481, 1.483898, 2.435512, 3.357062, 4.050845],
      30: [0.498019, 1.492586, 2.477781, 3.460975, 4.41867],
    },
  },
  {
    name: 'an oscillator at a spacing of 0.5',
    options: { grid: grid({ x: [-5, 5], spacing: 0.5 }), potential: ({ x }) => (x * x) / 2 },
    sweeps: {
      0: [0.492062, 1.459805, 2.393936, 3.292528, 4.153118],
      30: [0.499706, 1.498951, 2.497125, 3.494816, 4.492753],
    },
  },
  {
    name: 'a Morse potential',
    options: { grid: grid({ x: [0, 8], spacing: 0.2 }), potential: ({ x }) => 50 * (1 - Math.exp(2 - x)) ** 2 },
    sweeps: {
      0: [4.754956, 13.365245, 20.758056, 27.08709, 32.484206],
      1: [4.865394, 13.830904, 21.762245, 28.686514, 34.633288],
      30: [4.867246, 13.852568, 21.833308, 28.829763, 34.852177],
    },
  },
]

for (const { name, erratum, options, sweeps } of cases) {
  validate({ source: 'Sudiarta 2018', name: `The non-standard stencil on ${name}`, erratum }, async (check) => {
    for (const [count, published] of Object.entries(sweeps)) {
      const energies = await levels({ ...options, eigensolver: nonStandardStencil({ sweeps: Number(count) }) }, 5)
      const worst = Math.max(...energies.map((energy, n) => Math.abs(energy - published[n])))
      check(`largest miss of five levels after ${count} sweeps`, worst, 'published', { below: 5e-6 })
      if (Number(count) >= 10)
        check('fifth level', energies[4], 'published', { reference: published[4], absolute: 5e-6 })
    }
  })
}

const source = 'Strickland and Yager-Elorriaga 2010'
/** The paper's lattice: nodes³ points round the origin, and a layer of zeros. */
const lattice = (nodes, spacing) => grid({ cells: [nodes + 1, nodes + 1, nodes + 1], spacing })

validate({ source, name: 'The 3D oscillator in imaginary time, on 50³ nodes' }, async (check) => {
  const well = { grid: lattice(50, 0.2), potential: ({ x, y, z }) => (x * x + y * y + z * z) / 2 }
  const relaxed = (options, count) =>
    levels({ ...well, eigensolver: imaginaryTime({ step: 0.01, tolerance: 1e-6, ...options }) }, count)
  const [ground, projected] = await relaxed({ snapshots: true }, 2)
  const [odd] = await relaxed({ parity: { z: 'odd' } }, 1)
  check('ground state', ground, 'computed', { reference: 1.4962406, absolute: 1e-4 })
  check('first excited, from a snapshot', projected, 'computed', { reference: 2.4912152, absolute: 1e-4 })
  check('first excited, by odd parity', odd, 'computed', { reference: 2.4912152, absolute: 1e-4 })
})

validate(
  {
    source,
    name: 'Hydrogen in imaginary time, restarted from coarser grids',
    erratum:
      "The printed update's result depends on the step and on a constant in the potential; subtracting the energy removes that.",
  },
  async (check) => {
    const relaxed = (nodes, spacing, options) =>
      measure(
        {
          grid: lattice(nodes, spacing),
          potential: ({ x, y, z }) => 1 / spacing - 1 / Math.max(Math.hypot(x, y, z), spacing),
          eigensolver: imaginaryTime({ tolerance: 1e-5, ...options }),
        },
        (atom) => [atom.levels(1), atom.convergence(0)],
      ).then(([[energy], { products }]) => ({ energy: energy - 1 / spacing, products }))
    const [fromNoise, restarted] = [await relaxed(64, 0.4), await relaxed(64, 0.4, { coarsenings: 1 })]
    const odd = await relaxed(64, 0.4, { parity: { z: 'odd' }, coarsenings: 1 })
    const fine = await relaxed(128, 0.2, { coarsenings: 2 })
    check('ground state on 64³ nodes', fromNoise.energy, 'computed', { reference: -0.456339, absolute: 2e-4 })
    check('lowest state odd in z', odd.energy, 'computed', { reference: -0.125257, absolute: 2e-4 })
    check('ground state on 128³ nodes', fine.energy, 'computed', { reference: -0.485034, absolute: 2e-4 })
    check('fine steps after a restart, over those from noise', restarted.products / fromNoise.products, 'published', {
      below: 1,
    })
  },
)

validate(
  {
    source,
    name: 'A dodecahedral well, on 64³ nodes',
    erratum:
      'The last family of vertices is (±1, 0, ±1/φ²). The published −99.78 and −99.55 fit a solid 0.8 times as wide.',
  },
  async (check) => {
    const golden = (1 + Math.sqrt(5)) / 2
    const inside = (a, b) => Math.abs(a) + golden * Math.abs(b) <= golden * 6.3
    const potential = ({ x, y, z }) => (inside(x, z) && inside(y, x) && inside(z, y) ? -100 : 0)
    const eigensolver = chebyshevFilter({ tolerance: 1e-6 })
    const [ground, excited] = await levels({ grid: lattice(64, 0.2), potential, eigensolver, initial: { level: 1 } }, 2)
    check('ground state', ground, 'computed', { reference: -99.8565, absolute: 2e-3 })
    check('first excited', excited, 'computed', { reference: -99.7075, absolute: 2e-3 })
  },
)

validate({ source, name: 'Slabs on one thread and on two' }, async (check) => {
  const states = []
  for (const threads of [1, 2]) {
    const well = schrodinger({
      grid: lattice(36, 0.3),
      potential: ({ x, y, z }) => (x * x + 2 * y * y + 3 * z * z) / 2,
      eigensolver: imaginaryTime({ tolerance: 1e-4 }),
    })
    await using sim = await compose({ units: 'atomic', plugins: [well], threads })
    states.push(sim.measure(well.eigenstate(0)).re.values)
  }
  const difference = states[0].reduce((most, value, n) => Math.max(most, Math.abs(value - states[1][n])), 0)
  check('largest difference of the states', difference, 'exact', { below: 1e-12 })
})
