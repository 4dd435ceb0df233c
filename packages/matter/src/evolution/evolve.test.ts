import {
  absorbingPotential,
  compose,
  coupler,
  crankNicolson,
  drive,
  energyBalance,
  grid,
  leapfrog,
  localControl,
  rungeKutta,
  schrodinger,
  sheet,
  sineSquaredPulse,
  symplecticCoupler,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import {
  blockOf,
  definePlugin,
  evolve,
  gridContract,
  kernel,
  matterMeasurables,
  matterSystem,
  orbitalsOf,
  propagatorContract,
} from 'psilux/plugin'
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'

const line = grid({ z: [-8, 8], spacing: 0.5 })
const potential = ({ z }) => (z * z) / 50
const wavefunction = ({ z }) => Math.exp(-((z - 1) ** 2) / 2)

/** What `schrodinger()` is on that line, written on the contract. */
const particle = definePlugin({
  name: 'particle',
  provides: [matterSystem],
  options: ({ z, part }) => ({
    grid: part(gridContract),
    propagator: part(propagatorContract),
    step: z.number(),
    repulsion: z.number().default(0),
  }),
  setup(context, { grid, propagator, step, repulsion }) {
    const [{ cells, spacing, min }] = grid.axes
    const box = { lo: [1], hi: [cells] }
    const position = ([node]) => ({ x: 0, y: 0, z: min + node * spacing })
    const sampled = (value) => context.engine.array(box).fill((index) => value(position(index)))
    const [diagonal, packet] = [sampled((at) => potential(at) + spacing ** -2), sampled(wavefunction)]
    const size = Math.hypot(...packet.read()) * Math.sqrt(spacing)
    const meanField = context.engine.array(box)
    const hamiltonian = {
      box,
      storage: { lo: [0], hi: [cells + 1] },
      layout: {},
      weight: spacing,
      spectrum: { lower: 0, upper: 2 / spacing ** 2 + potential({ z: min }) + repulsion },
      lacks: { splittable: 'it has no transform', ...(repulsion > 0 && { linear: 'it repels itself' }) },
      setTime() {},
      refresher(psi) {
        const density = psi.map((part) => part.slice(0, 0)).abs2()
        const program = context.engine.program([kernel(box, [meanField.set(density.times(repulsion))])])
        return () => program.run()
      },
      apply: (psi, use) => [
        kernel(
          blockOf(box, orbitalsOf(psi)),
          use(
            psi.times(diagonal.plus(meanField)).minus(
              psi
                .shift(-1, 1)
                .plus(psi.shift(-1, -1))
                .times(0.5 / spacing ** 2),
            ),
          ),
        ),
      ],
      deposit: () => [],
    }
    const initial = (psi) => psi.re.fill(([, node]) => packet.at([node]) / size, blockOf(box, 1))
    return evolve(
      { hamiltonian, dipole: { z: sampled(({ z }) => -z) }, initial, position, grid, propagator, step },
      context,
    )
  },
  measurables: (define) => matterMeasurables(define),
})

const laser = drive({ pulse: sineSquaredPulse({ angularFrequency: 1, cycles: 1, vectorPotential: 1 }) })
const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.2 }), step: 0.05 })
const linking = (couple, at) =>
  couple({ geometry: sheet({ density: 0.5, at }), selfField: 'corrected', level: 'electric-dipole' })
const places = [{ x: -1 }, { x: 0.5 }]

it.each([
  ['a drive and an absorbing potential', rungeKutta(), [laser, absorbingPotential({ width: 4, strength: 1 })]],
  [
    'the same in a field',
    rungeKutta(),
    [laser, absorbingPotential({ width: 4, strength: 1 }), light, linking(coupler)],
  ],
  ['a mask, as an ensemble', leapfrog(), [laser, waveMask({ width: 4, rate: 1 }), light, linking(coupler, places)]],
  ['the symplectic coupler', crankNicolson(), [light, linking(symplecticCoupler)]],
])('matter of a Hamiltonian and a dipole moves as schrodinger() does under %s', async (_, propagator, others) => {
  const options = { grid: line, propagator, step: 0.05 }
  const ends = []
  for (const matter of [
    particle(options),
    schrodinger({ ...options, potential, initial: { wavefunction }, gauge: 'length' }),
  ]) {
    await using sim = await compose({ units: 'c=1', plugins: [matter, ...others] })
    await sim.run({ until: 6 })
    ends.push([matter.norm, matter.dipole('z'), matter.energy].map((what) => sim.measure(what)))
  }
  expect(ends[0]).toEqual(ends[1].map((value) => expect.closeTo(value, 9)))
})

it('rolls back, resumes and is observed without a change', async () => {
  const matter = particle({ grid: line, propagator: leapfrog({ order: 4 }), step: 0.025 })
  const plugins = [matter, light, linking(coupler, places), waveMask({ width: 4, rate: 1 })]
  await checkPlugins({
    units: 'c=1',
    plugins,
    measure: [matter.dipole('z'), light.energy],
    until: 2,
    backends: ['wasm', 'js'],
  })
})

it.each([
  [/cannot follow the complex coordinate/, [wavePml({ width: 4 })]],
  [/does not know its levels/, [localControl({ target: 1, gain: 1 })]],
  [/electric dipole only/, [light, coupler({ geometry: sheet({ density: 1 }), selfField: 'none', level: 'minimal' })]],
])('says what its definition lacks: %s', async (message, others) => {
  const matter = particle({ grid: line, propagator: rungeKutta(), step: 0.05 })
  await expect(compose({ units: 'c=1', plugins: [matter, ...others] })).rejects.toThrow(message)
})

it('a mean field counts once in the ledger, and drives and masks account for its change', async () => {
  const options = { grid: line, propagator: rungeKutta(), step: 0.01 }
  const native = schrodinger({
    ...options,
    potential,
    gauge: 'length',
    initial: { wavefunction },
    nonlinearity: { strength: 2 },
  })
  const accounts = []
  for (const matter of [particle({ ...options, repulsion: 2 }), native]) {
    const plugins = [matter, laser, waveMask({ width: 4, rate: 1 })]
    await using sim = await compose({ units: 'atomic', backend: 'js', plugins, warn() {} })
    await sim.run({ until: 8 })
    accounts.push(sim.measure(energyBalance).systems[0])
  }
  const [ours, theirs] = accounts
  expect(ours.initialEnergy).toBeCloseTo(theirs.initialEnergy, 10)
  expect(ours.energy).toBeCloseTo(theirs.energy, 8)
  expect(ours.entries.map(({ value }) => value)).toEqual(theirs.entries.map(({ value }) => expect.closeTo(value, 4)))
  expect(Math.abs(ours.residual / ours.entries[1].value)).toBeLessThan(1e-2)
})
