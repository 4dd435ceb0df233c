import { atom, compose, drive, sineSquaredPulse } from 'psilux'
import { expect, it } from 'vitest'

const omega = 0.6
const eta = Math.sqrt(2 * omega - 1)
/** Stobbe (1930). */
const exact =
  ((512 * Math.PI ** 2) / (3 * 137.036 * (2 * omega) ** 4)) *
  (Math.exp((-4 * Math.atan(eta)) / eta) / (1 - Math.exp((-2 * Math.PI) / eta)))

async function ionise(options, pulse, until) {
  const warnings = []
  const hydrogen = atom({ maxL: 2, photoelectrons: { maxEnergy: 0.5, points: 40 }, ...options })
  const light = { angularFrequency: omega, cycles: 25, vectorPotential: 1e-3, envelopeOn: 'potential', ...pulse }
  const plugins = [hydrogen, drive({ pulse: sineSquaredPulse(light) })]
  await using sim = await compose({ units: 'atomic', plugins, warn: (message) => warnings.push(message) })
  await sim.run({ until })
  const error = Math.abs(sim.measure(hydrogen.crossSection(1)) / exact - 1)
  return {
    error,
    warnings,
    freed: sim.measure(hydrogen.photoelectrons).yield(),
    ground: sim.measure(hydrogen.population(0)),
  }
}

it('hydrogen has its cross-section near the threshold, as soon as a pulse of any weakness is over', async () => {
  for (const vectorPotential of [1e-3, 1e-6]) {
    const { error, warnings } = await ionise({}, { vectorPotential }, 263)
    expect(error).toBeLessThan(0.003)
    expect(warnings).toEqual([])
  }
})

it('its Rydberg states are no photoelectrons, though they pass the radius', async () => {
  const { freed, ground } = await ionise({}, { angularFrequency: 0.45 }, 350)
  expect(freed / (1 - ground)).toBeLessThan(0.01)
})

it('a taper that reflects slow electrons is reported, with a radius that mends it', async () => {
  const potential = (r) => -1 / r
  const { error, warnings } = await ionise({ potential }, {}, 450)
  expect(error).toBeGreaterThan(0.03)
  const radius = Number(warnings.join().match(/partly reflected.*"radius" of ([\d.]+)/)[1])
  expect((await ionise({ potential, radius, taper: radius / 2 }, {}, 550)).error).toBeLessThan(0.01)
})
