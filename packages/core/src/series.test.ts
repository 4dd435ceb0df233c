import { compose, everyStep, firstCrossing, imaginaryTime, nLevel, resonances } from 'psilux'
import { Units } from 'psilux/plugin'
import { expect, it } from 'vitest'

it('a recorded series reads unit strings in its own system, and a copy asks for one', async () => {
  const atom = nLevel({
    energies: [0, '2 eV'],
    dipoles: {
      z: [
        [0, '0.1 e nm'],
        ['0.1 e nm', 0],
      ],
    },
    initial: { amplitudes: [Math.SQRT1_2, Math.SQRT1_2] },
    step: '0.02 fs',
  })
  await using sim = await compose({ units: 'atomic', plugins: [atom] })
  const series = sim.record(atom.dipole('z'), everyStep())
  await sim.run({ until: '10 fs' })
  const band = ['400 THz', '600 THz'] as const
  const [mode] = resonances(series, { band })
  expect(sim.units.convert(mode.frequency, 'THz')).toBeCloseTo(483.598, 0)
  expect(Object.keys(series)).toEqual(['times', 'values'])
  expect(() => resonances({ ...series }, { band })).toThrow(/does not say which unit system/)
  expect(resonances({ ...series, units: 'atomic' }, { band })).toEqual([mode])
  const fall = {
    ...series,
    values: series.values.map((value) => -value),
    units: series.units,
    dimension: series.dimension,
  }
  expect(sim.units.convert(firstCrossing(fall, '0.05 e nm') ?? 0, 'fs')).toBeCloseTo(1000 / 483.598 / 3, 2)
  expect(() => firstCrossing(series, '1 eV')).toThrow(/is an energy/)
})

it('an option takes its deprecated name, but not both names', () => {
  const units = new Units('atomic')
  expect(() => imaginaryTime({ maxSteps: 0 }).resolve(units)).toThrow(/"maxIterations" cannot be 0/)
  expect(() => imaginaryTime({ maxSteps: 5, maxIterations: 5 }).resolve(units)).toThrow(/Give only "maxIterations"/)
})
