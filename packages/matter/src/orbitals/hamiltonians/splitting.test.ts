import { absorbingPotential, compose, drive, grid, sampledPulse, schrodinger, spectral, stencil } from 'psilux'
import { definePart, propagatorContract } from 'psilux/plugin'
import { expect, it } from 'vitest'

/** Strang splitting, as a third party would write it. */
const strang = definePart({
  name: 'strang',
  fills: propagatorContract,
  options: () => ({}),
  create: () => ({
    summary: 'Strang',
    needs: { splittable: 'Use another.' },
    steps: () => ({ preferred: 0.01 }),
    build({ hamiltonian, psi, step }, { engine }) {
      const { splitting } = hamiltonian
      const refresh = hamiltonian.refresher(psi)
      const first = engine.program([...splitting.damping(psi, step / 2), ...splitting.kinetic(psi, step, step / 2)])
      const last = engine.program([...splitting.potential(psi, step / 2), ...splitting.damping(psi, step / 2)])
      return {
        step(time) {
          hamiltonian.setTime(time + step / 2)
          refresh()
          first.run()
          refresh()
          last.run()
        },
      }
    },
  }),
})

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const packet = ({ x }) => [Math.cos(x), Math.sin(x)].map((part) => part * Math.exp(-((x - 0.5) ** 2)))
const wave = (x) => Math.sin((Math.PI * x) / 3)
const coupled = ({ x }) => [
  [wave(x), 0.5, 0.1 * wave(x)],
  [0.5, -wave(x), 0.3],
  [0.1 * wave(x), 0.3, 1],
]

it.each([
  { walls: 'dirichlet', kinetic: stencil({ order: 4 }) },
  { walls: 'neumann', kinetic: stencil({ order: 6 }), potential: coupled },
  { walls: 'periodic', kinetic: stencil(), drivenPotential: { shape: ({ x }) => Math.cos(x), amplitude: Math.sin } },
  {
    walls: 'neumann',
    kinetic: spectral(),
    gauge: 'length',
    drivenPotential: { value: ({ x }, t) => Math.sin(x - t), range: [-1, 1] },
  },
  {
    walls: 'periodic',
    kinetic: spectral(),
    potential: coupled,
    drivenPotential: { shape: coupled, amplitude: Math.sin },
  },
])('the exponentials are those of the operator that is applied, case %#', async (options) => {
  const evolve = async (propagator, step) => {
    const particle = schrodinger({
      grid: grid({ x: [-3, 3], cells: 30 }),
      initial: { wavefunction: packet },
      ...options,
      propagator,
      step,
    })
    await using sim = await atomic(
      particle,
      drive({ pulse: sampledPulse({ times: [0, 2], values: [1, -1], along: 'x' }) }),
    )
    await sim.run({ until: 1 })
    return sim.measure(particle.wavefunction()).re.values
  }
  const distance = async (step) => {
    const [split, whole] = [await evolve(strang(), step), await evolve(undefined, step)]
    return Math.hypot(...split.map((value, n) => value - whole[n]))
  }
  const [coarse, fine] = [await distance(0.001), await distance(0.0005)]
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1)
})

it('a soliton keeps its shape and its energy', async () => {
  const soliton = schrodinger({
    grid: grid({ x: [-16, 16], cells: 128 }),
    walls: 'periodic',
    kinetic: spectral(),
    nonlinearity: { strength: -1 },
    initial: { wavefunction: ({ x }) => [Math.cos(x), Math.sin(x)].map((part) => part / Math.cosh(x)), occupation: 2 },
    propagator: strang(),
  })
  await using sim = await atomic(soliton)
  await sim.run({ until: 3 })
  const { axes, values } = sim.measure(soliton.density())
  for (const [n, x] of axes[0].coordinates.entries()) expect(values[n]).toBeCloseTo(Math.cosh(x - 3) ** -2, 3)
  expect(sim.measure(soliton.energy)).toBeCloseTo(1 - 1 / 3, 6)
})

it('a flat absorbing potential damps at its rate', async () => {
  const particle = schrodinger({
    grid: grid({ x: [-20, 20], cells: 200 }),
    initial: { wavefunction: ({ x }) => Math.exp(-((x - 10) ** 2) / 4) },
    propagator: strang(),
  })
  await using sim = await atomic(particle, absorbingPotential({ width: 19, strength: 0.5, profile: 0 }))
  await sim.run({ until: 1 })
  expect(sim.measure(particle.norm)).toBeCloseTo(Math.exp(-1), 10)
})
