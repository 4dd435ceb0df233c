import { defineStudy, drive, every, type JointAngles, parameter, sineSquaredPulse, twoElectronAtom } from 'psilux'

const HARTREE_EV = 27.211386246

export default defineStudy({
  title: 'Double ionisation of helium in full dimension',
  description:
    'Two photons free both electrons only together. Three can free them one after the other, which shows as two peaks on their line of total energy, at which the directions are nearly independent. It takes about a quarter of an hour on one core.',
  parameters: {
    energy: parameter.quantity(42, 'eV', 'The photon energy', { min: 41, max: 50 }),
    intensity: parameter.quantity(1e13, 'W/cm^2', 'The peak intensity', { above: 0 }),
    cycles: parameter.integer(40, 'The length of the sin² pulse', { min: 10 }),
    radius: parameter.number(20, 'Where the potentials end and the flux is taken, in bohr', { min: 15 }),
    maxL: parameter.integer(3, 'The highest angular momentum of an electron', { min: 2 }),
  },
  async run({ parameters: { energy, intensity, cycles, radius, maxL }, compose, output }) {
    const omega = energy / HARTREE_EV
    const [duration, width] = [(2 * Math.PI * cycles) / omega, omega / cycles]
    const maxEnergy = 3 * omega - 2.9 + 3 * width
    const helium = twoElectronAtom({
      radius,
      taper: 4,
      maxL,
      maxTotalL: 3,
      absorber: { nodes: 14, length: 2.5 },
      photoelectrons: { maxEnergy, points: Math.ceil((2 * maxEnergy) / width), averageFrom: duration + 5 * radius },
    })
    const pulse = sineSquaredPulse({
      angularFrequency: omega,
      cycles,
      intensity: `${intensity} W/cm^2`,
      envelopeOn: 'potential',
    })
    await using sim = await compose({ units: 'atomic', plugins: [helium, drive({ pulse })] })
    const until = duration + 7 * radius
    output.series(sim, 'norm', helium.norm, every(until / 200))
    await sim.run({ until })

    // The lines lie one photon apart, so half a photon to either side of each is its band.
    const [ground] = sim.measure(helium.levels(1))
    const { momenta, values } = sim.measure(helium.jointMomenta)
    const pairs = Array.from(values, (weight, n) => ({
      first: momenta[Math.floor(n / momenta.length)] ** 2 / 2,
      second: momenta[n % momenta.length] ** 2 / 2,
      weight,
    }))
    const line = (photons: number): typeof pairs =>
      pairs.filter(({ first, second }) => Math.abs(first + second - ground - photons * omega) < omega / 2)
    const centre = (some: typeof pairs): [number, number] => {
      const total = some.reduce((sum, { weight }) => sum + weight, 0)
      const mean = (of: 'first' | 'second'): number =>
        some.reduce((sum, pair) => sum + pair[of] * pair.weight, 0) / total
      return [mean('first'), mean('second')]
    }
    const lines = [2, 3].map((photons) => centre(line(photons))).map(([first, second]) => first + second)
    const half = line(3).filter(({ first, second }) => first > second)
    const highest = Math.max(...half.map(({ weight }) => weight))
    const peak = centre(half.filter(({ weight }) => weight > highest / 2))
    const sequential = sim.measure(helium.jointAngles({ energies: peak }))
    const shared = sim.measure(helium.jointAngles({ energies: [lines[1] / 2, lines[1] / 2] }))
    const backToBack = ({ angles: { length }, values }: JointAngles): number =>
      Math.max(...values.filter((_, n) => Math.floor(n / length) - (n % length) === (length - 1) / 2)) /
      Math.max(...values)

    const joint = sim.measure(helium.jointEnergies)
    output.mapPlot({
      title: 'Both electrons by energy',
      x: { label: 'E₁', unit: 'a.u.', points: joint.energies },
      y: { label: 'E₂', unit: 'a.u.', points: joint.energies },
      colour: { label: 'd²P/dE₁dE₂', unit: 'a.u.', log: true },
      values: joint.values,
    })
    for (const [title, { angles, values }] of [
      ['Directions at the sequential peak', sequential],
      ['Directions at equal shares of three photons', shared],
    ] as const) {
      const points = angles.map((angle) => (180 * angle) / Math.PI)
      const colour = { label: 'd⁴P/dE₁dE₂dΩ₁dΩ₂', unit: 'a.u.' }
      output.mapPlot({
        title,
        x: { label: 'θ₁', unit: '°', points },
        y: { label: 'θ₂', unit: '°', points },
        colour,
        values,
      })
    }
    const second = sim.measure(helium.differentialCrossSection({ photons: 2, energy: lines[0] / 2, angle: 0 }))
    output.polarPlot({
      title: 'The second electron, where the first goes along the polarisation with half of what two photons leave',
      radius: { label: 'd³σ/dE₁dΩ₁dΩ₂', unit: 'a.u.' },
      lines: [{ label: 'Two photons', angles: second.angles, values: second.values }],
    })
    return {
      groundEnergy: ground,
      lines,
      sequentialPeak: peak,
      sequentialCorrelation: sequential.correlation,
      equalSharingCorrelation: shared.correlation,
      backToBackOverPeak: backToBack(shared),
      singleYield: sim.measure(helium.singleIonisation(0)).yield(),
      doubleYield: sim.measure(helium.doubleIonisation).yield(),
      twoPhotonCrossSectionCm4s: sim.units.convert(sim.measure(helium.crossSection(2)), 'cm^4 s'),
    }
  },
})
