import {
  after,
  cpml,
  cylinder,
  defineStudy,
  dipole,
  every,
  everyStep,
  gaussianPulse,
  grid,
  parameter,
  resonances,
  yee,
} from 'psilux'

const BAND = [0.1, 0.2] as const
const LAYERS = 20

export default defineStudy({
  title: 'The modes of a ring resonator',
  description:
    'A pulse sets a dielectric ring ringing, in two dimensions with c = 1. Harmonic inversion of the field at one point gives the frequency and Q of each mode.',
  parameters: {
    index: parameter.number(3.4, "The ring's refractive index", { above: 1 }),
    innerRadius: parameter.number(1, 'The radius of its hole', { above: 0 }),
    width: parameter.number(1, 'Its width', { above: 0 }),
    leastQuality: parameter.number(20, 'Modes of lower Q are left out', { min: 0 }),
  },
  async run({ parameters: { index, innerRadius, width, leastQuality }, compose, output }) {
    const spacing = Math.min(1 / (32 * BAND[1] * index), width / 8)
    const cells = Math.ceil((innerRadius + width + 3) / spacing) + LAYERS
    const reach = cells * spacing
    // Each mode has an even and an odd twin. A magnetic wall keeps the even one, and halves the work.
    const light = yee({
      grid: grid({ x: [-reach, reach], y: [0, reach], spacing }),
      walls: { y: ['magnetic', 'electric'] },
      media: [
        { inside: cylinder({ radius: innerRadius + width }), epsilon: index ** 2 },
        { inside: cylinder({ radius: innerRadius }), epsilon: 1 },
      ],
    })
    const at = { x: innerRadius + 0.2 * width }
    const source = dipole({ at, along: 'z', moment: gaussianPulse({ frequency: 0.15, width: 6 }) })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, source, cpml({ layers: LAYERS, along: ['x', '+y'] })],
    })

    const roundTrip = 2 * Math.PI * index * (innerRadius + width)
    const quiet = sim.measure(light.timing).sourcesEnd + 10
    const duration = Math.max(300, 6 * roundTrip)
    const ringing = output.series(sim, 'ringing', light.probe('Ez', at), after(quiet, everyStep(8)))
    const field = output.frames(sim, 'field', light.slice('Ez'), every(duration / 24))
    await sim.run({ until: quiet + duration })

    const modes = resonances(ringing, { band: BAND }).filter(({ quality }) => quality > leastQuality)
    output.linePlot({
      title: 'The field in the ring after the pulse',
      x: { label: 'Time' },
      y: { label: 'E_z' },
      lines: [{ label: 'E_z', x: ringing.times, y: ringing.values }],
    })
    output.mapPlot({ title: 'The field in the upper half', frames: field })
    return {
      frequencies: modes.map(({ frequency }) => frequency),
      qualities: modes.map(({ quality }) => (Number.isFinite(quality) ? quality : null)),
    }
  },
})
