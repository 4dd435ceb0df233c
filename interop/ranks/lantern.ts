import { cpml, defineStudy, dipole, every, fourierField, gaussianPulse, grid, parameter, sphere, yee } from 'psilux'
import { definePlugin, fieldSystem, NODES } from 'psilux/plugin'

const rank = Number(process.env.OMPI_COMM_WORLD_RANK ?? 0)

const peek = definePlugin({
  name: 'peek',
  options: () => ({}),
  requires: { on: fieldSystem },
  setup: ({ store }, { on: { grid } }) =>
    store.field('copy', { grid, stagger: NODES, timeOffset: 0, dimension: 'length' }).view.data,
})

export default defineStudy({
  title: 'A lantern that can go wrong',
  parameters: {
    cells: parameter.integer(47, 'Cells along x'),
    epsilon: parameter.number(4, 'The permittivity of the sphere'),
  },
  async run({ parameters: { cells, epsilon }, compose, output }) {
    // Not a parameter, so that a checkpoint resumes without it.
    const fault = process.env.FAULT
    if (fault === 'set-up' && rank === 1) throw new Error('No luck in the set-up.')
    if (fault === 'chance') Math.random()
    const light = yee({
      grid: grid({ cells: [cells, 48, 48], spacing: 1 }),
      media: [{ inside: sphere({ radius: 6 }), epsilon }],
    })
    const pulse = gaussianPulse({ frequency: 0.04, width: 6, along: 'z' })
    const moment = fault === 'blow-up' ? (time) => (time > 5 ? 1e200 : 0) : pulse
    const transform = fourierField({ component: 'Ez', at: { y: 0 }, frequencies: [0.04] })
    await using sim = await compose({
      units: 'c=1',
      plugins: [
        light,
        dipole({ at: { x: 9 }, along: fault === 'blow-up' ? 'z' : undefined, moment }),
        transform,
        cpml({ layers: 3 }),
        ...(fault === 'whole-array' ? [peek()] : []),
      ],
    })
    output.frames(sim, 'volume', light.slice('Ez'), every(12))
    output.series(sim, 'energy', light.energy, every(2))
    sim.observe(light.probe('Ez'), every(1)).subscribe(({ time }) => {
      if (time < 15 || rank !== Number(process.env.FAULTY_RANK ?? 1)) return
      if (fault === 'observer') throw new Error('No luck in the observer.')
      if (fault === 'signal' && time < 16) process.emit('SIGTERM')
    })
    await sim.run({ until: 36 })
    const { values } = sim.measure(transform.amplitude('modulus', 0))
    const arrays = Number(/memory +([\d.]+) MiB/.exec(sim.describe())?.[1])
    if (fault === 'none') output.csv('memory', { arrays: [arrays] })
    return {
      energy: sim.measure(light.energy),
      transform: values.reduce((sum, value) => sum + value),
      whole: sim.measure(light.slice('Hx')).values[70_000] ?? null,
    }
  },
})
