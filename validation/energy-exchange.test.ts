import {
  compose,
  coupler,
  cpml,
  drive,
  every,
  gaussianPulse,
  grid,
  nLevel,
  potentials,
  riemannSilberstein,
  schrodinger,
  sheet,
  stencil,
  volume,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const natural = (plugins) => compose({ units: 'c=1', plugins })

for (const solver of [yee, potentials, riemannSilberstein]) {
  const { name } = solver({ grid: grid({ cells: 2, spacing: 1 }) })
  validate(
    { source: 'Conservation of energy (exact)', name: `2D matter on a finer, offset grid in ${name}` },
    async (check) => {
      for (const [fieldSteps, matterSteps] of [
        [1, 1],
        [5, 1],
        [50, 1],
        [1, 5],
        [1, 50],
      ]) {
        const light = solver({ grid: grid({ cells: [24, 22], spacing: 0.7 }), step: 0.04 / fieldSteps })
        const electron = schrodinger({
          grid: grid({ cells: [22, 22], spacing: 0.4 }),
          potential: ({ x, y }) => (x * x + y * y) / 2,
          initial: { wavefunction: ({ x, y }) => Math.exp(-((x - 0.5) ** 2 + (y + 0.2) ** 2) / 2) },
          step: 0.04 / matterSteps,
        })
        const link = coupler({ geometry: volume({ at: { x: 0.23 }, density: 2 }), selfField: 'frozen-background' })
        await using sim = await natural([light, electron, link])
        const before = sim.measure(electron.energy)
        await sim.run({ until: 8 })
        const ratio = sim.measure(light.energy) / (2 * (before - sim.measure(electron.energy)))
        check(`gained over lost, ${fieldSteps} field steps to ${matterSteps} of matter`, ratio, 'exact', {
          reference: 1,
          relative: 0.005,
        })
      }
    },
  )
}

validate(
  { source: 'Gauge invariance (exact)', name: 'a driven, radiating sheet of anharmonic wells' },
  async (check) => {
    const levels = 12
    const well = (options) =>
      schrodinger({
        grid: grid({ z: [-6, 6], spacing: 0.2 }),
        kinetic: stencil({ order: 8 }),
        potential: ({ z }) => (z * z) / 2 + 0.05 * z ** 4,
        step: 0.005,
        ...options,
      })
    async function observe(matter) {
      const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.05 }), step: 0.005 })
      const link = coupler({ geometry: sheet({ density: 0.3 }), selfField: 'frozen-background' })
      const pulse = gaussianPulse({ amplitude: 0.4, width: 1.5, angularFrequency: 1.1, along: 'z' })
      await using sim = await natural([light, matter, link, cpml({ layers: 20 }), drive({ pulse })])
      const series = [matter.dipole('z'), matter.population(1), light.probe('Ez', { x: 0.5 })].map((what) =>
        sim.record(what, every(0.25)),
      )
      await sim.run({ until: 20 })
      return series.map(({ values }) => values)
    }

    // The same well as a matrix of levels, which meets both the pulse and its own field in the length gauge.
    const bare = well()
    await using sim = await natural([bare])
    const energies = sim.measure(bare.levels(levels))
    const states = energies.map((_, n) => sim.measure(bare.eigenstate(n)).re)
    const { coordinates } = states[0].axes[0]
    const dipoles = states.map((a) =>
      states.map((b) => coordinates.reduce((sum, z, n) => sum - 0.2 * z * (a.values[n] * b.values[n]), 0)),
    )

    const velocity = await observe(well())
    for (const [name, matter] of [
      ['the pulse in the length gauge', well({ gauge: 'length' })],
      ['both fields in the length gauge', nLevel({ energies, dipoles: { z: dipoles }, step: 0.005 })],
    ]) {
      const length = await observe(matter)
      for (const [n, what] of ['dipole', 'population', 'emitted field'].entries()) {
        const gap = Math.max(...length[n].map((value, k) => Math.abs(value - velocity[n][k])))
        check(`${what}, relative to its peak, with ${name}`, gap / Math.max(...velocity[n].map(Math.abs)), 'exact', {
          below: 1e-3,
        })
      }
    }
  },
)
