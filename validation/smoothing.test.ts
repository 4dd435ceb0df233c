import {
  compose,
  cpml,
  cylinder,
  dipole,
  everyStep,
  gaussianPulse,
  grid,
  planeWave,
  prism,
  resonances,
  scattering,
  untilDecayed,
  yee,
} from 'psilux'
import { validate } from './case.ts'

/** Minus the slope of a straight line through log error against log resolution. */
function orderOf(resolutions, errors) {
  const [x, y] = [resolutions, errors].map((values) => values.map((value) => Math.log(Math.abs(value))))
  const centred = x.map((value) => value - x.reduce((a, b) => a + b) / x.length)
  return -centred.reduce((sum, value, n) => sum + value * y[n], 0) / centred.reduce((sum, value) => sum + value ** 2, 0)
}

validate(
  { source: 'Subpixel smoothing (exact)', name: 'Subpixel smoothing: a Bloch mode of tilted layers, ε = 12' },
  async (check) => {
    // The layers have the normal (1, 2)/√5 and the period 1/√5, and take 0.4 of it. The wave vector has equal parts along and across.
    const [period, share, epsilon, k] = [1 / Math.sqrt(5), 0.4, 12, 1.5]
    const mismatch = (omega) => {
      const [inside, outside] = [Math.sqrt(epsilon * omega ** 2 - k ** 2), Math.sqrt(k ** 2 - omega ** 2)]
      const [a, b, ratio] = [inside * share * period, outside * (1 - share) * period, inside / (epsilon * outside)]
      return Math.cos(a) * Math.cosh(b) + ((1 / ratio - ratio) / 2) * Math.sin(a) * Math.sinh(b) - Math.cos(k * period)
    }
    let [low, high] = [0.5, 1.499]
    for (let n = 0; n < 60; n++)
      [low, high] = mismatch((low + high) / 2) > 0 ? [(low + high) / 2, high] : [low, (low + high) / 2]
    const exact = low / (2 * Math.PI)

    async function error(cells, smoothing) {
      const layer = (n) =>
        prism({
          vertices: [
            [-1, 0],
            [2, 0],
            [2, share],
            [-1, share],
          ].map(([x, up]) => [x, (n + up + 0.137 - x) / 2]),
        })
      const light = yee({
        grid: grid({ x: [0, 1], y: [0, 0.5], spacing: 1 / cells }),
        walls: { x: { bloch: 3 * k * period }, y: { bloch: k * period } },
        media: [{ inside: layer(0), epsilon }],
        smoothing,
      })
      const source = dipole({
        at: { x: 0.3, y: 0.2 },
        along: { x: 1, y: 1 },
        moment: gaussianPulse({ frequency: exact, width: 2 }),
      })
      await using sim = await compose({ units: 'c=1', plugins: [light, source] })
      await sim.run({ until: 25 })
      const series = sim.record(light.probe('Hz', { x: 0.6, y: 0.1 }), everyStep(cells / 4))
      await sim.run({ until: 75 })
      return resonances(series, { band: [0.8 * exact, 1.2 * exact] })[0].frequency / exact - 1
    }
    const resolutions = [16, 24, 32, 48, 64, 96]
    const smooth = []
    for (const cells of resolutions) smooth.push(await error(cells, true))
    check('order of the error in frequency, 16 to 96 cells', orderOf(resolutions, smooth), 'exact', {
      reference: 2,
      absolute: 0.2,
    })
    check('error at 32 cells', Math.abs(smooth[2]), 'exact', { below: 1e-4 })
    check('the same without smoothing', Math.abs(await error(32, false)), 'exact', { above: 1e-3 })
  },
)

validate(
  { source: 'Subpixel smoothing (exact)', name: 'Subpixel smoothing: a cylinder of ε = 6 with E across its axis' },
  async (check) => {
    // From the series of cylindrical waves, for a radius of 1 and a wavelength of 6.
    const exact = 5.872338338
    async function error(perRadius) {
      const cells = 2 * (perRadius + 26)
      const light = yee({
        grid: grid({ cells: [cells, cells], spacing: 1 / perRadius }),
        media: [{ inside: cylinder({ radius: 1, at: { x: 0.031, y: 0.017 } }), epsilon: 6 }],
      })
      const monitor = scattering({ wavelengths: 6 })
      const wave = planeWave({ direction: 'x', pulse: gaussianPulse({ wavelength: 6, width: 6, along: 'y' }) })
      await using sim = await compose({ units: 'c=1', plugins: [light, wave, monitor, cpml({ layers: 20 })] })
      await sim.run({ until: 400, stopOn: untilDecayed(sim, light, { below: 1e-12 }) })
      return sim.measure(monitor.crossSections).scattering[0] / exact - 1
    }
    // The errors of second order nearly cancel here and change sign, so they are held to a bound that falls as the square.
    for (const cells of [8, 16, 32])
      check(`error at ${cells} cells per radius`, await error(cells), 'exact', {
        reference: 0,
        absolute: 0.1 / cells ** 2,
      })
  },
)
