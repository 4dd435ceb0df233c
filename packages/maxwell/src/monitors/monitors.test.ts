import fc from 'fast-check'
import {
  box,
  compose,
  continuousWave,
  cpml,
  current,
  cylinder,
  dipole,
  everyStep,
  farField,
  flux,
  fourierField,
  gaussianPulse,
  grid,
  localDensityOfStates,
  planeWave,
  resonances,
  scattering,
  untilDecayed,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const natural = (...plugins) => compose({ units: 'c=1', plugins })
const moment = gaussianPulse({ frequency: 0.05, width: 12 })
const frequencies = [0.04, 0.05]

describe('round a dipole in vacuum', () => {
  it.each([
    {
      cells: [32, 32, 33],
      kind: 'electric',
      states: (omega) => omega ** 2 / (3 * Math.PI ** 2),
      directivity: 1.5 / (4 * Math.PI),
    },
    { cells: [50, 50], kind: 'electric', states: (omega) => omega / (2 * Math.PI), directivity: 1 / (2 * Math.PI) },
    { cells: [51, 51], kind: 'magnetic', states: (omega) => omega / (2 * Math.PI), directivity: 1 / (2 * Math.PI) },
  ])(
    'work, flux and far field agree with each other and with theory, for $kind on $cells cells',
    async ({ cells, kind, states, directivity }) => {
      const light = yee({ grid: grid({ cells, spacing: 1 }) })
      const range = [-4.4, 5.4]
      const out = flux({ through: { x: range, y: range, ...(cells.length === 3 && { z: range }) }, frequencies })
      const [local, far] = [localDensityOfStates({ frequencies }), farField({ frequencies })]
      const source = current({
        along: 'z',
        kind,
        pulse: gaussianPulse({ frequency: 0.05, width: 12, envelopeOn: 'potential' }),
      })
      await using sim = await natural(light, source, out, local, far, cpml({ layers: 8 }))
      expect(() => sim.measure(local.density)).toThrow(/The pulse lasts until 144/)
      await sim.run({ until: 200 })
      const [emitted, passed, density] = [local.emission, out.spectrum, local.density].map((what) => sim.measure(what))
      const pattern = sim.measure(far.pattern([{ x: 1, y: 2 }, '-x']))
      for (const [n, frequency] of frequencies.entries()) {
        expect(passed[n] / emitted[n]).toBeCloseTo(1, 4)
        expect(Math.abs(density[n] / states(2 * Math.PI * frequency) - 1)).toBeLessThan(0.02)
        for (const value of pattern[n]) expect(Math.abs(value / (directivity * emitted[n]) - 1)).toBeLessThan(0.02)
      }
    },
  )

  it('the density of states is NaN, with a warning, where the source has no power', async () => {
    const [local, warnings] = [localDensityOfStates({ frequencies: [0.005, 0.05] }), []]
    const source = current({ along: 'z', pulse: gaussianPulse({ frequency: 0.05, width: 30 }) })
    const plugins = [yee({ grid: grid({ cells: [30, 30], spacing: 1 }) }), source, local, cpml()]
    await using sim = await compose({ units: 'c=1', plugins, warn: (one) => warnings.push(one) })
    await sim.run({ until: 450 })
    expect(warnings.join()).toMatch(/almost no power at a frequency of 0.005/)
    expect(sim.measure(local.density)).toEqual([Number.NaN, expect.closeTo(0.05, 2)])
  })

  it('the far field has the phase of the exact one', async () => {
    const far = farField({ frequencies: 0.05 })
    const source = current({ along: 'z', pulse: gaussianPulse({ frequency: 0.05, width: 12, peakTime: 80 }) })
    await using sim = await natural(yee({ grid: grid({ cells: [40, 40], spacing: 1 }) }), source, far, cpml())
    await sim.run({ until: 250 })
    const [re, im] = sim.measure(far.amplitude('x'))[0][2]
    expect(Math.atan2(im, re)).toBeCloseTo(0.75 * Math.PI, 1)
  })
})

describe('spectra', () => {
  it('of flux add up to the energy that has left', async () => {
    const all = Array.from({ length: 60 }, (_, n) => (n + 0.5) / 600)
    const light = yee({ grid: grid({ cells: 1600, spacing: 0.25 }) })
    const out = flux({ through: { x: 20 }, frequencies: all })
    await using sim = await natural(light, dipole({ along: 'y', moment }), out)
    await sim.run({ until: 180 })
    expect((2 * sim.measure(out.spectrum).reduce((a, b) => a + b)) / 600 / sim.measure(light.energy)).toBeCloseTo(1, 2)
  })

  it('of a field are the transform of its probe', async () => {
    const light = yee({ grid: grid({ cells: [40, 40], spacing: 1 }) })
    const line = fourierField({ component: 'Ez', at: { x: [-3, 6], y: 2.3 }, wavelengths: [30, 20] })
    await using sim = await natural(light, dipole({ along: 'z', moment }), line, cpml())
    const { times, values } = sim.record(light.probe('Ez', { x: 4, y: 2.3 }), everyStep())
    await sim.run({ until: 100 })
    const sum = (wave) =>
      values.reduce((total, value, n) => total + value * wave((Math.PI * times[n]) / 10) * times[1], 0)
    expect(sim.measure(line.amplitude('real', 1)).values[7]).toBeCloseTo(sum(Math.cos), 12)
    expect(sim.measure(line.amplitude('imaginary', 1)).values[7]).toBeCloseTo(sum(Math.sin), 12)
    expect(sim.dimensionOf(line.amplitude('real'))).toBe('(V/m) s')
  })

  it('of a lossy cylinder obey the optical theorem, and match the flux into it', async () => {
    const light = yee({
      grid: grid({ cells: [60, 60], spacing: 1 }),
      media: [{ inside: cylinder({ radius: 6 }), epsilon: 2, conductivity: 0.1 }],
    })
    const wave = planeWave({
      direction: { x: 3, y: 4 },
      pulse: gaussianPulse({ frequency: 0.04, width: 20, along: { x: 4, y: -3, z: 5 } }),
    })
    const [monitor, inner] = [
      scattering({ frequencies: 0.04 }),
      flux({ through: { x: [-9, 9], y: [-9, 9] }, frequencies: 0.04 }),
    ]
    await using sim = await natural(light, wave, monitor, inner, cpml())
    await sim.run({ until: 2000, stopOn: untilDecayed(sim, light) })
    const areas = sim.measure(monitor.crossSections)
    const round = Array.from({ length: 36 }, (_, n) => ({
      x: Math.cos((n * Math.PI) / 18),
      y: Math.sin((n * Math.PI) / 18),
    }))
    expect(
      -sim.measure(inner.spectrum)[0] / sim.measure(wave.intensity({ frequencies: 0.04 }))[0] / areas.absorption[0],
    ).toBeCloseTo(1, 3)
    expect(
      Math.abs(sim.measure(monitor.radarCrossSection(round))[0].reduce((a, b) => a + b) / 36 / areas.scattering[0] - 1),
    ).toBeLessThan(0.01)
  })
})

describe('untilDecayed', () => {
  it.each([false, true])('waits for a late pulse to reach a far probe and pass it, with probe: %s', async (byProbe) => {
    const light = yee({
      grid: grid({ x: [-30, 900], spacing: 1 }),
      media: [{ inside: box({ x: [0, 800] }), epsilon: 2 }],
    })
    const source = dipole({
      at: { x: -10 },
      along: 'z',
      moment: gaussianPulse({ frequency: 0.03, width: 20, peakTime: 700 }),
    })
    await using sim = await natural(light, source, cpml())
    const probe = byProbe ? light.probe('Ez', { x: 850 }) : undefined
    const { reason, time } = await sim.run({ until: 1e5, stopOn: untilDecayed(sim, light, { below: 1e-2, probe }) })
    expect(reason).toBe('condition')
    expect(time).toBeGreaterThan(700 + 800 * Math.SQRT2 + 60)
  })

  it('refuses a source that never ends', async () => {
    const light = yee({ grid: grid({ cells: 40, spacing: 1 }) })
    await using sim = await natural(light, dipole({ along: 'z', moment: continuousWave({ frequency: 0.05 }) }))
    expect(() => untilDecayed(sim, light)).toThrow(/never ends/)
  })
})

describe('resonances', () => {
  const sampled = (value, count = 1500) => {
    const times = Array.from({ length: count }, (_, n) => n / 4)
    return { times, values: times.map(value) }
  }

  it('finds modes closer than a spectrum could tell apart, among stronger ones outside the band', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 20, max: 140 }),
        fc.integer({ min: 300, max: 1e5 }),
        fc.integer({ min: -3, max: 3 }),
        (hundredths, quality, phase) => {
          const f = hundredths / 100
          const modes = [
            [f, quality, 1, phase],
            [f + 0.001, 2000, 0.3, 1],
            [f + 0.3, 500, 10, 0],
            [0.02, 1e3, 10, 0],
          ]
          const series = sampled((t) =>
            modes.reduce(
              (sum, [f, q, a, p]) => sum + a * Math.exp((-Math.PI * f * t) / q) * Math.cos(2 * Math.PI * f * t + p),
              5,
            ),
          )
          const found = resonances(series, { band: [f - 0.05, f + 0.05] })
          expect(found).toHaveLength(2)
          for (const [n, mode] of found.entries()) {
            expect(mode.frequency).toBeCloseTo(modes[n][0], 7)
            expect(mode.quality / modes[n][1]).toBeCloseTo(1, 2)
            expect(mode.amplitude).toBeCloseTo(modes[n][2], 3)
            expect(mode.phase).toBeCloseTo(modes[n][3], 3)
          }
        },
      ),
      { seed: 1, numRuns: 20 },
    )
  })

  it('finds one mode in noise, and none in noise alone or in silence', () => {
    let seed = 1
    const noise = () => {
      seed = (seed * 48271) % 2147483647
      return seed / 2147483647 - 0.5
    }
    const band = [0.1, 0.5]
    const found = resonances(
      sampled((t) => Math.exp(-t / 200) * Math.cos(2 * t) + 1e-3 * noise()),
      { band },
    )
    expect(found.map(({ quality }) => Math.round(quality))).toEqual([200])
    expect(resonances(sampled(noise), { band })).toEqual([])
    expect(
      resonances(
        sampled(() => 0),
        { band },
      ),
    ).toEqual([])
    expect(() => resonances(sampled(noise), { band: [1, 3] })).toThrow(/half the rate/)
  })
})

