import { compose, drive, everyStep, sineSquaredPulse, twoElectronAtom } from 'psilux'
import { describe, expect, it } from 'vitest'

const tiny = {
  nuclearCharge: 2,
  radius: 9.5,
  maxL: 1,
  elements: { edges: [2.5], nodes: 7 },
  absorber: { nodes: 5 },
  photoelectrons: { maxEnergy: 2, points: 6 },
  step: 0.0125,
}
const flash = { angularFrequency: 3, cycles: 2, vectorPotential: 0.001 }

async function run(electrons, pulse, until) {
  const plugins = [electrons, drive({ pulse: sineSquaredPulse({ ...flash, ...pulse }) })]
  const sim = await compose({ units: 'atomic', plugins, warn: () => undefined })
  await sim.run({ until })
  return sim
}

describe('two electrons that repel', () => {
  it('have a node back to back in the odd part, and correlated directions', async () => {
    const helium = twoElectronAtom({ ...tiny, maxL: 2, maxTotalL: 1 })
    await using sim = await run(helium, { angularFrequency: 4 }, 8)
    const { angles, values, correlation } = sim.measure(helium.jointAngles({ energies: [0.5, 0.5], parity: 'odd' }))
    expect(values[5 * angles.length + 5 + (angles.length - 1) / 2]).toBeLessThan(1e-20 * Math.max(...values))
    expect(correlation).toBeGreaterThan(1.5)
    expect(() => sim.measure(helium.jointAngles({ energies: [0.5, 5] }))).toThrow(/above "maxEnergy"/)
  })

  it("obey Ehrenfest's theorem on a line, and can start from an excited singlet", async () => {
    const helium = twoElectronAtom({
      dimensions: 1,
      potential: (x) => -2 / Math.sqrt(x * x + 0.5),
      repulsion: (distance) => 1 / Math.sqrt(distance ** 2 + 0.3),
      elements: { edges: [2, 6, 13] },
      absorber: { nodes: 4 },
      initial: { level: 1 },
      step: 0.005,
    })
    await using sim = await run(helium, {}, 0)
    expect(sim.measure(helium.population(1))).toBeCloseTo(1, 10)
    expect(sim.measure(helium.population(0))).toBeLessThan(1e-16)
    await sim.run({ until: 2.5 })
    const dipoles = sim.record(helium.dipole('z'), everyStep(2))
    const accelerations = sim.record(helium.dipoleAcceleration('z'), everyStep(2))
    await sim.run({ until: 2.54 })
    const [before, now, after] = dipoles.values
    expect((before - 2 * now + after) / 0.01 ** 2 / accelerations.values[1]).toBeCloseTo(1, 2)
  })

  it.each([
    [/no Coulomb's repulsion/, { dimensions: 1, potential: () => 0 }],
    [/In 3D the repulsion is Coulomb's/, { repulsion: () => 0 }],
    [/cannot add up to 3/, { maxL: 1, maxTotalL: 3 }],
    [/level 1 .*larger "radius"/, { ...tiny, maxL: 0, initial: { level: 1 } }],
  ])('are refused: %s', async (message, options) => {
    await expect(
      compose({ units: 'atomic', plugins: [twoElectronAtom(options)], warn: () => undefined }),
    ).rejects.toThrow(message)
  })
})
