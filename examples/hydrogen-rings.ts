import { atom, defineStudy, drive, every, parameter, sineSquaredPulse, Units } from 'psilux'

/** The places of the values that are the highest within a reach of themselves, refined by a parabola. */
function peaks(places: Float64Array, values: Float64Array, reach: number): number[] {
  return [...places].flatMap((place, n) => {
    const isHighest = values.every((value, m) => Math.abs(places[m] - place) > reach || value <= values[n])
    if (!isHighest || n === 0 || n === places.length - 1) return []
    const shift = (values[n + 1] - values[n - 1]) / (2 * (2 * values[n] - values[n - 1] - values[n + 1]))
    return [place + (shift * (places[n + 1] - places[n - 1])) / 2]
  })
}

/** The slope of the straight line through the rings, against their number. */
function spacing(rings: readonly number[]): number | null {
  const numbers = rings.map((_, n) => n - (rings.length - 1) / 2)
  const sum = (of: readonly number[]): number => numbers.reduce((all, number, n) => all + number * of[n], 0)
  return rings.length > 1 ? sum(rings) / sum(numbers) : null
}

export default defineStudy({
  title: 'Above-threshold ionisation of hydrogen',
  description:
    'An infrared pulse frees the electron with more photons than it needs, so the momenta lie on rings whose energies are one photon apart. The stripes on a ring show its angular momentum.',
  parameters: {
    wavelength: parameter.quantity(800, 'nm', 'The wavelength', { min: 200, max: 2000 }),
    intensity: parameter.quantity(5e13, 'W/cm^2', 'The peak intensity', { min: 1e12, max: 3e14 }),
    cycles: parameter.integer(20, 'The length of the sin² pulse', { min: 4 }),
  },
  async run({ parameters: { wavelength, intensity, cycles }, compose, output }) {
    const units = new Units('atomic')
    const omega = (2 * Math.PI * units.c) / units.value(`${wavelength} nm`, 'length')
    const potential = Math.sqrt((8 * Math.PI * units.value(`${intensity} W/cm^2`, 'intensity')) / units.c) / omega
    const [duration, quiver] = [(2 * Math.PI * cycles) / omega, potential / omega]
    const maxEnergy = potential ** 2 + 5 * omega
    const radius = 40 + 2 * quiver
    const hydrogen = atom({
      radius,
      taper: radius / 2,
      maxL: Math.ceil(8 + 1.5 * quiver * Math.sqrt(2 * maxEnergy)),
      photoelectrons: {
        maxEnergy,
        points: Math.ceil((0.8 * cycles * maxEnergy) / omega),
        averageFrom: duration + 5 * radius,
      },
    })
    const pulse = sineSquaredPulse({ angularFrequency: omega, cycles, vectorPotential: potential })
    await using sim = await compose({ units: 'atomic', plugins: [hydrogen, drive({ pulse })] })
    const until = duration + 10 * radius
    output.series(sim, 'norm', hydrogen.norm, every(until / 200))
    await sim.run({ until })

    const spectrum = sim.measure(hydrogen.photoelectrons)
    const [all, along] = [spectrum.byEnergy(), spectrum.byEnergy({ towards: { z: 1 } })]
    const [rings, ringsAlong] = [all, along].map(({ energies, values }) => peaks(energies, values, 0.6 * omega))
    const bands = rings.slice(0, 3).map((ring) => ({ from: Math.max(0, ring - omega / 4), to: ring + omega / 4 }))

    const { axes, values } = spectrum.byMomentum({ along: ['x', 'z'], cut: true })
    const [x, z] = axes.map(({ name, coordinates }) => ({
      label: `p along ${name}`,
      unit: 'a.u.',
      points: coordinates,
    }))
    const colour = { label: 'd³P/dp³', unit: 'a.u.', log: true }
    output.mapPlot({ title: 'The momenta in a plane through the polarisation z', x, y: z, colour, values })
    output.table('spectrum', {
      energy: { unit: 'a.u.', values: all.energies },
      density: { unit: 'a.u.', values: all.values },
    })
    output.linePlot({
      title: 'The energies',
      x: { label: 'Kinetic energy', unit: 'a.u.' },
      y: { label: 'Electrons per energy', unit: 'a.u.', log: true },
      lines: [
        { label: 'All directions', x: all.energies, y: all.values },
        { label: 'Along the polarisation, per steradian', x: along.energies, y: along.values },
      ],
    })
    output.polarPlot({
      title: 'The first rings, by the angle to the polarisation',
      radius: { label: 'dP/dΩ', unit: '1/sr', log: true },
      lines: bands.map((band, n) => ({ label: `Ring ${n + 1}`, ...spectrum.byAngle(band) })),
    })
    const { values: first } = spectrum.byAngle({ ...bands[0], about: 'z' })
    return {
      rings,
      ringSpacing: spacing(rings),
      ringSpacingAlongPolarisation: spacing(ringsAlong),
      stripesOnFirstRing: first.filter((value, n) => value > (first[n - 1] ?? 0) && value >= (first[n + 1] ?? 0))
        .length,
      yield: spectrum.yield(),
    }
  },
})
