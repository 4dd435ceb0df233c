import { chebyshevFilter, compose, mappedGrid, runStudy, schrodinger, Units } from 'psilux'
import h2Plus from '../examples/h2-plus.ts'
import { validate } from './case.ts'

const source = 'Bigaouette et al. 2011'
const KNOWN = { '1sσg': -1.1026, '2pσu': -0.66753, '2pπu': -0.42877, '2sσg': -0.36086, '3pσu': -0.25541 }
/** 2pπu is a pair. */
const distinct = (energies) => energies.toSpliced(3, 1)

async function levels(half, centres, count) {
  const range = [-half, half]
  const electron = schrodinger({
    grid: mappedGrid({ x: range, y: range, z: range, cells: 47, finest: 0.1, centres: centres.map((z) => ({ z })) }),
    potential: ({ x, y, z }) => centres.reduce((sum, centre) => sum - 1 / Math.hypot(x, y, z - centre), 0),
    eigensolver: chebyshevFilter({ tolerance: 1e-7 }),
    initial: { level: count - 1 },
  })
  await using sim = await compose({ units: 'atomic', plugins: [electron] })
  return sim.measure(electron.levels(count))
}

validate({ source, name: 'The map round three centres', erratum: 'The printed widths are half-widths.' }, (check) => {
  const centres = [3, 5, 8]
  const [axis] = mappedGrid({ x: [0, 10], cells: 49, finest: 0.05, centres: centres.map((x) => ({ x })) }).resolve(
    new Units('atomic'),
  ).axes
  for (const [n, centre] of centres.entries()) {
    // Outside a core of half-width d, each node lies exp(h/d) times as far from the centre as the one before.
    const node = Math.ceil(axis.indexAt(centre + 0.2))
    const core = 0.05 / Math.log((axis.coordinate(node + 1) - centre) / (axis.coordinate(node) - centre))
    check(`half-width of the core at ${centre}`, core, 'published', {
      reference: [0.138, 0.0853, 0.114][n],
      absolute: [5e-4, 5e-5, 5e-4][n],
    })
  }
})

const erratum =
  'The printed stencil is erratic where the map has kinks; the three-point stencil for uneven nodes is used instead.'

validate({ source, name: 'Hydrogen on 48³ mapped nodes', erratum }, async (check) => {
  const energies = await levels(20, [0], 2)
  check('1s', energies[0], 'computed', { reference: -0.500321, absolute: 1e-4 })
  check('2p', energies[1], 'computed', { reference: -0.126414, absolute: 1e-4 })
})

validate({ source, name: 'H₂⁺ on 48³ mapped nodes', erratum }, async (check) => {
  const energies = distinct(await levels(15, [-1, 1], 6))
  for (const [n, [name, known]] of Object.entries(KNOWN).entries()) {
    check(name, energies[n], 'published', { reference: known, relative: 0.015 })
    check(`${name} of this grid`, energies[n], 'computed', {
      reference: [-1.1034, -0.6716, -0.4319, -0.3637, -0.2588][n],
      absolute: 1e-4,
    })
  }
})

validate({ source, name: 'The example h2-plus' }, async (check) => {
  const energies = distinct((await runStudy(h2Plus)).results.energies)
  for (const [n, [name, known]] of Object.entries(KNOWN).entries())
    check(name, energies[n], 'published', { reference: known, relative: 0.015 })
})
