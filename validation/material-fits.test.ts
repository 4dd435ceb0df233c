import { box, compose, cpml, current, fitMedium, fourierField, gaussianPulse, grid, yee } from 'psilux'
import { complex } from 'psilux/plugin'
import { checkMedium } from 'psilux/testing'
import { validate } from './case.ts'

// Each entry is the wavelength in nm, n and k. The metals are from Johnson and Christy (1972), silicon from Green (2008).
const GOLD = `
  397.4 1.47 1.952, 413.3 1.46 1.958, 430.5 1.45 1.948, 450.9 1.38 1.914, 471.4 1.31 1.849,
  495.9 1.04 1.833, 520.9 0.62 2.081, 548.6 0.43 2.455, 582.1 0.29 2.863, 616.8 0.21 3.272,
  659.5 0.14 3.697, 704.5 0.13 4.103, 756 0.14 4.542, 821.1 0.16 5.083`
const SILVER = `
  292.4 1.39 1.161, 300.9 1.34 0.964, 310.7 1.13 0.616, 320.4 0.81 0.392, 331.5 0.17 0.829,
  342.5 0.14 1.142, 354.2 0.1 1.419, 367.9 0.07 1.657, 381.5 0.05 1.864, 397.4 0.05 2.07,
  413.3 0.05 2.275, 430.5 0.04 2.462, 450.9 0.04 2.657, 471.4 0.05 2.869, 495.9 0.05 3.093,
  520.9 0.05 3.324, 548.6 0.06 3.586, 582.1 0.05 3.858, 616.8 0.06 4.152, 659.5 0.05 4.483,
  704.5 0.04 4.838, 756 0.03 5.242, 821.1 0.04 5.727`
const SILICON = `
  300 4.976 4.234, 310 5.121 3.598, 320 5.112 3.303, 330 5.195 3.1, 340 5.301 2.977,
  350 5.494 2.938, 360 6.026 2.966, 370 6.891 2.171, 380 6.616 0.946, 390 6.039 0.445,
  400 5.613 0.296, 410 5.33 0.227, 420 5.119 0.176, 430 4.949 0.138, 440 4.812 0.107,
  450 4.691 0.086302, 460 4.587 0.071381, 470 4.497 0.062086, 480 4.419 0.055004, 490 4.35 0.049131,
  500 4.294 0.044165, 510 4.241 0.039367, 520 4.193 0.036415, 530 4.151 0.033108, 540 4.112 0.030295,
  550 4.077 0.027968, 560 4.045 0.025758, 570 4.015 0.024131, 580 3.988 0.022524, 590 3.963 0.021081,
  600 3.94 0.019934, 610 3.918 0.018446, 620 3.898 0.017367, 630 3.879 0.016444, 640 3.861 0.015432,
  650 3.844 0.014431, 660 3.828 0.013498, 670 3.813 0.012743, 680 3.798 0.011905, 690 3.784 0.011201,
  700 3.772 0.010528, 710 3.759 0.010057, 720 3.748 0.0096257, 730 3.737 0.0089461, 740 3.727 0.008362,
  750 3.717 0.0078185, 760 3.708 0.007197, 770 3.699 0.0067402, 780 3.691 0.0063933, 790 3.683 0.005834,
  800 3.675 0.0054113, 810 3.668 0.0049955, 820 3.661 0.0046134, 830 3.654 0.0042734, 840 3.647 0.0039439,
  850 3.641 0.003612, 860 3.635 0.0032781, 870 3.63 0.0029839, 880 3.624 0.0026821, 890 3.619 0.0024293,
  900 3.614 0.0021701, 910 3.609 0.0019625, 920 3.604 0.0017571, 930 3.6 0.0015467, 940 3.595 0.0013689,
  950 3.591 0.0011793, 960 3.587 0.0010237, 970 3.583 0.00087225, 980 3.579 0.00074866, 990 3.575 0.00062238,
  1000 3.572 0.0005093`

