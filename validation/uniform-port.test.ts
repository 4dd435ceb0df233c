import {
  absorbingPotential,
  chebyshev,
  compose,
  coupler,
  cpml,
  dipole,
  drive,
  everyStep,
  grid,
  leapfrog,
  partitionedRungeKutta,
  planeWave,
  potentials,
  riemannSilberstein,
  rungeKutta,
  schrodinger,
  sheet,
  sineSquaredPulse,
  spectral,
  splitOperator,
  stencil,
  surfaceFlux,
  symplecticCoupler,
  waveMask,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const source = 'The uniform port'
const natural = (plugins) => compose({ units: 'c=1', plugins })
const oscillator = (options) =>
  schrodinger({
    grid: grid({ z: [-6, 6], spacing: 0.4 }),
    kinetic: spectral(),
    potential: ({ z }) => (z * z) / 2,
    ...options,
  })

for (const [name, solver, couple, options] of [
  ['yee, leapfrog', yee, coupler, { propagator: leapfrog() }],
  ['potentials, symplectic, Chebyshev', potentials, symplecticCoupler, { propagator: chebyshev(), step: 0.02 }],
  [
    'Riemann–Silberstein, split operator on a ring',
    riemannSilberstein,
    coupler,
    { propagator: splitOperator(), walls: 'periodic' },
  ],
]) {
  validate({ source, name: `a sheet of oscillators reflects, ${name}` }, async (check) => {
    const density = 1
    async function behind(isThere) {
      const light = solver({ grid: grid({ x: [-2, 2], spacing: solver === riemannSilberstein ? 0.005 : 0.025 }) })
      const flash = dipole({ along: 'z', at: { x: -1 }, moment: (time) => 0.01 * Math.exp(-((time - 5) ** 2)) })
      const link = couple({ geometry: sheet({ density }), selfField: 'frozen-background' })
      await using sim = await natural([light, flash, cpml(), ...(isThere ? [oscillator(options), link] : [])])
      const { times, values } = sim.record(light.probe('Ez', { x: 1 }), everyStep())
      await sim.run({ until: 45 })
      return (omega) =>
        [Math.cos, Math.sin].map(
          (wave) => values.reduce((sum, value, n) => sum + value * wave(omega * times[n]), 0) * (times[1] - times[0]),
        )
    }
    const [incident, transmitted] = [await behind(false), await behind(true)]
    for (const omega of [0.7, 1, 1.4]) {
      const [[a, b], [c, d]] = [incident(omega), transmitted(omega)]
      const width = (density / 2) * omega
      const reference = width ** 2 / ((1 - omega ** 2) ** 2 + width ** 2)
      check(`reflectance at ω = ${omega}`, ((c - a) ** 2 + (d - b) ** 2) / (a * a + b * b), 'exact', {
        reference,
        relative: 0.02,
      })
    }
  })
}

const pulse = sineSquaredPulse({ angularFrequency: 1, cycles: 6, vectorPotential: 0.05, along: 'z' })

for (const [name, options, absorber] of [
  [
    'split operator',
    { kinetic: spectral(), propagator: splitOperator() },
    absorbingPotential({ width: 20, profile: 'transmission-free' }),
  ],
  [
    'Runge–Kutta in the length gauge',
    { propagator: rungeKutta(), gauge: 'length' },
    absorbingPotential({ width: 20, strength: 0.6 }),
  ],
  [
    'partitioned Runge–Kutta',
    { propagator: partitionedRungeKutta({ stages: 5 }), gauge: 'length' },
    waveMask({ width: 20, rate: 0.6 }),
  ],
]) {
  validate({ source, name: `light through the solver ionises as a drive does, ${name}` }, async (check) => {
    async function ionise(lighting) {
      const electron = schrodinger({
        grid: grid({ z: [-36, 36], spacing: 0.4 }),
        kinetic: stencil({ order: 4 }),
        potential: ({ z }) => -1 / Math.cosh(z) ** 2,
        ...options,
      })
      const flux = surfaceFlux({ radius: 12, maxEnergy: 1.5 })
      await using sim = await natural([electron, flux, absorber, ...lighting])
      await sim.run({ until: 90 })
      const spectrum = sim.measure(flux.spectrum)
      return [1 - sim.measure(electron.population(0)), spectrum.yield(), spectrum.meanEnergy()]
    }
    const driven = await ionise([drive({ pulse })])
    const lit = await ionise([
      yee({ grid: grid({ x: [-2, 2], spacing: 0.05 }) }),
      cpml(),
      planeWave({ direction: 'x', pulse }),
      coupler({ geometry: sheet({ density: 1 }), selfField: 'none', level: 'electric-dipole' }),
    ])
    for (const [n, quantity] of ['loss from the ground state', 'yield', 'mean energy'].entries())
      check(quantity, lit[n], 'computed', { reference: driven[n], relative: 0.002 })
  })
}
