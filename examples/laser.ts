import {
  box,
  coupler,
  cpml,
  defineStudy,
  densityMatrix,
  every,
  everyStep,
  filling,
  grid,
  operators,
  parameter,
  type Series,
  yee,
} from 'psilux'

/** A quarter of the wavelength, the gain layer's thickness, and the rate at which the top and the lower laser level empty. */
const [QUARTER, THICKNESS, EMPTYING] = [Math.PI / 2, 0.2, 0.1]

/** The angular frequency of a wave and its mean square, between its first and its last rise through zero. */
function waveOf({ times, values }: Series<number>): { frequency: number; power: number } {
  const rises = times.flatMap((_, n) => (n > 0 && values[n - 1] < 0 && values[n] >= 0 ? n : []))
  if (rises.length < 2) return { frequency: 0, power: 0 }
  const step = times[1] - times[0]
  const timeOf = (n: number): number => times[n] - (step * values[n]) / (values[n] - values[n - 1])
  const [first, last] = [rises[0], rises[rises.length - 1]]
  const duration = timeOf(last) - timeOf(first)
  const squares = values.slice(first, last).reduce((sum, value) => sum + value ** 2, 0)
  return { frequency: (2 * Math.PI * (rises.length - 1)) / duration, power: (squares * step) / duration }
}

export default defineStudy({
  title: 'A four-level laser',
  description:
    'A thin layer of pumped atoms lies at the antinode between a mirror and a Bragg stack, and starts to lase from noise. In 1D, with c = ħ = ε₀ = 1 and the line at ω = 1. The threshold is where the output of two further runs extrapolates to zero.',
  parameters: {
    pump: parameter.number(1e-4, 'The rate from the ground level to the top one', { min: 0, max: 0.01 }),
    density: parameter.number(0.32, 'Atoms per volume, each with a dipole of 1', { min: 0.15, max: 10 }),
    lifetime: parameter.number(300, "The upper laser level's lifetime", { min: 200, max: 3000 }),
    index: parameter.number(3, "The refractive index of the stack's two layers", { min: 2.5, max: 4 }),
    seed: parameter.integer(0, 'The seed of the noise'),
  },
  async run({ parameters: { pump, density, lifetime, index, seed }, compose, output }) {
    const spacing = QUARTER / index / 12
    const layers = [0, QUARTER + QUARTER / index].map((start) => 2 * QUARTER + start)
    const outside = layers[1] + QUARTER / index + 5 * spacing
    const light = yee({
      grid: grid({ x: [0, (Math.ceil(outside / spacing) + 20) * spacing], spacing }),
      media: [{ inside: layers.map((x) => box({ x: [x, x + QUARTER / index] })), epsilon: index ** 2 }],
    })
    const gainLayer = box({ x: [QUARTER - THICKNESS / 2, QUARTER + THICKNESS / 2] })

    // The rate equations choose the pumps and durations, and are drawn for comparison. No result comes from them.
    const areal = density * THICKNESS
    const clamped = (EMPTYING + 1 / lifetime) / 2 / (areal * index ** 4)
    const leakage = 2 / (index ** 4 * (2 * QUARTER + QUARTER / (index - 1)))
    const estimate = clamped / lifetime
    const expected = (rate: number): number => {
      const cycling = (rate * (1 - clamped)) / (1 + (3 * rate) / EMPTYING)
      return Math.max(0, areal * (cycling - (clamped + cycling / EMPTYING) / lifetime))
    }

    async function lase(rate: number, isShown: boolean): Promise<{ frequency: number; power: number }> {
      const atoms = densityMatrix({
        energies: [0, 0.5, 1.5, 2],
        dipoles: { z: operators.transition(4, 1, 2).plusAdjoint() },
        pump: { from: 0, to: 3, rate },
        transfer: [
          { from: 3, to: 2, rate: EMPTYING },
          { from: 2, to: 1, rate: 1 / lifetime },
          { from: 1, to: 0, rate: EMPTYING },
        ],
        noise: { rate: 1e-13, seed },
      })
      const link = coupler({ geometry: filling({ inside: gainLayer, density }), selfField: 'frozen-background' })
      await using sim = await compose({
        units: 'c=1',
        plugins: [light, atoms, link, cpml({ along: '+x', layers: 15 })],
      })
      const growth = leakage * (rate / estimate - 1)
      const until = 25 * lifetime + (growth > 0 ? Math.min(35 / growth, 4e5) : 10 / leakage)
      if (isShown) {
        output.series(sim, 'energy', light.energy, every(until / 500))
        output.series(sim, 'upper level', link.total(atoms.population(2)), every(until / 500))
      }
      await sim.run({ until })
      const wave = sim.record(light.probe('Ez', { x: outside }), everyStep(2))
      await sim.run({ until: until + 400 })
      return waveOf(wave)
    }

    const { frequency, power } = await lase(pump, true)
    const pumps = [1.5 * estimate, 2 * estimate]
    const powers = [(await lase(pumps[0], false)).power, (await lase(pumps[1], false)).power]
    const slope = (powers[1] - powers[0]) / (pumps[1] - pumps[0])
    const threshold = pumps[0] - powers[0] / slope

    const rates = Array.from({ length: 201 }, (_, n) => (n / 190) * Math.max(pump, pumps[1]))
    const measured = [[threshold, 0], [pump, power], ...pumps.map((rate, n) => [rate, powers[n]])].sort(
      ([a], [b]) => a - b,
    )
    output.linePlot({
      title: 'Light out against pump',
      x: { label: 'Pump rate' },
      y: { label: 'Power per area' },
      lines: [
        { label: 'Simulated', x: measured.map(([rate]) => rate), y: measured.map(([, out]) => out) },
        { label: 'Rate equations', x: rates, y: rates.map(expected) },
      ],
    })
    return { frequency, output: power, threshold, slope }
  },
})
