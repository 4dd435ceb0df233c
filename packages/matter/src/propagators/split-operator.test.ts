import { compose, grid, rungeKutta, schrodinger, spectral, splitOperator } from 'psilux'
import { expect, it } from 'vitest'

const wave = (x) => Math.sin((Math.PI * x) / 3)
const cases = {
  static: { potential: ({ x }) => 2 * wave(x) },
  driven: { drivenPotential: { shape: ({ x }) => 2 * wave(x), amplitude: (t) => Math.cos(3 * t) } },
  nonlinear: { nonlinearity: { strength: 2 } },
  coupled: {
    potential: ({ x }) => [
      [wave(x), 1],
      [1, -wave(x)],
    ],
  },
}

async function evolve(options, propagator, step) {
  const particle = schrodinger({
    grid: grid({ x: [-3, 3], cells: 16 }),
    walls: 'periodic',
    kinetic: spectral(),
    initial: { wavefunction: ({ x }) => 2 + wave(x + 1) },
    ...options,
    propagator,
    step,
  })
  await using sim = await compose({ units: 'atomic', plugins: [particle] })
  await sim.run({ until: 1 })
  return sim.measure(particle.wavefunction()).re.values
}

it.each(Object.keys(cases))('composition reaches its order on a %s Hamiltonian', async (name) => {
  const exact = await evolve(cases[name], rungeKutta(), 1 / 4000)
  for (const options of [{ order: 2 }, { order: 4, outer: 'kinetic' }, { order: 6 }]) {
    const error = async (step) =>
      Math.hypot(...(await evolve(cases[name], splitOperator(options), step)).map((value, n) => value - exact[n]))
    expect(Math.log2((await error(1 / 20)) / (await error(1 / 40)))).toBeCloseTo(options.order, 0)
  }
})