function tabulated(name, text) {
  const table = text.split(',').map((row) => row.trim().split(' ').map(Number))
  const rows = table.map(([wavelength]) => wavelength * 1e-9)
  const index = (wavelength) => {
    const above = Math.max(
      1,
      rows.findIndex((row) => row >= wavelength * (1 - 1e-12)),
    )
    const way = (wavelength - rows[above - 1]) / (rows[above] - rows[above - 1])
    return [1, 2].map((column) => (1 - way) * table[above - 1][column] + way * table[above][column])
  }
  return { name, range: [rows[0], rows.at(-1)], rows, index }
}

/** The index of a half-space, from the ratio of H to E just outside it. */
async function reflectance(medium, wavelengths) {
  const light = yee({
    grid: grid({ z: [-200, 300], spacing: 1 }),
    media: [{ ...medium, inside: box({ z: [0.3, 400] }) }],
  })
  const sums = ['Ex', 'Hy'].map((component) => fourierField({ component, at: { z: -50 }, wavelengths }))
  const pulse = gaussianPulse({ wavelength: 500, width: 0.5, along: 'x', envelopeOn: 'potential' })
  const plugins = [light, ...sums, current({ at: { z: -100 }, pulse }), cpml({ layers: 60 })]
  await using sim = await compose({ units: 'eV-nm-fs', plugins })
  await sim.run({ until: 200 })
  return wavelengths.map((_, n) => {
    const [e, h] = sums.map((sum) => ['real', 'imaginary'].map((part) => sim.measure(sum.amplitude(part, n)).values[0]))
    const wave = complex.scaled(h, sim.units.mu0 * sim.units.c)
    return complex.modulus(complex.over(complex.minus(e, wave), complex.plus(e, wave))) ** 2
  })
}

for (const [source, name, text, from, to, absorption] of [
  ['Johnson and Christy 1972', 'gold', GOLD, 400, 800, 0.2],
  ['Johnson and Christy 1972', 'silver', SILVER, 300, 800, 0.6],
  ['Green 2008', 'silicon', SILICON, 300, 1000, 0.2],
]) {
  validate({ source, name: `A passive fit of ${name} from ${from} to ${to} nm` }, async (check) => {
    const material = tabulated(name, text)
    const fit = await fitMedium(material, { band: [`${from} nm`, `${to} nm`] })
    const misses = material.rows
      .filter((row) => row >= from * 1e-9 && row <= to * 1e-9)
      .map((row) => {
        const measured = complex.times(material.index(row), material.index(row))
        const miss = complex.minus(fit.permittivity(`${row} m`), measured)
        return [complex.modulus(miss) / Math.max(1, complex.modulus(measured)), Math.abs(miss[1]) / measured[1]]
      })
    const [whole, imaginary] = [0, 1].map((n) => Math.max(...misses.map((miss) => miss[n])))
    check('error of ε at the rows', whole, 'published', { below: Math.min(0.05, fit.error + 1e-9) })
    check('error of Im ε at the rows', imaginary, 'published', {
      below: Math.min(absorption, fit.absorptionError + 1e-9),
    })
    const wavelengths = [from + 20, 550, to]
    const errors = (await reflectance(fit.medium, wavelengths)).map((found, n) => {
      const index = complex.sqrt(fit.permittivity(`${wavelengths[n]} nm`))
      return found - complex.modulus(complex.over(complex.minus(index, [1, 0]), complex.plus(index, [1, 0]))) ** 2
    })
    check('error of its simulated reflectance', Math.max(...errors.map(Math.abs)), 'exact', { below: 2e-3 })
    if (name !== 'silicon') return
    const { response, epsilon } = fit.medium
    await checkMedium({ units: 'eV-nm-fs', response, epsilon, angularFrequency: '4e15 rad/s', backends: ['wasm'] })
  })
}
