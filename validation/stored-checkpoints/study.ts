// The stored checkpoints belong to this study, so it must stay as it is.
import {
  box,
  coupler,
  cpml,
  defineStudy,
  every,
  flux,
  gaussianPulse,
  grid,
  localControl,
  parameter,
  planeWave,
  schrodinger,
  sheet,
  yee,
} from 'psilux'

export default defineStudy({
  title: 'A controlled sheet of electrons in front of a metal film',
  parameters: { density: parameter.number(0.1, 'Electrons per area') },
  async run({ parameters: { density }, compose, output }) {
    const film = { inside: box({ x: [0.5, 1] }), drude: { plasma: 2, damping: 0.1 } }
    const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.1 }), media: [film], step: 0.05 })
    const electron = schrodinger({
      grid: grid({ z: [-3, 3], spacing: 0.25 }),
      potential: ({ z }) => z ** 4 / 4,
      initial: { populations: [0.9, 0.1] },
      step: 0.1,
    })
    const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background', tolerance: 1e-10 })
    const wave = planeWave({
      direction: 'x',
      pulse: gaussianPulse({ amplitude: 0.1, frequency: 0.2, width: 1, along: 'z' }),
    })
    const passed = flux({ through: { x: 1.3 }, frequencies: [0.2] })
    const plugins = [light, electron, link, localControl({ target: 1, gain: 0.5 }), wave, passed, cpml()]
    await using sim = await compose({ units: 'c=1', plugins })
    const population = output.series(sim, 'population', electron.population(1), every(1))
    await sim.run({ until: 16 })
    return { values: [...population.values, sim.measure(passed.spectrum)[0], sim.measure(light.energy)] }
  },
})
