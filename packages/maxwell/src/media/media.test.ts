import {
  box,
  compose,
  continuousWave,
  cpml,
  current,
  cylinder,
  ellipsoid,
  fieldMask,
  flux,
  fourierField,
  gaussianPulse,
  grid,
  planeWave,
  prism,
  sphere,
  Units,
  untilDecayed,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'
import { Media } from './media.ts'
import { VACUUM } from './medium.ts'

const natural = (...plugins) => compose({ units: 'c=1', plugins })
const units = new Units('c=1')

describe('the shares of cut cells', () => {
  function volume(inside, cells) {
    const lattice = grid({ cells, spacing: 1 }).resolve(units)
    const material = { ...VACUUM, inside: [inside.resolve?.(units) ?? inside], epsilon: 2 }
    const media = new Media([material], lattice, Array(3).fill(['electric', 'electric']), true, { units })
    let sum = 0
    media.sample(lattice.cells, [0.5, 0.5, 0.5], 'both', (_, filling) => {
      sum += media.mean(filling, ({ epsilon }) => epsilon - 1)
    })
    return sum
  }
  const space = [16, 16, 16]

  it.each([
    ['a box', box({ x: [-1.23, 2.5], y: [0.1, 0.35], z: [-3, 4.7] }), space, 3.73 * 0.25 * 7.7, 1e-12],
    ['a film of a millionth of a cell', box({ z: [0.3, 0.300001] }), space, 256e-6, 1e-8],
    ['a sphere', sphere({ radius: 5.2, at: { x: 0.3 } }), space, (4 * Math.PI * 5.2 ** 3) / 3, 1e-3],
    ['a turned ellipsoid', ellipsoid({ radii: [6, 3, 4], axes: [{ x: 1, y: 1 }, 'z'] }), space, 96 * Math.PI, 2e-3],
    ['a tilted cylinder', cylinder({ radius: 3, height: 8, along: { x: 1, y: 2, z: 2 } }), space, 72 * Math.PI, 2e-3],
    [
      'a concave prism',
      prism({
        vertices: [
          [-5, -4],
          [5, -4],
          [0.2, 0],
          [5, 4],
          [-5, 4],
        ],
        along: 'y',
        range: [-1, 2.5],
      }),
      space,
      3.5 * 60.8,
      2e-3,
    ],
    ['a disc', cylinder({ radius: 5.2 }), [16, 16], Math.PI * 5.2 ** 2, 2e-4],
    ['a function of position', ({ x, y }) => Math.hypot(x, y) < 5.2, [16, 16], Math.PI * 5.2 ** 2, 1e-3],
  ])('add up to the volume of %s', (_, inside, cells, exact, tolerance) => {
    expect(Math.abs(volume(inside, cells) / exact - 1)).toBeLessThan(tolerance)
  })
})

async function transmittance(media, frequencies, options = {}) {
  const light = yee({ grid: grid({ z: [-1, 2], spacing: 0.01 }), media, ...options })
  const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ frequency: 0.5, width: 0.6, along: 'x' }) })
  const monitor = flux({ through: { z: 1.5 }, frequencies })
  await using sim = await natural(light, wave, monitor, cpml({ layers: 20 }))
  await sim.run({ until: 1000, stopOn: untilDecayed(sim, light, { below: 1e-10 }) })
  const incident = sim.measure(wave.intensity({ frequencies }))
  return sim.measure(monitor.spectrum).map((energy, n) => energy / incident[n])
}

describe('a slab', () => {
  it('with ε = μ reflects nothing', async () => {
    expect((await transmittance([{ inside: box({ z: [0.003, 0.4] }), epsilon: 2, mu: 2 }], [0.4]))[0]).toBeCloseTo(1, 5)
  })

  it('of two layers that touch within a cell is one slab', async () => {
    const slab = (from, to) => ({ inside: box({ z: [from, to] }), epsilon: 9 })
    const [whole] = await transmittance([slab(0, 0.5)], [0.45])
    expect((await transmittance([slab(0, 0.1234), slab(0.1234, 0.5)], [0.45]))[0]).toBeCloseTo(whole, 10)
  })

  it('that conducts and is far thinner than a cell acts as a resistive sheet', async () => {
    const [share] = await transmittance([{ inside: box({ z: [0.0031, 0.0032] }), conductivity: 1e4 }], [0.5])
    expect(share).toBeCloseTo(1 / 1.5 ** 2, 3)
  })

  it('that conducts perfectly stops all, even with no thickness and shifted by round-off', async () => {
    expect(await transmittance([{ inside: box({ z: 0.1 + 0.2 }), conductivity: 'perfect' }], [0.5])).toEqual([0])
  })

  it('with a graded permittivity is the limit of many thin layers', async () => {
    const epsilon = ({ z }) => 1 + 5 * z
    const steps = Array.from({ length: 80 }, (_, n) => ({
      inside: box({ z: [n / 80, (n + 1) / 80] }),
      epsilon: epsilon({ z: (n + 0.5) / 80 }),
    }))
    const [graded] = await transmittance([{ inside: box({ z: [0, 1] }), epsilon }], [0.5])
    expect(graded).toBeLessThan(0.9)
    expect(graded).toBeCloseTo((await transmittance(steps, [0.5]))[0], 3)
  })
})

