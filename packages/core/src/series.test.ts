import {
  compose,
  everyStep,
  expectation,
  firstCrossing,
  ionisationRate,
  nLevel,
  polarisability,
  resonances,
  sampledPulse,
} from 'psilux'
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

it('rates and responses take their times and frequencies with units', () => {
  const units = new Units('atomic')
  const fs = units.value('1 fs', 'time')
  const times = Array.from({ length: 2001 }, (_, n) => (n * fs) / 50)
  const of = (value) => ({ times, values: times.map(value), units: 'atomic' })
  expect(
    ionisationRate(
      of((t) => Math.exp((-0.1 * t) / fs)),
      ['1 fs', '0.03 ps'],
    ) * fs,
  ).toBeCloseTo(0.1, 12)
  const steady = { dipole: of((t) => 3 * Math.sin((2 * t) / fs)), field: (t) => Math.sin((2 * t) / fs) }
  for (const window of [{ between: ['1 fs', '39 fs'] }, { broadening: '0.2 /fs' }])
    expect(polarisability({ ...steady, angularFrequency: '2 rad/fs', ...window })[0]).toBeCloseTo(3, 10)
  expect(
    polarisability({
      ...steady,
      dipole: of((t) => 1 - Math.cos((2 * t) / fs)),
      angularFrequency: '2 rad/fs',
      broadening: '0.2 /fs',
    }),
  ).toEqual(
    polarisability({
      ...steady,
      dipole: of((t) => 1 - Math.cos((2 * t) / fs)),
      angularFrequency: 2 / fs,
      broadening: 0.2 / fs,
    }).map((part) => expect.closeTo(part, 10)),
  )
  expect(() => ionisationRate(steady.dipole, ['1 nm', '2 fs'])).toThrow(/where a time is needed/)
})

it('the samples of a pulse and the aim of an energy take units', () => {
  const units = new Units('eV-nm-fs')
  const pulse = sampledPulse({ times: [0, '2000 as', 4e-15], values: [0, '3 V/nm', 0], units: 'SI' })
  expect(pulse.resolve(units).terms[0].waveform.value(3)).toBeCloseTo(1.5, 12)
  expect(expectation({ of: 'energy', aim: '1500 meV' }).resolve(units).summary).toBe('bring a mean to 1.5')
  expect(() => expectation({ of: 'energy', aim: 'max' }).resolve(units)).toThrow(/Give "maximum"/)
  expect(() => expectation({ of: ({ z }) => z, aim: '1 nm' }).resolve(units)).toThrow(/unit of your observable/)
})
