import {
  absorbingPotential,
  defineStudy,
  drive,
  everyStep,
  grid,
  harmonicSpectrum,
  PsiluxError,
  type PulseSamples,
  parameter,
  readPulse,
  sampledPulse,
  schrodinger,
  spectral,
  spectrum,
  splitOperator,
  timeFrequencyMap,
  trapezoidPulse,
  Units,
} from 'psilux'

const BINDING = 0.5
const units = new Units('atomic')

/** Ten cycles with a flat top. */
function flatTop(wavelength: number, intensity: number) {
  const omega = (2 * Math.PI * units.c) / units.value(`${wavelength} nm`, 'length')
  const peak = Math.sqrt((2 * units.value(`${intensity} W/cm^2`, 'intensity')) / (units.epsilon0 * units.c))
  const pulse = trapezoidPulse({
    angularFrequency: omega,
    vectorPotential: peak / omega,
    cycles: [2, 6, 2],
    ramp: 'sine-squared',
  })
  return { pulse, omega, peak, duration: (20 * Math.PI) / omega }
}

/** A file's field, on a smooth curve through its samples: straight lines between them would hold harmonics of their own. */
function smoothed({ times, values }: PulseSamples) {
  const count = Math.ceil((times[times.length - 1] - times[0]) / 0.1)
  const fine = Array.from(
    { length: count + 1 },
    (_, n) => times[0] + (n / count) * (times[times.length - 1] - times[0]),
  )
  let next = 0
  const field = fine.map((time) => {
    while (times[next] < time) next++
    const first = Math.max(0, Math.min(next - 3, times.length - 6))
    const near = times.slice(first, first + 6)
    const weight = (at: number): number =>
      near.reduce((all, other) => (other === at ? all : (all * (time - other)) / (at - other)), 1)
    return near.reduce((sum, at, n) => sum + weight(at) * values[first + n], 0)
  })
  const { angularFrequencies, amplitudes } = spectrum({ times: fine, values: field })
  const top = amplitudes.reduce((best, amplitude, n) => (amplitude > amplitudes[best] ? n : best), 0)
  const omega = angularFrequencies[top]
  if (top === 0 || omega * (fine[count] - fine[0]) < 4 * Math.PI) {
    const problem = 'The field in the file does not oscillate for two periods or more.'
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Give the field itself, with its carrier.' })
  }
  // A parabola through the three highest points finds the carrier between them.
  const [below, at, above] = amplitudes.subarray(top - 1, top + 2)
  return {
    pulse: sampledPulse({ times: fine.map((time) => time - fine[0]), values: field }),
    omega: omega + (angularFrequencies[1] * (above - below)) / (2 * (2 * at - above - below)),
    peak: field.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    duration: fine[count] - fine[0],
  }
}

export default defineStudy({
  title: 'High harmonics from a one-dimensional atom',
  description:
    'Strong light drives the electron of soft-core hydrogen away and back. It emits odd harmonics, in a plateau that ends near Iₚ + 3.17 Uₚ.',
  parameters: {
    wavelength: parameter.quantity(800, 'nm', 'The wavelength of the light', { above: 0 }),
    intensity: parameter.quantity(1e14, 'W/cm^2', 'Its peak intensity', { above: 0 }),
    pulse: parameter.file(
      undefined,
      'Columns of time and field, in place of both, with headings such as time_fs,field_V_per_nm',
    ),
    timeUnit: parameter.text(undefined, "The unit of the file's times, unless their heading gives it"),
    fieldUnit: parameter.text(undefined, 'That of its field, likewise'),
  },
  async run({ parameters: { wavelength, intensity, pulse: file, timeUnit, fieldUnit }, compose, output }) {
    if (file === undefined ? (timeUnit ?? fieldUnit) !== undefined : wavelength !== 800 || intensity !== 1e14) {
      const problem = 'The light comes either from a file, with its units, or from a wavelength and an intensity.'
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Set the parameters of only one.' })
    }
    const { pulse, omega, peak, duration } =
      file === undefined
        ? flatTop(wavelength, intensity)
        : smoothed(await readPulse(file, { timeUnit, fieldUnit, units: 'atomic' }))

    // The classical cutoff sizes the grid and the steps, and has no part in the result.
    const classical = BINDING + (3.17 * peak ** 2) / (4 * omega ** 2)
    const highest = 2 * classical + 20 * omega
    const spacing = Math.min(0.4, 2 / (Math.sqrt(2 * classical) + peak / omega))
    const width = 40
    const half = (1.5 * peak) / omega ** 2 + 20 + width
    const step = spacing ** 2 / 3
    const electron = schrodinger({
      grid: grid({ cells: 64 * Math.ceil(half / spacing / 32), spacing }),
      walls: 'periodic',
      kinetic: spectral(),
      potential: ({ x }) => -1 / Math.sqrt(2 + x * x),
      propagator: splitOperator(),
      step,
    })
    const absorber = absorbingPotential({ width, profile: 'transmission-free' })
    await using sim = await compose({ units: 'atomic', plugins: [electron, drive({ pulse }), absorber] })
    const often = everyStep(Math.max(1, Math.floor(Math.PI / (1.5 * highest * step))))
    const acceleration = output.series(sim, 'acceleration', electron.dipoleAcceleration('x'), often)
    await sim.run({ until: duration })

    const range = { fundamental: omega, maxOrder: highest / omega }
    const harmonics = harmonicSpectrum(acceleration, range)
    const { orders, values, cutoff } = harmonics
    output.table('harmonics', { order: { values: orders }, power: { unit: 'a.u.', values } })
    output.linePlot({
      title: `The spectrum, whose classical cutoff is at order ${(classical / omega).toFixed(1)}`,
      x: { label: 'Harmonic order' },
      y: { label: '|a(ω)|²', unit: 'a.u.', log: true },
      lines: [{ label: 'Emitted', x: orders, y: values }],
    })
    const map = timeFrequencyMap(acceleration, { ...range, maxOrder: (1.5 * classical) / omega + 5 })
    output.mapPlot({
      title: 'When each harmonic is emitted',
      x: { label: 'Time', unit: 'fs', points: map.times.map((time) => units.convert(time, 'fs')) },
      y: { label: 'Harmonic order', points: map.orders },
      colour: { label: 'Power', unit: 'a.u.', log: true },
      values: map.values,
    })
    // Within a tenth of an order of each whole one, from the second up to the cutoff.
    const powerAt = (parity: number): number =>
      values.reduce((sum, value, n) => {
        const order = Math.round(orders[n])
        const counts = order > 1 && order <= (cutoff ?? 5) && order % 2 === parity && Math.abs(orders[n] - order) < 0.1
        return counts ? sum + value : sum
      }, 0)
    return {
      cutoffOrder: cutoff ?? null,
      cutoffEv: cutoff === undefined ? null : units.convert(cutoff * omega, 'eV'),
      evenOverOdd: powerAt(0) / powerAt(1),
      survival: sim.measure(electron.population(0)),
    }
  },
})
