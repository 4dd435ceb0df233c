import {
  box,
  compose,
  cpml,
  current,
  fourierField,
  gaussianPulse,
  grid,
  planeWave,
  potentials,
  riemannSilberstein,
  scattering,
  sphere,
  yee,
} from 'psilux'
import { complex } from 'psilux/plugin'
import { validate } from './case.ts'
import { debye } from './debye.ts'

const { plus, minus, times, over, scaled, modulus } = complex
const water = (time) => ({ epsilon: 5, response: debye({ strength: 75, time }) })
const indexOf = (time, omega) => complex.sqrt(plus([5, 0], over([75, 0], [1, -omega * time])))

validate({ source: 'Fresnel', name: "A user's Debye medium with Δε = 75, on default steps" }, async (check) => {
  const frequency = 0.3
  for (const [name, solver, options, relaxations, limit] of [
    ['yee', yee, {}, [1e-12, 1e-4, 0.01, 0.5, 30, 1e4], 2e-4],
    ['potentials, fourth order', potentials, { order: 4, integrator: 'fourth-order' }, [0.5, 30], 2e-4],
    ['riemannSilberstein', riemannSilberstein, {}, [1e-12, 0.01, 0.5, 30], 4e-3],
  ]) {
    const errors = []
    for (const time of relaxations) {
      const media = [{ inside: box({ z: [0.0013, 9] }), ...water(time) }]
      const light = solver({ grid: grid({ z: [-1.5, 1], spacing: 0.005 }), media, ...options })
      const sums = ['Ex', 'Hy'].map((component) => fourierField({ component, at: { z: -0.5 }, frequencies: frequency }))
      const pulse = gaussianPulse({ frequency, width: 1.5, along: 'x', envelopeOn: 'potential' })
      const plugins = [light, ...sums, current({ at: { z: -1 }, pulse }), cpml({ layers: 60 })]
      await using sim = await compose({ units: 'c=1', plugins })
      await sim.run({ until: 50 })
      const [e, h] = sums.map((sum) =>
        ['real', 'imaginary'].map((part) => sim.measure(sum.amplitude(part, 0)).values[0]),
      )
      const index = indexOf(time, 2 * Math.PI * frequency)
      errors.push(modulus(over(minus(e, h), plus(e, h))) - modulus(over(minus(index, [1, 0]), plus(index, [1, 0]))))
    }
    check(`worst error of |r|, ${name}`, Math.max(...errors.map(Math.abs)), 'exact', { below: limit })
  }
})

/** Mie's efficiencies of scattering and absorption, for a small sphere. */
function mie(index, size) {
  const inner = scaled(index, size)
  const slopes = Array(30).fill([0, 0])
  for (let n = 29; n > 0; n--)
    slopes[n - 1] = minus(over([n, 0], inner), complex.inverse(plus(slopes[n], over([n, 0], inner))))
  let [before, outgoing] = [complex.polar(1, size), complex.polar(1, size - Math.PI / 2)]
  let [scattered, extinct] = [0, 0]
  for (let n = 1; n < 5; n++) {
    ;[before, outgoing] = [outgoing, minus(scaled(outgoing, (2 * n - 1) / size), before)]
    for (const slope of [over(slopes[n], index), times(slopes[n], index)]) {
      const factor = plus(slope, [n / size, 0])
      const amplitude = over(minus(scaled(factor, outgoing[0]), [before[0], 0]), minus(times(factor, outgoing), before))
      scattered += ((4 * n + 2) * modulus(amplitude) ** 2) / size ** 2
      extinct += ((4 * n + 2) * amplitude[0]) / size ** 2
    }
  }
  return { scattering: scattered, absorption: extinct - scattered }
}

validate({ source: 'Mie', name: 'A sphere of a Debye medium with Δε = 75, at ωτ from 1 to 2.3' }, async (check) => {
  const [time, omegas] = [5, [0.2, 0.3, 0.45]]
  for (const [cells, scattered, absorbed] of [
    [6, 0.015, 0.12],
    [10, 0.005, 0.08],
  ]) {
    const light = yee({
      grid: grid({ cells: Array(3).fill(2 * cells + 24), spacing: 1 / cells }),
      media: [{ inside: sphere({ radius: 1, at: { x: 0.021, y: 0.033, z: 0.012 } }), ...water(time) }],
      precision: 'f32',
    })
    const monitor = scattering({ frequencies: omegas.map((omega) => omega / (2 * Math.PI)) })
    const pulse = gaussianPulse({ frequency: 0.04, width: 4, along: 'x', envelopeOn: 'potential' })
    const plugins = [light, monitor, planeWave({ direction: 'z', pulse }), cpml({ layers: 7 })]
    await using sim = await compose({ units: 'c=1', plugins })
    await sim.run({ until: 110 })
    const areas = sim.measure(monitor.crossSections)
    for (const [what, below] of [
      ['scattering', scattered],
      ['absorption', absorbed],
    ]) {
      const errors = omegas.map((omega, n) => areas[what][n] / Math.PI / mie(indexOf(time, omega), omega)[what] - 1)
      check(`worst error of ${what} at ${cells} cells per radius`, Math.max(...errors.map(Math.abs)), 'exact', {
        below,
      })
    }
  }
})
