import { coherence, defineStudy, emissionSpectrum, type MasterEquation, operators, parameter } from 'psilux'

export default defineStudy({
  title: 'Resonance fluorescence and the Mollow triplet',
  description:
    'A two-level atom that decays at the rate 1, under a laser: H = −Δσ†σ + (Ω/2)(σ + σ†) in the frame of the laser. It scatters one photon at a time, and a strong drive splits its line in three.',
  parameters: {
    rabi: parameter.number(4, 'Ω: the Rabi frequency, in decay rates'),
    detuning: parameter.number(0, 'Δ: the frequency of the laser less that of the atom'),
    dephasing: parameter.number(0, 'What adds to the rate ½ at which the coherence decays', { min: 0 }),
    delays: parameter.numbers([0, 0.5, 1], 'The delays at which g⁽²⁾ is reported, in lifetimes'),
  },
  async run({ parameters: { rabi, detuning, dephasing, delays }, output }) {
    const sigma = operators.annihilation(2)
    const excited = sigma.dagger().times(sigma)
    const atom: MasterEquation = {
      hamiltonian: excited.times(-detuning).plus(sigma.times(rabi / 2).plusAdjoint()),
      jumps: [
        { operator: sigma, rate: 1 },
        { operator: excited, rate: 2 * dephasing },
      ],
    }
    const light = { units: 'c=1', source: sigma } as const

    const { angularFrequencies, incoherent, intensity, coherentShare } = await emissionSpectrum(atom, light)
    output.table('spectrum', { detuning: { values: angularFrequencies }, incoherent: { values: incoherent } })
    output.linePlot({
      title: 'The Mollow triplet: all but the sharp line at the frequency of the laser',
      x: { label: 'ω − ω of the laser, in decay rates' },
      y: { label: 'Photons per lifetime and unit of ω' },
      lines: [{ label: 'Incoherent', x: angularFrequencies, y: incoherent }],
    })

    const points = Math.min(4000, Math.ceil(200 + 20 * Math.hypot(rabi, detuning)))
    const curve = await coherence(atom, {
      ...light,
      delays: Array.from({ length: points + 1 }, (_, n) => (8 * n) / points),
    })
    output.linePlot({
      title: 'Antibunching: after a photon, the atom must be excited again',
      x: { label: 'Delay, in lifetimes' },
      y: { label: 'g⁽²⁾' },
      lines: [{ label: 'g⁽²⁾', x: curve.delays, y: curve.g2 }],
    })

    const { g2 } = await coherence(atom, { ...light, delays })
    return { excited: intensity, coherentShare, g2: [...g2] }
  },
})