describe('the Kerr effect', () => {
  it.each(['x', { x: 3, y: 4 }])('makes a third harmonic that grows as 3ωχE³L/8, along %j', async (along) => {
    const kerr = 4e-4
    const light = yee({ grid: grid({ z: [-1, 6], spacing: 0.01 }), media: [{ inside: box({ z: [0, 5] }), kerr }] })
    const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ frequency: 1, width: 2, along }) })
    const spectrum = fourierField({ component: 'Ex', at: { z: 5.5 }, frequencies: [1, 3] })
    await using sim = await natural(light, wave, spectrum, cpml({ layers: 20 }))
    await sim.run({ until: 35 })
    const [first, third] = [0, 1].map((n) => sim.measure(spectrum.amplitude('modulus', n)).values[0])
    // The cube of a Gaussian is √3 times shorter.
    expect(third / first / ((3 * 2 * Math.PI * kerr * 5) / 8 / Math.sqrt(3))).toBeCloseTo(1, 2)
  })
})

describe('bad media', () => {
  const plane = grid({ cells: [40, 40], spacing: 1 })
  const film = { inside: box({ y: [-2, 2] }), drude: { plasma: 1, damping: 0.01 } }

  it.each([
    [{ media: [{ inside: sphere({ radius: 2, at: { x: 90 } }), epsilon: 2 }] }, /Medium 0 covers no point/],
    [
      {
        media: [
          { inside: sphere({ radius: 2 }), epsilon: 2 },
          { inside: sphere({ radius: 5 }), epsilon: 3 },
        ],
      },
      /Medium 0 covers no point/,
    ],
    [{ media: [{ inside: box({ x: 0.25 }), epsilon: 2 }] }, /covers no point/],
    [{ media: [{ inside: box({ x: 0 }), epsilon: 2 }] }, /covers no point/],
    [{ media: [{ inside: box({ x: [0.1, 0.2] }), epsilon: 2 }], smoothing: false }, /covers no point/],
    [{ media: [{ inside: box({ x: [0.4, 0.6] }), conductivity: 'perfect' }] }, /between two nodes/],
    [{ media: [{ inside: sphere({ radius: 3 }), conductivity: 'perfect' }], order: 4 }, /reach through/],
    [{ media: [{ conductivity: 'perfect', epsilon: 2 }] }, /no other property/],
    [{ media: [{ kerr: 1 }], walls: { x: { bloch: 1 } } }, /nonlinear/],
    [{ media: [{ epsilon: ({ x }) => x }] }, /permittivity of -20/],
    [{ media: [{ inside: sphere({ radius: -1 }) }] }, /not positive/],
    [{ media: [{ drude: { plasma: 1, dampng: 1 } }] }, /Did you mean "damping"/],
    [{ media: [{ lorentz: { strength: 1, resonance: 5 } }], step: 0.5 }, /unstable: the limit is 0.27/],
    [{ media: [film] }, /fieldMask/],
    [{ walls: { z: 'periodic' } }, /no such axis/],
    [{ walls: { x: ['periodic', 'electric'] } }, /cannot be "periodic"/],
  ])('are refused, case %#', async (options, message) => {
    await expect(natural(yee({ grid: plane, ...options }), cpml()).then(() => {})).rejects.toThrow(message)
  })

  it('do not include a metal that fills a whole layer, or a film in a mask', async () => {
    const light = yee({ grid: plane, walls: { x: 'periodic' }, media: [{ ...film, inside: box({ y: [0, 30] }) }] })
    await (await natural(light, cpml())).dispose()
    await (
      await natural(yee({ grid: plane, media: [film] }), fieldMask({ along: 'x', layers: 10 }), cpml({ along: 'y' }))
    ).dispose()
  })

  it('make a wave of under four cells an error, and one of under ten a warning', async () => {
    const attempt = async (epsilon) => {
      const notices = []
      const light = yee({
        grid: plane,
        media: [
          { inside: sphere({ radius: 3 }), epsilon },
          { inside: box({ x: [5, 7] }), conductivity: 1e6 },
        ],
      })
      const source = current({ along: 'z', pulse: continuousWave({ frequency: 0.05 }) })
      await (
        await compose({ units: 'c=1', plugins: [light, source], warn: (message) => notices.push(message) })
      ).dispose()
      return notices
    }
    expect(await attempt(4)).toEqual([])
    expect(await attempt(9)).toEqual([expect.stringContaining('only 6.67 cells')])
    await expect(attempt(36)).rejects.toThrow(/wavelength of 3.33333 in the densest medium \(n = 6\)/)
  })
})
