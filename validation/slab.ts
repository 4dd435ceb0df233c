// A slab in weak light, in units with c = 1.
import { box, compose, cpml, dipole, everyStep, gaussianPulse, grid, nLevel, yee } from 'psilux'
import { complex } from 'psilux/plugin'

const { minus, modulus, over, plus, polar, times } = complex
export const OMEGAS = [1.5, 1.75, 1.9, 2, 2.1, 2.25, 2.5]
/** Its faces cut cells. */
const FACES = [-0.51, 1.02]

export const twoLevels = (options) =>
  nLevel({
    dipoles: {
      z: [
        [0, 1],
        [1, 0],
      ],
    },
    ...options,
  })

/** Airy's reflectance and transmittance. */
function exactly(susceptibility, omega) {
  const epsilon = plus([1, 0], susceptibility)
  const index = polar(Math.sqrt(modulus(epsilon)), Math.atan2(epsilon[1], epsilon[0]) / 2)
  const thickness = FACES[1] - FACES[0]
  const phase = polar(Math.exp(-index[1] * omega * thickness), index[0] * omega * thickness)
  const face = over(minus([1, 0], index), plus([1, 0], index))
  const echoes = minus([1, 0], times(times(face, phase), times(face, phase)))
  const amplitudes = [times(face, minus([1, 0], times(phase, phase))), times(phase, minus([1, 0], times(face, face)))]
  return amplitudes.map((amplitude) => modulus(over(amplitude, echoes)) ** 2)
}

/** The spectra of Ez before the slab and behind it. */
async function spectra({ media = [], plugins = [] }, { solver = yee, spacing = 0.05 }) {
  const light = solver({ grid: grid({ x: [-4, 4], spacing }), media })
  const moment = gaussianPulse({ angularFrequency: 2, width: 1, amplitude: 1e-4 })
  const source = dipole({ at: { x: -2 }, along: 'z', moment })
  await using sim = await compose({
    units: 'c=1',
    plugins: [light, source, cpml({ layers: Math.round(1.2 / spacing) }), ...plugins],
  })
  const series = [-1.2, 2].map((x) => sim.record(light.probe('Ez', { x }), everyStep()))
  await sim.run({ until: 70 })
  return series.map(({ times: at, values }) =>
    OMEGAS.map((omega) =>
      at.reduce((sum, time, n) => plus(sum, polar(values[n] * (at[1] - at[0]), omega * time)), [0, 0]),
    ),
  )
}

/** The worst error of reflectance and transmittance. `fill` gives the media and plugins that make a solid the slab. */
export async function slabError(fill, susceptibility, options = {}) {
  const [incident] = await spectra({}, options)
  const [before, behind] = await spectra(fill(box({ x: FACES })), options)
  const misses = OMEGAS.flatMap((omega, n) => {
    const found = [minus(before[n], incident[n]), behind[n]].map((wave) => modulus(over(wave, incident[n])) ** 2)
    return exactly(susceptibility(omega), omega).map((exact, k) => Math.abs(found[k] - exact))
  })
  return Math.max(...misses)
}
