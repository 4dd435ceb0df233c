import {
  at,
  defineStudy,
  dipole,
  everyStep,
  gaussianPulse,
  grid,
  interpolate,
  mappedGrid,
  type Position,
  schrodinger,
  yee,
} from 'psilux'

/** A packet that is off centre, and different along each axis. */
const packet = ({ x, y, z }: Position): number =>
  Math.exp(-((x - 0.1) ** 2) / 0.1 - (y - 1.2) ** 2 / 0.15 - (z + 0.3) ** 2 / 0.2)

export default defineStudy({
  title: 'Unequal sides <&">',
  async run({ compose, output }) {
    const initial = { wavefunction: (place: Position) => [packet(place), 0.5 * packet(place)] as const, rough: true }
    const electrons = {
      volume: schrodinger({ grid: grid({ x: [-1, 1], y: [0, 2.4], z: [-2, 1.5], cells: [10, 12, 14] }), initial }),
      uneven: schrodinger({ grid: mappedGrid({ x: [-1, 1], z: [-2, 1.5], cells: [11, 15], finest: 0.1 }), initial }),
    }
    const samples: Record<string, number[]> = {}
    for (const [name, electron] of Object.entries(electrons)) {
      await using sim = await compose({ units: 'eV-nm-fs', plugins: [electron] })
      output.frames(sim, name, electron.density(), at(0, 0.1))
      sim.observe(electron.density(), at(0.1)).subscribe(({ value }) => {
        const [x, z] = [value.axes[0].coordinates[6], value.axes[value.axes.length - 1].coordinates[6]]
        const y = value.axes.length === 3 ? 1 : 0
        samples[name] = [x, y, z, interpolate(value)({ x, y, z })]
      })
      output.frames(sim, `${name} ψ`, electron.wavefunction(), at(0))
      output.frames(sim, `${name}Line`, electron.density({ along: 'z' }), at(0))
      output.series(sim, `${name}Width`, electron.variance('x'), everyStep(2))
      await sim.run({ until: 0.11 })
    }

    const light = yee({ grid: grid({ x: [-30, 30], y: [0, 160], z: [-100, 200], cells: [6, 8, 10] }) })
    const source = dipole({ at: { y: 80, z: 20 }, moment: gaussianPulse({ width: 0.3, along: 'z' }) })
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [light, source] })
    output.frames(sim, 'E', { x: light.slice('Ex'), y: light.slice('Ey'), z: light.slice('Ez') }, at(1.5, 2))
    output.frames(sim, 'plane', { x: light.slice('Ex', { y: 40 }), z: light.slice('Ez', { y: 40 }) }, at(2))
    output.frames(sim, 'Hx', light.slice('Hx', { x: 0 }), at(2))
    await sim.run({ until: 2 })
    output.table('results', { time: { unit: 'fs', values: [sim.time] }, count: { values: [3] } })
    return {
      ...samples,
      time: sim.time,
      ex: sim.measure(light.probe('Ex', { x: 15, y: 40, z: 50 })),
      ez: sim.measure(light.probe('Ez', { x: 10, y: 100, z: -25 })),
      hx: sim.measure(light.probe('Hx', { x: 0, y: 50, z: 35 })),
    }
  },
})
