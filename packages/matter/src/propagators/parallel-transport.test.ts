import { compose, crankNicolson, grid, nLevel, parallelTransport, rungeKutta, schrodinger } from 'psilux'
import { expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })

async function dipole(propagator, step, initial) {
  const electrons = schrodinger({
    grid: grid({ x: [-6, 6], cells: 24 }),
    potential: ({ x }) => -3 / Math.hypot(x, 1),
    drivenPotential: { shape: ({ x }) => 0.2 * x, amplitude: Math.sin },
    nonlinearity: { strength: 0.3 },
    initial,
    propagator,
    step,
  })
  await using sim = await atomic(electrons)
  await sim.run({ until: 2 })
  return sim.measure(electrons.dipole('x'))
}

const orbitals = [2, 2, 0.5].map((occupation, level) => ({ level, occupation }))

it('interacting orbitals of unequal occupation converge to the plain gauge', async () => {
  const exact = await dipole(rungeKutta(), 0.002, orbitals)
  for (const [propagator, order] of [
    [parallelTransport(), 2],
    [parallelTransport({ integrator: 'crank-nicolson' }), 2],
    [parallelTransport({ integrator: 'hamiltonian-midpoint' }), 2],
    [parallelTransport({ integrator: 'runge-kutta' }), 4],
    [crankNicolson(), 2],
  ]) {
    const error = async (step) => (await dipole(propagator, step, orbitals)) - exact
    expect(Math.log2((await error(0.04)) / (await error(0.02)))).toBeCloseTo(order, 0)
  }
})

const atom = (propagator, initial) =>
  nLevel({
    hamiltonian: [
      [3, [1, 2], 0],
      [[1, -2], 5, 1],
      [0, 1, 9],
    ],
    initial,
    propagator,
    step: 5,
  })

it('an eigenstate stays fixed at any step', async () => {
  const levels = atom(parallelTransport(), { level: 1 })
  await using sim = await atomic(levels)
  const before = sim.measure(levels.amplitudes()).flat()
  // Round-off in the norm turns the phase by about ε(Et)², which is 1e-11 here.
  await sim.run({ until: 50 })
  for (const [n, value] of sim.measure(levels.amplitudes()).flat().entries()) expect(value).toBeCloseTo(before[n], 10)
})

it('says so when the mixing does not converge', async () => {
  await using sim = await atomic(atom(parallelTransport({ maxIterations: 2 }), { populations: [0.5, 0.5] }))
  await expect(sim.run({ until: 100 })).rejects.toThrow(/Anderson mixing left .* after 2 iterations .* shorter step/)
})

it('refuses options and states that the integrator cannot use', async () => {
  await expect(atomic(atom(parallelTransport({ integrator: 'runge-kutta', mixing: 0.5 })))).rejects.toThrow(/no effect/)
  const twice = [{ level: 0 }, { level: 0 }]
  await expect(atomic(atom(parallelTransport({ integrator: 'hamiltonian-midpoint' }), twice))).rejects.toThrow(
    /orthonormal/,
  )
})
