import { compose, coupler, cpml, everyStep, grid, kohnSham, planeWave, sineSquaredPulse, volume, yee } from 'psilux'
import { validate } from './case.ts'

const source = 'Jestädt 2018'
const [OMEGA, DURATION] = [0.095, 2 * ((2 * Math.PI) / 0.095)]

/** The pulse is timed at the dimer, whatever the box, and so starts late enough to enter that first. */
const START = 4

/** The dipoles along z and x of a coarse dimer, in a pulse that travels along x. */
async function illuminate({ cells = 24, amplitude = 1e-4, omega = OMEGA, duration = DURATION, ...coupling }) {
  const dimer = kohnSham({
    grid: grid({ cells: [16, 16, 28], spacing: 2 }),
    jellium: [-12.725, 12.725].map((z) => ({ charge: 8, rs: 4, at: { z } })),
    groundState: { tolerance: 1e-10 },
    step: 0.8,
  })
  const pulse = sineSquaredPulse({ angularFrequency: omega, amplitude, duration, start: START, along: 'z' })
  await using sim = await compose({
    units: 'atomic',
    plugins: [
      yee({ grid: grid({ cells: [cells, cells, cells], spacing: 16 }) }),
      dimer,
      cpml({ layers: 5 }),
      planeWave({ direction: 'x', pulse, origin: {} }),
      coupler({ geometry: volume(), selfField: 'none', level: 'electric-dipole', ...coupling }),
    ],
  })
  const [z, x] = (['z', 'x'] as const).map((axis) => sim.record(dimer.dipole(axis), everyStep()))
  await sim.run({ until: START + duration })
  return { z, x }
}

const peak = (values: readonly number[]): number => Math.max(...values.map(Math.abs))

validate(
  {
    source,
    name: 'a jellium dimer feels next to nothing of its own light',
    erratum:
      'The large differences reported between forward and forward–backward coupling are not reproduced: a transverse field taken within a finite box would cause them.',
  },
  async (check) => {
    const { z, x } = await illuminate({})
    for (const [cells, level] of [
      [32, 'electric-dipole'],
      [24, 'minimal'],
    ] as const) {
      const { values } = (await illuminate({ cells, level, selfField: 'corrected' })).z
      const change = peak(values.map((value, n) => value - z.values[n])) / peak(z.values)
      check(`change of the dipole by feedback, ${level}, ${cells}³ cells`, change, 'exact', { below: 0.01 })
    }
    check('dipole along the beam over that along the axis', peak(x.values) / peak(z.values), 'exact', { below: 1e-8 })
  },
)

validate({ source, name: 'a second harmonic along the beam, beyond the electric dipole' }, async (check) => {
  const omega = 0.04
  const harmonics = async (amplitude: number): Promise<number[]> => {
    const { times, values } = (
      await illuminate({ amplitude, omega, duration: (6 * Math.PI) / omega, level: 'electric-quadrupole' })
    ).x
    const part = (wave, order: number): number =>
      values.reduce(
        (sum, value, n) => sum + value * Math.sin((Math.PI * n) / values.length) ** 2 * wave(order * omega * times[n]),
        0,
      )
    return [1, 2].map((order) => Math.hypot(part(Math.cos, order), part(Math.sin, order)))
  }
  const [weak, strong] = [await harmonics(1e-4), await harmonics(2e-4)]
  check('power of the field in the 2ω part of ⟨x⟩', Math.log2(strong[1] / weak[1]), 'exact', {
    reference: 2,
    absolute: 0.02,
  })
  check('its 2ω part over its ω part', strong[1] / strong[0], 'exact', { above: 3 })
})
