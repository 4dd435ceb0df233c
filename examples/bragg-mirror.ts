import {
  box,
  cpml,
  defineStudy,
  flux,
  gaussianPulse,
  grid,
  PsiluxError,
  parameter,
  planeWave,
  untilDecayed,
  yee,
} from 'psilux'

export default defineStudy({
  title: 'A Bragg mirror',
  description:
    'One short pulse through a stack of quarter-wave layers gives its whole spectrum. The period is 1, and so is c.',
  parameters: {
    nHigh: parameter.number(3, 'The index of the first layer in each period', { min: 1 }),
    nLow: parameter.number(1, 'The index of the second', { min: 1 }),
    periods: parameter.integer(4, 'Pairs of layers', { min: 1 }),
    frequencies: parameter.numbers([0.1, 0.2, 0.3333], 'Where to report the transmittance', { above: 0 }),
  },
  async run({ parameters: { nHigh, nLow, periods, frequencies }, compose, output }) {
    const thickness = nLow / (nHigh + nLow)
    const top = 1.25 * Math.max(...frequencies, 1 / (4 * nHigh * thickness))
    // Phase errors add up along the stack, so a longer one needs more cells per wavelength.
    const spacing = 1 / Math.ceil(top * Math.max(nHigh, nLow) * Math.max(120, 30 * periods ** 0.75))
    const layers = Array.from({ length: periods }, (_, n) => [
      { inside: box({ z: [n, n + thickness] }), epsilon: nHigh ** 2 },
      { inside: box({ z: [n + thickness, n + 1] }), epsilon: nLow ** 2 },
    ])
    const light = yee({ grid: grid({ z: [-40 * spacing, periods + 40 * spacing], spacing }), media: layers.flat() })
    const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ width: 0.3 / top, along: 'x' }) })
    const all = [...frequencies, ...Array.from({ length: 300 }, (_, n) => (top * (n + 1)) / 300)]
    const behind = flux({ through: { z: periods + 10 * spacing }, frequencies: all })
    const before = flux({ through: { z: -19 * spacing }, frequencies: all })
    await using sim = await compose({ units: 'c=1', plugins: [light, wave, behind, before, cpml({ layers: 20 })] })
    const { reason } = await sim.run({ until: 1e6, stopOn: untilDecayed(sim, light, { below: 1e-14 }) })
    if (reason === 'time') {
      throw new PsiluxError({ code: 'not-converged', problem: 'The stack still rings.', remedy: 'Use fewer periods.' })
    }

    const incident = sim.measure(wave.intensity({ frequencies: all }))
    const transmittance = sim.measure(behind.spectrum).map((energy, n) => energy / incident[n])
    const reflectance = sim.measure(before.spectrum).map((energy, n) => -energy / incident[n])
    output.table('spectrum', {
      frequency: { values: all },
      transmittance: { values: transmittance },
      reflectance: { values: reflectance },
    })
    output.linePlot({
      title: 'The spectrum of the mirror',
      x: { label: 'Frequency' },
      y: { label: 'Share of the power' },
      lines: [
        { label: 'Transmitted', x: all, y: transmittance },
        { label: 'Reflected', x: all, y: reflectance },
      ],
    })
    return {
      transmittance: transmittance.slice(0, frequencies.length),
      reflectance: reflectance.slice(0, frequencies.length),
    }
  },
})
