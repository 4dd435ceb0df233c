import { Units } from '@psilux/core'
import { operators, states } from '@psilux/matter'
import { describe, expect, it } from 'vitest'
import { coherence, correlation } from './correlations.ts'
import { emissionSpectrum, emittedPulse } from './emission.ts'

const { annihilation, number } = operators
const [sigma, excited] = [annihilation(2), number(2)]
const units = 'c=1'
const close = (values: readonly number[], digits: number) => values.map((value) => expect.closeTo(value, digits))
const driven = (rabi: number) => ({ hamiltonian: sigma.times(rabi / 2).plusAdjoint(), jumps: [sigma] })
const emitter = (frequency: number, dephasing = 0) => ({
  hamiltonian: excited.times(frequency),
  jumps: [sigma, { operator: excited, rate: 2 * dephasing }],
})
const inverted = { units, source: sigma, rate: 1, initial: states.fock(2, 1) } as const

describe('in the steady state', () => {
  it.each([4, 1e-4])('an atom at the Rabi frequency %d is antibunched', async (rabi) => {
    const delays = [1, 0, -0.5, 7]
    const { g2 } = await coherence(driven(rabi), { units, source: sigma, delays })
    const mu = Math.sqrt(Math.abs(rabi ** 2 - 1 / 16))
    const [cos, sin] = rabi > 0.25 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh]
    const exact = (t: number) => 1 - Math.exp(-0.75 * t) * (cos(mu * t) + (0.75 / mu) * sin(mu * t))
    expect(g2).toEqual(close(delays.map(Math.abs).map(exact), 9))
  })

  it('a warm cavity is bunched, and its line is a Lorentzian at its own frequency', async () => {
    const a = annihilation(14)
    const cavity = {
      hamiltonian: number(14).times(3),
      jumps: [
        { operator: a, rate: 1.1 },
        { operator: a.dagger(), rate: 0.1 },
      ],
    }
    const { g1, g2 } = await coherence(cavity, { units, source: a, delays: [0.7, -0.7] })
    expect(g1[0]).toEqual(
      close(
        [Math.cos(2.1), -Math.sin(2.1)].map((part) => part * Math.exp(-0.35)),
        10,
      ),
    )
    expect(g1[1]).toEqual([g1[0][0], -g1[0][1]])
    expect(g2[0]).toBeCloseTo(1 + Math.exp(-0.7), 9)
    const { angularFrequencies, incoherent, coherentShare } = await emissionSpectrum(cavity, { units, source: a })
    expect(incoherent).toEqual(
      close(
        angularFrequencies.map((w) => 0.05 / Math.PI / ((w - 3) ** 2 + 0.25)),
        9,
      ),
    )
    expect(Math.max(...incoherent)).toBeCloseTo(0.2 / Math.PI, 2)
    expect(coherentShare).toBeLessThan(1e-20)
  })

  it('a transition at 2 eV with a lifetime of 1 ns has its line, in any units', async () => {
    const atom = { hamiltonian: excited.times('2 eV'), t1: '1 ns', pump: { from: 0, to: 1, rate: '1 /ns' } } as const
    for (const system of ['SI', 'eV-nm-fs', 'GHz-ns'] as const) {
      const scale = new Units(system)
      const [centre, rate] = [scale.value('2 eV', 'energy') / scale.hbar, scale.value('1 /ns', 'rate')]
      const angularFrequencies = [centre, centre + rate]
      const { incoherent } = await emissionSpectrum(atom, { units: system, source: sigma, angularFrequencies })
      expect(incoherent.map((value) => 2 * Math.PI * rate * value)).toEqual(close([1, 0.5], 7))
    }
  })

  it('a dark source, a driven term and a stray option are refused', async () => {
    const light = { units, source: sigma, delays: 1 } as const
    await expect(coherence(emitter(1), light)).rejects.toThrow(/dark/)
    await expect(coherence(driven(1), { ...light, times: 1 })).rejects.toThrow(/"initial"/)
    await expect(coherence(driven(1), { ...light, source: annihilation(3) })).rejects.toThrow(/2 × 2/)
    const pulsed = { ...emitter(0), driven: { matrix: excited, amplitude: Math.sin } }
    await expect(coherence(pulsed, light)).rejects.toThrow(/no state that stands still/)
  })
})

describe('from a state', () => {
  it('a correlation has one value for each time and delay', async () => {
    const [times, delays] = [
      [2, 0.5],
      [0, 3, 1],
    ]
    const options = { units, left: sigma.dagger(), delayed: sigma, initial: inverted.initial, times, delays } as const
    const { values } = await correlation(emitter(2, 0.1), options)
    const exact = (t: number, tau: number) =>
      [Math.cos(2 * tau), -Math.sin(2 * tau)].map((part) => part * Math.exp(-t - 0.6 * tau))
    expect(values).toEqual(times.flatMap((t) => delays.map((tau) => close(exact(t, tau), 12))))
  })

  it.each([0, 1e7])('dephasing widens a single photon at ω = %d and makes it distinguishable', async (frequency) => {
    const angularFrequencies = [-20, 0, 0.4].map((detuning) => frequency + detuning)
    const pulse = await emittedPulse(emitter(frequency, 0.25), { ...inverted, angularFrequencies })
    expect([pulse.photons, pulse.g2, pulse.indistinguishability, pulse.coherentShare]).toEqual(
      close([1, 0, 1 / 1.5, 0], 7),
    )
    expect(pulse.incoherent).toEqual(
      close(
        [-20, 0, 0.4].map((w) => 0.75 / Math.PI / (w ** 2 + 0.75 ** 2)),
        7,
      ),
    )
  })

  it('a cavity lets out the statistics that it holds', async () => {
    const a = annihilation(8)
    const [cavity, light] = [{ hamiltonian: number(8), jumps: [a] }, { units, source: a, rate: 1 } as const]
    const three = await emittedPulse(cavity, { ...light, initial: states.fock(8, 3), until: 1 })
    expect([three.photons, three.g2]).toEqual(close([3 * (1 - Math.exp(-1)), 2 / 3], 8))
    const laser = await emittedPulse(cavity, { ...light, initial: states.coherent(8, 0.2), angularFrequencies: [1] })
    expect([laser.g2, laser.coherentShare, laser.coherent[0], laser.incoherent[0]]).toEqual(
      close([1, 1, 0.08 / Math.PI, 0], 7),
    )
  })

  it('a short, late π pulse gives a second photon with the probability γT/8', async () => {
    const length = 1e-3
    const term = {
      matrix: operators.pauli('x').times(Math.PI / 2 / length),
      amplitude: () => 1,
      start: 5,
      end: 5 + length,
    }
    const { photons, g2 } = await emittedPulse(
      { ...emitter(0), driven: term },
      { ...inverted, initial: states.fock(2, 0) },
    )
    expect(photons).toBeCloseTo(1, 3)
    expect(g2 / (length / 4)).toBeCloseTo(1, 2)
  })

  it('light without an end is refused', async () => {
    await expect(emittedPulse(driven(1), inverted)).rejects.toThrow(/never dies away/)
    await expect(emittedPulse(emitter(1), { ...inverted, initial: states.fock(2, 0) })).rejects.toThrow(/emits nothing/)
  })
})
