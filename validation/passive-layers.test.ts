import {
  box,
  compose,
  coupler,
  cpml,
  current,
  dipole,
  everyStep,
  gaussianPulse,
  grid,
  kohnSham,
  potentials,
  riemannSilberstein,
  sphere,
  volume,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const source = 'Stability of absorbers'
const sum = (values) => values.reduce((total, value) => total + value, 0)
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)

/** The mean energy in the last quarter of a run, over that in the second. */
async function gainOf(units, until, light, ...plugins) {
  await using sim = await compose({ units, warn() {}, plugins: [light, ...plugins] })
  const { values } = sim.record(light.energy, everyStep(100))
  await sim.run({ until })
  const quarter = Math.floor(values.length / 4)
  return sum(values.slice(-quarter)) / sum(values.slice(quarter, 2 * quarter))
}

validate({ source, name: 'A slab of ε = 4, five cells from default layers, over 10⁵ steps' }, async (check) => {
  for (const [name, solver] of Object.entries({ yee, potentials, riemannSilberstein })) {
    const light = solver({
      grid: grid({ x: ['-1 um', '1 um'], y: [0, '1 um'], spacing: '50 nm' }),
      media: [{ inside: box({ x: ['-250 nm', '250 nm'] }), epsilon: 4 }],
    })
    const moment = gaussianPulse({ frequency: '180 THz', width: '6.7 fs' })
    const emitter = dipole({ at: { x: '100 nm', y: '450 nm' }, along: { x: 1, y: 1, z: 1 }, moment })
    const gain = await gainOf('SI', '11.8 ps', light, emitter, cpml({ along: 'x' }))
    check(`late over earlier energy, ${name}`, gain, 'exact', { below: 1 })
  }
})

validate({ source, name: 'A lossless plasmonic rod, two cells from default layers, over 10⁵ steps' }, async (check) => {
  for (const layers of [4, 6]) {
    const light = yee({
      grid: grid({ x: [0, 10 + layers], y: [0, 10 + layers], spacing: 1 }),
      media: [{ inside: sphere({ radius: 8 }), drude: { plasma: 0.03 } }],
    })
    const moment = gaussianPulse({ angularFrequency: 0.021, width: 95 })
    const emitter = dipole({ at: { x: 5.6, y: 4.8 }, along: { x: 1, y: 1 }, moment })
    const gain = await gainOf('c=1', 7.1e4, light, emitter, cpml({ layers, along: ['+x', '+y'] }))
    check(`late over earlier energy, ${layers} layers`, gain, 'exact', { below: 1 })
  }
})

validate({ source, name: 'A kicked Na₈ in a box of a fiftieth of its wavelength' }, async (check) => {
  const cluster = kohnSham({
    grid: grid({ cells: [20, 20, 20], spacing: 1.5 }),
    jellium: { charge: 8, rs: 4 },
    kick: { z: 0.01 },
    step: 0.5,
  })
  const light = yee({ grid: grid({ cells: [26, 26, 26], spacing: 6 }) })
  const link = coupler({ geometry: volume(), selfField: 'corrected' })
  await using sim = await compose({ units: 'atomic', plugins: [cluster, light, link, cpml({ layers: 6 })] })
  const before = sim.measure(cluster.energy)
  await sim.run({ until: 200 })
  const change = Math.abs(sim.measure(cluster.energy) - before) / 4e-4
  check("change of energy, over the kick's", change, 'exact', { below: 1e-3 })
})

validate(
  { source: 'Reflection from absorbers', name: 'Oblique waves beside a slab, between Bloch walls' },
  async (check) => {
    async function trace(degrees, half, absorbers) {
      const light = yee({
        grid: grid({ cells: [2 * half, 4], spacing: 1 }),
        walls: { y: { bloch: 0.25 * Math.sin((degrees * Math.PI) / 180) } },
        media: [{ inside: box({ x: [-5, 5] }), epsilon: 4 }],
      })
      const pulse = gaussianPulse({ angularFrequency: 0.25, width: 400 })
      const sheet = current({ at: { x: -10, y: [-2, 2] }, along: 'z', pulse })
      await using sim = await compose({ units: 'c=1', warn() {}, plugins: [light, sheet, ...absorbers] })
      const { values } = sim.record(light.probe('Ez', { x: 18 }), everyStep())
      await sim.run({ until: 3000 })
      return values
    }
    for (const degrees of [15, 45, 70]) {
      const reference = await trace(degrees, 1550, [])
      const decibels = async (absorber) => {
        const errors = (await trace(degrees, 30, [absorber])).map((value, n) => value - reference[n])
        return 20 * Math.log10(largest(errors) / largest(reference))
      }
      const plain = await decibels(cpml({ shift: 0 }))
      check(`error at ${degrees}°, below −70 or the power law's (dB)`, await decibels(cpml()), 'computed', {
        below: Math.max(-70, plain),
      })
    }
  },
)
