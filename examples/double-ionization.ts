import { defineStudy, drive, every, parameter, sineSquaredPulse, twoElectronAtom } from 'psilux'

export default defineStudy({
  title: 'Double ionisation of helium on a line',
  description:
    'Two electrons in −2/√(x² + ½) repel each other as 1/√(d² + 0.3), under A = A₀ sin²(πt/T) sin ωt in atomic units. The ion is bound by 2 and the atom by 2.88. Without repulsion the electrons are independent: if one leaves with a probability p, both do with p².',
  parameters: {
    omega: parameter.number(2.5, 'The photon energy', { min: 0.5, max: 10 }),
    repulsion: parameter.boolean(true, 'Whether the electrons repel each other'),
    amplitude: parameter.number(0.05, 'The peak vector potential A₀', { above: 0 }),
    cycles: parameter.integer(10, 'The length of the pulse', { min: 2 }),
    radius: parameter.number(15, 'Where the potentials end and the flux is taken', { min: 12 }),
  },
  async run({ parameters: { omega, repulsion, amplitude, cycles, radius }, compose, output }) {
    const [duration, width] = [(2 * Math.PI * cycles) / omega, omega / cycles]
    // One electron may take all that the fewest photons leave over, but two or more free both of them best.
    const [first, both] = repulsion ? [0.88, 2.88] : [2, 4]
    const photons = Math.max(2, Math.ceil(both / omega))
    const maxEnergy = Math.max(photons * omega - both, Math.ceil(first / omega) * omega - first) + 4 * width + 0.5
    // An electron that leaves the ion just above its threshold is the last to arrive.
    const excess = Math.ceil(2 / omega - 0.1) * omega - 2
    const wait = (2.5 * radius) / Math.sqrt(2 * Math.max(0.02, Math.min(0.5, excess - 1.5 * width)))

    const helium = twoElectronAtom({
      dimensions: 1,
      along: 'x',
      potential: (x) => -2 / Math.sqrt(x ** 2 + 0.5),
      repulsion: repulsion && ((distance) => 1 / Math.sqrt(distance ** 2 + 0.3)),
      radius,
      taper: 4,
      elements: { nodes: 8 },
      absorber: { nodes: 14 },
      photoelectrons: { maxEnergy, points: Math.ceil((2.5 * maxEnergy) / width), averageFrom: duration + 0.8 * wait },
    })
    const phase = Math.PI * (cycles - 1 / 2)
    const pulse = sineSquaredPulse({ angularFrequency: omega, cycles, vectorPotential: amplitude, phase })
    await using sim = await compose({ units: 'atomic', plugins: [helium, drive({ pulse })] })
    output.series(sim, 'ground', helium.population(0), every((duration + wait) / 100))
    await sim.run({ until: duration + wait })

    const double = sim.measure(helium.doubleIonisation)
    const channels = [0, 1].map((level) => sim.measure(helium.singleIonisation(level)))
    const { momenta, values } = sim.measure(helium.jointMomenta)
    output.mapPlot({
      title: 'Both electrons',
      x: { label: 'p₁', unit: 'a.u.', points: momenta },
      y: { label: 'p₂', unit: 'a.u.', points: momenta },
      colour: { label: 'd²P/dp₁dp₂', unit: 'a.u.', log: true },
      values,
    })
    const labels = ['Ion in its ground state', 'Ion in its first excited state', 'Both free']
    output.linePlot({
      title: 'One electron, by what becomes of the other',
      x: { label: 'Kinetic energy', unit: 'a.u.' },
      y: { label: 'dP/dE', unit: 'a.u.', log: true },
      lines: [...channels, double].map((spectrum, n) => {
        const { energies, values } = spectrum.byEnergy()
        return { label: labels[n], x: energies, y: values }
      }),
    })
    return {
      doubleYield: double.yield(),
      groundChannelYield: channels[0].yield(),
      excitedChannelYield: channels[1].yield(),
      meanTotalEnergy: 2 * double.meanEnergy(),
      groundEnergy: sim.measure(helium.levels(1))[0],
    }
  },
})
