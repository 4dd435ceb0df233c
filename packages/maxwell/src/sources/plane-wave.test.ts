import {
  box,
  compose,
  continuousWave,
  cpml,
  customPulse,
  everyStep,
  flux,
  fourierField,
  gaussianBeam,
  gaussianPulse,
  grid,
  planeWave,
  potentials,
  sineSquaredPulse,
  sphere,
  untilDecayed,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const natural = (...plugins) => compose({ units: 'c=1', plugins })
const shape = { frequency: 1 / 16, width: 12 }

/** The largest field of any component on a plane outside the box, in dB. */
async function leak(cells, direction, pulse, options = {}, solver = yee, names = ['Ex', 'Ey', 'Ez', 'Hx', 'Hy', 'Hz']) {
  const light = solver({ grid: grid({ cells, spacing: 1 }), ...options })
  await using sim = await natural(light, planeWave({ direction, pulse }), cpml({ layers: 4 }))
  const series = names.map((name) => sim.record(light.slice(name, { x: cells[0] / 2 - 5 }), everyStep(5)))
  await sim.run({ until: 200 })
  return 20 * Math.log10(largest(series.flatMap(({ values }) => values.map((slice) => largest(slice.values)))))
}

describe('a plane wave through an empty box', () => {
  const oblique = { x: 3, y: -2 }
  it.each([
    ['along an axis', [50, 30], '-x', gaussianPulse({ ...shape, along: 'y' }), {}, -100],
    ['obliquely', [50, 40], oblique, gaussianPulse({ ...shape, along: { x: 2, y: 3, z: 2 } }), {}, -90],
    [
      'in 3D, circularly polarised',
      [26, 22, 24],
      { x: 1, y: 2, z: -2 },
      gaussianPulse({ ...shape, along: { y: 1, z: 1 }, across: { x: 4, y: -1, z: 1 }, ellipticity: 1 }),
      {},
      -90,
    ],
    [
      'in glass',
      [50, 40],
      oblique,
      gaussianPulse({ ...shape, along: 'z' }),
      { media: [{ epsilon: 1.5, mu: 1.2 }] },
      -80,
    ],
    ['at fourth order', [50, 40], oblique, gaussianPulse({ ...shape, along: 'z' }), { order: 4 }, -90],
    [
      'with the fourth-order integrator',
      [50, 40],
      oblique,
      gaussianPulse({ ...shape, along: 'z' }),
      { order: 4, integrator: 'fourth-order' },
      -60,
    ],
    ['as a sin² pulse', [50, 40], oblique, sineSquaredPulse({ frequency: 1 / 16, cycles: 6, along: 'z' }), {}, -60],
    ['as a continuous wave', [50, 40], oblique, continuousWave({ frequency: 1 / 16, rise: 64, along: 'z' }), {}, -60],
    [
      'as a pulse of unknown band',
      [50, 40],
      oblique,
      customPulse({ value: (t) => Math.exp(-(((t - 40) / 8) ** 2)), end: 80, along: 'z' }),
      {},
      -80,
    ],
  ])('leaks little %s', async (_, cells, direction, pulse, options, decibels) => {
    expect(await leak(cells, direction, pulse, options)).toBeLessThan(decibels)
  })

  it.each(['lorenz', 'generalised-lorenz'])('leaves no potentials outside in the %s gauge', async (gauge) => {
    const pulse = gaussianPulse({ ...shape, along: { x: 2, y: 3 } })
    expect(
      await leak([50, 40], oblique, pulse, { gauge, media: [{ epsilon: 1.3 }] }, potentials, ['Ax', 'Ay', 'phi']),
    ).toBeLessThan(-75)
  })

  it('is the pulse at its origin, and carries its energy', async () => {
    const light = yee({ grid: grid({ x: [-3, 3], y: [-3, 3], spacing: 0.05 }) })
    const wave = planeWave({
      direction: { x: 4, y: 3 },
      origin: { x: 0.5 },
      pulse: gaussianPulse({ frequency: 0.5, width: 1, peakTime: 10, along: 'z' }),
    })
    await using sim = await natural(light, wave, cpml())
    const { times, values } = sim.record(light.probe('Ez', { x: 0.5 }), everyStep(4))
    await sim.run({ until: 16 })
    expect(
      largest(
        values.map((value, n) => value - Math.exp(-((times[n] - 10) ** 2) / 2) * Math.cos(Math.PI * (times[n] - 10))),
      ),
    ).toBeLessThan(1e-4)
    expect(sim.measure(wave.intensity({ frequencies: 0.5 }))[0] / Math.PI).toBeCloseTo(1, 2)
  })

  it.each([
    ['periodic', 'y'],
    ['periodic', 'z'],
    ['electric', 'y'],
    ['magnetic', 'z'],
  ])('fills the space between %s walls when polarised along %s', async (wall, along) => {
    const light = yee({ grid: grid({ cells: [60, 6], spacing: 1 }), walls: { y: wall } })
    const wave = planeWave({ direction: 'x', pulse: gaussianPulse({ ...shape, along }) })
    const monitors = [-19, 15].map((x) => flux({ through: { x }, frequencies: 1 / 16 }))
    await using sim = await natural(light, wave, ...monitors, cpml({ along: 'x' }))
    await sim.run({ until: 1000, stopOn: untilDecayed(sim, light) })
    const [back, on] = monitors.map(
      ({ spectrum }) => sim.measure(spectrum)[0] / (6 * sim.measure(wave.intensity({ frequencies: 1 / 16 }))[0]),
    )
    expect(Math.abs(back)).toBeLessThan(1e-7)
    expect(on).toBeCloseTo(1, 4)
  })
})

describe('a Gaussian beam', () => {
  it.each(['y', 'z'])('narrows to its waist at the focus, and goes one way, when polarised along %s', async (along) => {
    const light = yee({ grid: grid({ x: [-9, 9], y: [-6.5, 6.5], spacing: 1 / 12 }), order: 4 })
    const beam = gaussianBeam({
      direction: 'x',
      waist: 1.5,
      from: -7,
      pulse: gaussianPulse({ frequency: 1, width: 1.5, along }),
    })
    const lines = [0, 7, -7.5].map((x) => fourierField({ component: `E${along}`, at: { x }, frequencies: 1 }))
    await using sim = await natural(light, beam, ...lines, cpml())
    await sim.run({ until: 45 })
    const [focus, far, behind] = lines.map((line) => sim.measure(line.amplitude('modulus')))
    const radius = ({ axes, values }) =>
      2 *
      Math.sqrt(
        values.reduce((sum, value, n) => sum + (value * axes[0].coordinates[n]) ** 2, 0) /
          values.reduce((sum, value) => sum + value ** 2, 0),
      )
    expect(Math.abs(radius(focus) / 1.5 - 1)).toBeLessThan(0.015)
    // The paraxial formula itself holds only to (λ/πw)².
    expect(Math.abs(radius(far) / (1.5 * Math.hypot(1, 7 / (Math.PI * 1.5 ** 2))) - 1)).toBeLessThan(
      (1.5 * Math.PI) ** -2,
    )
    expect(Math.abs(largest(focus.values) / (1.5 * Math.sqrt(Math.PI / 2)) - 1)).toBeLessThan(0.015)
    expect(largest(behind.values) / largest(focus.values)).toBeLessThan(0.01)
  })

  it('runs obliquely through its focus', async () => {
    const light = yee({ grid: grid({ x: [-5, 5], y: [-7, 7], spacing: 1 / 12 }), order: 4 })
    const beam = gaussianBeam({
      direction: { x: -2, y: 1 },
      waist: 1.5,
      focus: { y: 1 },
      pulse: gaussianPulse({ frequency: 1, width: 1.5, along: 'z' }),
    })
    const line = fourierField({ component: 'Ez', at: { x: 0 }, frequencies: 1 })
    await using sim = await natural(light, beam, line, cpml())
    await sim.run({ until: 100, stopOn: untilDecayed(sim, light) })
    const { axes, values } = sim.measure(line.amplitude('modulus'))
    expect(axes[0].coordinates[values.indexOf(largest(values))]).toBeCloseTo(1, 1)
    expect(Math.abs(largest(values) / (1.5 * Math.sqrt(Math.PI / 2)) - 1)).toBeLessThan(0.015)
  })
})

describe('incident waves refuse', () => {
  const pulse = gaussianPulse({ ...shape, along: 'z' })
  const attempt = (options, source) =>
    natural(yee({ grid: grid({ cells: [40, 40], spacing: 1 }), ...options }), source, cpml({ layers: 5 }))

  it.each([
    [{}, planeWave({ direction: 'x', pulse: gaussianPulse({ ...shape, along: 'x' }) }), /not at right angles/],
    [{}, planeWave({ direction: { x: 1, z: 1 }, pulse }), /no such axis/],
    [{}, planeWave({ direction: 'x', pulse, within: { x: [-15, 5] } }), /absorbing layer/],
    [{}, planeWave({ direction: 'x', pulse, origin: {} }), /before the run begins/],
    [
      { media: [{ inside: box({ y: [-30, 0] }), epsilon: 1.2 }] },
      planeWave({ direction: 'x', pulse }),
      /one uniform medium/,
    ],
    [
      { media: [{ inside: sphere({ radius: 1, at: { x: 15 } }), epsilon: 1.2 }] },
      planeWave({ direction: 'x', pulse }),
      /would not be lit/,
    ],
    [{ walls: { y: 'periodic' } }, planeWave({ direction: { x: 1, y: 1 }, pulse }), /Bloch walls/],
    [
      {},
      planeWave({ direction: 'x', pulse: gaussianPulse({ frequency: 0.3, width: 9, along: 'z' }) }),
      /only 3.33 cells/,
    ],
    [{}, gaussianBeam({ direction: 'x', waist: 5, pulse }), /under half the wavelength/],
  ])('what cannot work, case %#', async (options, source, message) => {
    await expect(attempt(options, source)).rejects.toThrow(message)
  })
})
