// Random fields that are large enough for tiles in time keep their bits, however a run is shared, cut or observed.
import * as P from 'psilux'
import { seededRandom } from 'psilux/plugin'
import { expect, it } from 'vitest'

const WALLS = ['electric', 'magnetic', 'periodic', { bloch: 0.1 }]
const MEDIA = [
  { epsilon: 5, mu: 1.3 },
  { epsilon: 2, conductivity: 0.2 },
  { drude: { plasma: 0.5, damping: 0.05 } },
  { lorentz: { strength: 1, resonance: 0.6, damping: 0.1 } },
]

/** A current fills the plane, so every tile holds a field from the first step on. */
function setUp(seed) {
  const random = seededRandom(seed)
  const between = (low, high) => low + (high - low) * random()
  const pick = (list) => list[Math.floor(between(0, list.length))]
  const place = () => ({ x: between(-150, 150), y: between(-150, 150) })
  const edge = { x: between(-150, 150), y: 170 }
  const light = P.yee({
    grid: P.grid({ cells: [Math.round(between(350, 420)), Math.round(between(345, 365))], spacing: 1 }),
    walls: { y: pick(WALLS) },
    order: pick([2, 2, 4]),
    media: [0, 9].map((by) => ({ inside: P.sphere({ radius: 20, at: { ...edge, x: edge.x + by } }), ...pick(MEDIA) })),
  })
  const along = pick(['x', 'z'])
  const pulse = P.gaussianPulse({ frequency: 0.04, width: 30, peakTime: 5, along })
  const flood = P.current({
    at: { x: [-160, 160], y: [-172, 172] },
    pulse,
    profile: ({ x, y }) => Math.sin(0.3 * x + 0.2 * y),
  })
  const frequencies = Array.from({ length: pick([3, 37, 70]) }, (_, n) => 0.03 + n / 3000)
  const component = `E${along}` as const
  const [point, line] = [
    P.fourierField({ component, at: place(), frequencies }),
    P.flux({ through: { x: edge.x }, frequencies }),
  ]
  return {
    plugins: [light, flood, point, line, P.cpml({ along: 'x', layers: 6 })],
    probe: light.probe(component, place()),
    measured: [light.slice(component), line.spectrum, ...frequencies.map((_, n) => point.amplitude('imaginary', n))],
  }
}

async function outcome(seed, threads, stops) {
  const { plugins, probe, measured } = setUp(seed)
  await using sim = await P.compose({ units: 'c=1', plugins, threads, warn() {} })
  const { values } = sim.record(probe, P.everyStep())
  let found = []
  for (const until of stops) {
    await sim.run({ until })
    found = measured.map((what) => sim.measure(what))
  }
  expect(Math.max(...values.map(Math.abs))).toBeGreaterThan(0)
  const bits = (value) =>
    Buffer.from(Float64Array.from(Array.isArray(value) ? value : value.values).buffer).toString('base64')
  return [values, ...found].map(bits)
}

it.for([1, 2])('threads and stops change no bit of field %i', async (seed) => {
  const [whole, cut] = [await outcome(seed, 1, [20]), await outcome(seed, 1 + seed, [1.7, 9.1, 14, 20])]
  expect(whole.flatMap((bits, n) => (bits === cut[n] ? [] : n))).toEqual([])
})
