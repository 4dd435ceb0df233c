import { compose, everyStep, firstCrossing, grid, kohnSham, schrodinger } from 'psilux'
import { validate } from './case.ts'

const cube = (cells: number, spacing: number) => grid({ cells: [cells, cells, cells], spacing })

async function ground(options) {
  const electrons = kohnSham({ groundState: { tolerance: 1e-4 }, ...options })
  await using sim = await compose({ units: 'atomic', plugins: [electrons] })
  return { levels: sim.measure(electrons.groundState).levels, energy: sim.measure(electrons.energy) }
}

const ATOMS = [
  { element: 'H', grid: cube(48, 0.3), levels: [-0.233471] },
  { element: 'C', grid: cube(60, 0.25), levels: [-0.500866, -0.199186] },
  { element: 'N', grid: cube(60, 0.22), levels: [-0.676151, -0.266297] },
  { element: 'O', grid: cube(60, 0.2), levels: [-0.871362, -0.338381] },
  { element: 'Na', grid: cube(48, 0.7), levels: [-0.103415] },
]

validate(
  { source: 'NIST atomic reference data', name: 'pseudo-atoms have the valence levels of all-electron LDA' },
  async (check) => {
    for (const { element, grid, levels } of ATOMS) {
      const found = (await ground({ grid, ions: { element }, groundState: { tolerance: 5e-4 } })).levels
      for (const [l, reference] of levels.entries())
        check(`${element}, ${'sp'[l]} level (hartree)`, found[l], 'published', { reference, relative: 0.005 })
    }
  },
)

validate({ source: 'Perdew, Burke and Ernzerhof 1996', name: 'the hydrogen atom with its spin' }, async (check) => {
  const { energy } = await ground({ grid: cube(44, 0.28), ions: { element: 'H' }, functional: 'pbe', spin: {} })
  check('energy (hartree)', energy, 'published', { reference: -0.5, absolute: 0.003 })
})

validate(
  {
    source: 'Moving ions (exact)',
    name: 'H₂ vibrates on its own energy curve',
    erratum:
      'The rounded C and D of Perdew and Zunger 1981 leave a jump in the energy at rs = 1; they are taken from continuity.',
  },
  async (check) => {
    const [mass, longest] = [1836.15, 1.56]
    const molecule = (bond: number, moving = {}) => ({
      grid: grid({ cells: [25, 25, 29], spacing: 0.38 }),
      ions: [-bond / 2, bond / 2].map((z) => ({ element: 'H', at: { z }, ...moving })),
    })
    const bonds = [1.36, 1.41, 1.46, 1.51, longest]
    const energies: number[] = []
    for (const bond of bonds) energies.push((await ground(molecule(bond))).energy)
    const curve = (bond: number): number =>
      energies.reduce(
        (sum, energy, j) =>
          sum +
          bonds.reduce((term, other, k) => (k === j ? term : (term * (bond - other)) / (bonds[j] - other)), energy),
        0,
      )
    // Half a period of the reduced mass on that curve, by small leapfrog steps.
    const force = (bond: number): number => (curve(bond - 1e-4) - curve(bond + 1e-4)) / 2e-4
    let [bond, speed, half] = [longest, 0, 0]
    for (; speed <= 0; half += 0.01) {
      speed += (0.01 * force(bond)) / (mass / 2)
      bond += 0.01 * speed
    }

    const electrons = kohnSham({ ...molecule(longest, { mass }), ionMotion: 'ehrenfest', step: 0.03 })
    await using sim = await compose({ units: 'atomic', plugins: [electrons] })
    const [parts, velocities] = [
      sim.record(electrons.energies, everyStep(50)),
      sim.record(electrons.ionVelocities, everyStep(50)),
    ]
    await sim.run({ until: 1.03 * half })
    const speeds = { times: velocities.times.slice(1), values: velocities.values.slice(1).map(([, ion]) => ion[2]) }
    const turn = firstCrossing(speeds, 0) as number
    const totals = parts.values.map((one) => Object.values(one).reduce((a, b) => a + b))
    const drift = (Math.max(...totals) - Math.min(...totals)) / Math.max(...parts.values.map(({ ions }) => ions))
    const wavenumber = (time: number): number => (219474.63 * Math.PI) / time
    check('frequency (cm⁻¹)', wavenumber(turn), 'computed', { reference: wavenumber(half), relative: 0.005 })
    check("range of the total energy over the ions' largest kinetic energy", drift, 'exact', { below: 1e-6 })
  },
)

validate({ source: 'Larmor precession (exact)', name: 'a spin precesses in 1 T' }, async (check) => {
  const electron = schrodinger({
    grid: grid({ z: ['-1 um', '1 um'], cells: 8 }),
    spin: { magneticField: { z: '1 T' }, direction: { x: 1 }, g: 2.00231930436 },
    step: '0.01 ps',
  })
  await using sim = await compose({ units: 'SI', plugins: [electron] })
  await sim.run({ until: '10 ps' })
  const [x, y] = (['x', 'y'] as const).map((axis) => sim.measure(electron.spin(axis)))
  check('Larmor frequency (GHz)', Math.atan2(y, x) / (2 * Math.PI * 0.01), 'exact', {
    reference: 28.024951,
    relative: 1e-6,
  })
})
