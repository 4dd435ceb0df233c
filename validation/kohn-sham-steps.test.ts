import { absorptionSpectrum, compose, every, grid, kohnSham } from 'psilux'
import { validate } from './case.ts'

const kick = '0.001 bohr^-1'
const CORNERS = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
]

/** The lines of methane in the first 4 fs, and what it has lost at the end. */
async function methane(step, until) {
  const hydrogens = CORNERS.map(([x, y, z]) => ({ element: 'H', at: { x: 0.063 * x, y: 0.063 * y, z: 0.063 * z } }))
  const electrons = kohnSham({
    grid: grid({ cells: [26, 26, 26], spacing: '0.2 Å' }),
    ions: [{ element: 'C' }, ...hydrogens],
    kick: { x: kick },
    step,
  })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [electrons] })
  const before = sim.measure(electrons.energy)
  const dipole = sim.record(electrons.dipole('x'), every(0.02))
  await sim.run({ until: 4 })
  const { lines } = absorptionSpectrum({ dipole, kick, units: sim.units, upTo: '45 eV' })
  await sim.run({ until })
  return {
    lines,
    energy: Math.abs(sim.measure(electrons.energy) - before),
    norm: Math.abs(sim.measure(electrons.norm) / 8 - 1),
  }
}

validate({ source: 'Strang 1968', name: 'Methane on its default step of 5 as, against 1.25 as' }, async (check) => {
  const [coarse, fine] = [await methane(undefined, 20), await methane(0.00125, 4)]
  const worst = (part) => Math.max(...fine.lines.map((line, n) => Math.abs(coarse.lines[n][part] - line[part])))
  check('lines below 45 eV', fine.lines.length, 'computed', { above: 7 })
  check('largest shift of a line (eV)', worst('energy'), 'computed', { below: 0.01 })
  check('largest change of a strength', worst('strength'), 'computed', { below: 0.01 })
  check('energy lost in 20 fs (eV)', coarse.energy, 'exact', { below: 1e-5 })
  check('share of the norm lost in 20 fs', coarse.norm, 'exact', { below: 1e-7 })
})
