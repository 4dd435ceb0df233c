import { runStudy, Units } from 'psilux'
import study from '../examples/resonant-mirror.ts'
import { validate } from './case.ts'

for (const [omega0, density, frequencies] of [
  [0.5, 0.436199, [0.48, 0.49, 0.5, 0.52]],
  [1.3, 12, [0.2, 1, 1.3, 3]],
]) {
  const name = `\`resonant-mirror\`, ω₀ = ${omega0}, ${density} electrons per bohr²`
  validate({ source: 'Radiation reaction (exact)', name }, async (check) => {
    const { results } = await runStudy(study, { parameters: { omega0, density, frequencies } })
    const width = (2 * Math.PI * density) / new Units('atomic').c
    for (const [n, omega] of frequencies.entries()) {
      const reference = (width * omega) ** 2 / ((omega0 ** 2 - omega ** 2) ** 2 + (width * omega) ** 2)
      check(`reflectance at ω = ${omega}`, results.reflectance[n], 'exact', { reference, absolute: 0.01 })
    }
  })
}