describe('monitors and sources refuse', () => {
  const wave = planeWave({ direction: 'x', pulse: gaussianPulse({ frequency: 0.05, width: 40, along: 'z' }) })
  it.each([
    [[flux({ through: { x: 15 }, frequencies })], /x = 15, which is inside an absorbing layer.*-10 and 10/],
    [[flux({ through: { x: 1, y: 2 }, frequencies })], /no area/],
    [[flux({ through: { z: 1 }, frequencies })], /no such axis/],
    [[flux({ through: { x: 1 } })], /either "frequencies" or "wavelengths"/],
    [[flux({ through: { x: 1 }, frequencies: 0.3 })], /only 3.33 cells/],
    [[fourierField({ component: 'Az', frequencies })], /no component "Az"/],
    [[fourierField({ component: 'Ez', at: { y: [0, 25] }, frequencies })], /outside the grid/],
    [[wave, scattering({ frequencies: 0.09 })], /of its amplitude/],
    [[current({ at: { x: [-15, 0] }, along: 'z', pulse: moment })], /absorbing layer/],
    [[current({ pulse: moment })], /no polarisation/],
  ])('what cannot work, case %#', async (plugins, message) => {
    await expect(natural(yee({ grid: grid({ cells: [40, 40], spacing: 1 }) }), ...plugins, cpml())).rejects.toThrow(
      message,
    )
  })

  it('a far field between walls, and a dipole that a wall shorts', async () => {
    const light = yee({ grid: grid({ cells: [40, 40], spacing: 1 }) })
    await expect(natural(light, farField({ frequencies }), cpml({ along: 'x' }))).rejects.toThrow(
      /cannot leave along y/,
    )
    await expect(natural(light, dipole({ at: { x: 20 }, along: 'z', moment }))).rejects.toThrow(/image cancels/)
  })
})
