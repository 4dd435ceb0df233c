import {
  compose,
  everyStep,
  grid,
  leapfrog,
  partitionedRungeKutta,
  rungeKutta,
  schrodinger,
  spectral,
  spectralLines,
  stencil,
  Units,
} from 'psilux'
import { expect } from 'vitest'
import { validate } from './case.ts'

const { hbar, electronMass: mass } = new Units('eV-nm-fs')
const { PI, sin, cos, exp, abs, hypot } = Math
const spike = (place) => ({
  wavefunction: (position) => Number(Object.entries(place).every(([axis, at]) => abs(position[axis] - at) < 1e-9)),
  rough: true,
})

const open = (particle, units) => compose({ units, plugins: [particle], backend: 'wasm' })

/** One measurable after every so many of a number of steps. */
async function trace(options, steps, what, { units = 'atomic', stride = 1 } = {}) {
  const particle = schrodinger(options)
  await using sim = await open(particle, units)
  const series = sim.record(particle[what], everyStep(stride))
  await sim.run({ until: steps * options.step })
  return series
}

/** The line of the autocorrelation that is nearest to a frequency. */
async function lines(options, steps, settings) {
  const found = spectralLines(await trace(options, steps, 'autocorrelation', settings)).lines.map(
    (line) => line.angularFrequency,
  )
  return (frequency) => found.reduce((a, b) => (abs(b - frequency) < abs(a - frequency) ? b : a))
}

async function measure(options, what, units = 'atomic') {
  const particle = schrodinger({ initial: { wavefunction: () => 1, rough: true }, ...options })
  await using sim = await open(particle, units)
  return sim.measure(what(particle))
}
const limitOf = (options) => measure(options, ({ stepLimit }) => stepLimit)

const hermite = (n, x) => (n === 0 ? 1 : n === 1 ? 2 * x : 2 * x * hermite(n - 1, x) - 2 * (n - 1) * hermite(n - 2, x))
/** Oscillator states of roughly equal weight, by their quantum numbers. */
const oscillating = (states, width) => ({
  wavefunction: ({ x, y, z }) =>
    states.reduce(
      (sum, state) =>
        sum +
        [x, y, z].reduce((product, u, a) => (product * hermite(state[a] ?? 0, u / width)) / 2 ** (state[a] ?? 0), 1),
      0,
    ) * exp(-(x * x + y * y + z * z) / (2 * width ** 2)),
  rough: true,
})

{
  const source = 'Shen et al. 2014'
  const settings = { units: 'eV-nm-fs' }
  const step = (mass * 0.1 ** 2) / (4 * hbar)
  const lowest = (hbar * PI ** 2) / (2 * mass)

  validate(
    {
      source,
      name: 'Frequencies of a 1D well, by pseudospectral leapfrog and three symplectic stages',
      erratum: 'The printed frequencies are whole bins of the transform, 0.284 rad/fs apart.',
    },
    async (check) => {
      const well = { grid: grid({ x: [0, 1], cells: 10 }), kinetic: spectral(), initial: spike({ x: 0.3 }), step }
      const [staged, plain] = [
        await lines({ ...well, propagator: partitionedRungeKutta() }, 1024, settings),
        await lines({ ...well, propagator: leapfrog() }, 1024, settings),
      ]
      const published = [0.5683, 2.2731, 5.1145, 9.0924, 14.2068, 20.4578, 27.8454, 36.6536]
      const computed = [0.5713, 2.2854, 5.1443, 9.1557, 14.34, 20.74, 28.438, 37.586]
      for (const [n, reference] of published.entries()) {
        const exact = lowest * (n + 1) ** 2
        check(`symplectic ω${n + 1} (rad/fs)`, staged(exact), 'exact', { reference: exact, relative: 2e-4 })
        check(`symplectic ω${n + 1}, to one bin`, staged(exact), 'published', { reference, absolute: 0.284 })
        check(`leapfrog ω${n + 1} (rad/fs)`, plain(computed[n]), 'computed', { reference: computed[n], relative: 2e-4 })
      }
    },
  )

  validate({ source, name: 'Frequencies of a 2D well, from four times the printed record' }, async (check) => {
    const well = { grid: grid({ x: [0, 1], y: [0, 1], spacing: 0.1 }), kinetic: spectral(), step: step / 2 }
    const near = await lines(
      { ...well, initial: spike({ x: 0.3, y: 0.4 }), propagator: partitionedRungeKutta() },
      8192,
      settings,
    )
    for (const mode of ['11', '12', '22', '13', '23', '14', '44']) {
      const reference = lowest * (Number(mode[0]) ** 2 + Number(mode[1]) ** 2)
      check(`ω${mode} (rad/fs)`, near(reference), 'exact', { reference, relative: 1e-4 })
    }
  })

  validate(
    { source, name: 'Frequencies of a 3D oscillator on 10³ nodes', erratum: 'The spring constant is not printed.' },
    async (check) => {
      const omega = 6.6597
      const states = ['000', '001', '011', '111', '112', '122', '222', '223'].map((state) => [...state].map(Number))
      const oscillator = {
        grid: grid({ x: [-0.5, 0.5], y: [-0.5, 0.5], z: [-0.5, 0.5], spacing: 0.1 }),
        walls: 'periodic',
        kinetic: spectral(),
        potential: ({ x, y, z }) => (mass * omega ** 2 * (x * x + y * y + z * z)) / 2,
        initial: oscillating(states, Math.sqrt(hbar / (mass * omega))),
      }
      const near = await lines({ ...oscillator, propagator: partitionedRungeKutta(), step: step / 2 }, 2048, settings)
      for (const [n, state] of states.entries()) {
        const reference = omega * (n + 1.5)
        check(`ω${state.join('')} (rad/fs)`, near(reference), 'exact', { reference, relative: 2e-3 })
      }
    },
  )

  validate({ source, name: 'The norm of a spike over 3300 steps' }, async (check) => {
    for (const [length, swing, left] of [
      [0.0013, 2.7e-3, 0.641],
      [0.00026, 2.1e-5, 0.9994],
    ]) {
      const well = {
        grid: grid({ x: [0, 1], cells: 40 }),
        kinetic: spectral(),
        initial: spike({ x: 0.55 }),
        step: length,
      }
      const norms = async (propagator) => (await trace({ ...well, propagator }, 3300, 'norm', settings)).values
      const most = Math.max(...(await norms(partitionedRungeKutta())).map((norm) => abs(norm - 1)))
      check(`symplectic swing at ${length} fs`, most, 'computed', { reference: swing, relative: 0.03 })
      check(`Runge–Kutta's last norm at ${length} fs`, (await norms(rungeKutta())).at(-1), 'computed', {
        reference: left,
        absolute: length > 1e-3 ? 5e-4 : 5e-5,
      })
    }
  })
}

{
  const source = 'Shen et al. 2012'
  const schemes = [
    ['FDTD(2,2)', { kinetic: stencil(), propagator: leapfrog() }, 1, [-23.7, -29.8]],
    ['FDTD(2,4)', { kinetic: stencil({ order: 4 }), propagator: leapfrog() }, 0.866, [-44, -56.1]],
    ['SFDTD(3,4)', { kinetic: stencil({ order: 4 }), propagator: partitionedRungeKutta() }, 1.3019, [-43.5, -55.5]],
  ]

  validate(
    {
      source,
      name: 'Frequency errors in a well of 29² cells',
      erratum: 'The printed frequencies have no units, and ratios that no well has.',
    },
    async (check) => {
      const errors = {
        2: [-9.776e-4, -3.32e-3, -3.906e-3, -7.991e-3, -8.771e-3],
        4: [-1.529e-6, -1.981e-5, -2.438e-5, -1.107e-4, -1.228e-4],
      }
      for (const order of [2, 4]) {
        for (const [n, mode] of ['11', '12', '22', '13', '33'].entries()) {
          const [kx, ky] = [...mode].map((count) => (count * PI) / 29)
          const well = {
            grid: grid({ x: [0, 29], y: [0, 29], spacing: 1 }),
            kinetic: stencil({ order }),
            initial: { wavefunction: ({ x, y }) => sin(kx * x) * sin(ky * y) },
          }
          const { values } = await trace(
            { ...well, propagator: partitionedRungeKutta(), step: 0.2 },
            4000,
            'autocorrelation',
            {
              stride: 4000,
            },
          )
          const [[re, im], turn] = [values.at(-1), 400 * (kx * kx + ky * ky)]
          const lag = Math.atan2(re * sin(turn) + im * cos(turn), re * cos(turn) - im * sin(turn))
          check(`order ${order}, mode ${mode}`, -lag / turn, 'computed', {
            reference: errors[order][n],
            relative: 0.01,
          })
        }
      }
    },
  )

  validate({ source, name: 'Levels of a 2D oscillator, from a run in real time' }, async (check) => {
    for (const [order, energies] of [
      [4, [0.999967, 1.999869, 2.99977]],
      [2, [0.997494, 1.992468, 2.987443]],
    ]) {
      const oscillator = {
        grid: grid({ x: [-6, 6], y: [-6, 6], spacing: 0.2 }),
        kinetic: stencil({ order }),
        potential: ({ x, y }) => (x * x + y * y) / 2,
        initial: oscillating([[0], [0, 1], [1, 1]], 1),
      }
      const near = await lines({ ...oscillator, propagator: partitionedRungeKutta(), step: 0.02 }, 5000, { stride: 10 })
      for (const [n, reference] of energies.entries())
        check(`order ${order}, level ${n}`, near(reference), 'computed', { reference, absolute: 1e-5 })
    }
  })

  validate({ source, name: 'Stability limits and dispersion' }, async (check) => {
    for (const [name, scheme, limit, decibels] of schemes) {
      const cube = { grid: grid({ cells: [4, 4, 4], spacing: 1 }), ...scheme }
      check(`${name}: √(3ħΔt/mΔ²)`, Math.sqrt(3 * (await limitOf(cube))), 'published', {
        reference: limit,
        absolute: 1e-4,
      })
      for (const [n, points] of [7, 10].entries()) {
        const line = { grid: grid({ x: [0, 8], spacing: 1 }), ...scheme, step: 0.25 }
        const { relativeError } = await measure(line, (wave) => wave.dispersion({ x: (2 * PI) / points }))
        check(`${name} at ${points} points a wavelength (dB)`, 20 * Math.log10(abs(relativeError)), 'computed', {
          reference: decibels[n],
          absolute: 0.1,
        })
      }
    }
  })
}

validate(
  {
    source: 'Zhu and Wang 2021',
    name: 'Modes of a well after 2000 steps, and the stability limits',
    erratum:
      "The printed limits are too long: third-order Runge–Kutta is unstable at the paper's own step, and is refused.",
  },
  async (check) => {
    const step = 6.5039e-4
    const run = async (n, scheme, steps = 2000) => {
      const well = { grid: grid({ x: [0, 1], cells: 100 }), initial: { wavefunction: ({ x }) => sin(n * PI * x) } }
      const options = { ...well, kinetic: stencil({ order: 4 }), step: (2000 * step) / steps, ...scheme }
      const [re, im] = (await trace(options, steps, 'autocorrelation', { units: 'eV-nm-fs', stride: steps })).values.at(
        -1,
      )
      const turn = (2000 * step * hbar * (n * PI) ** 2) / (2 * mass)
      return { error: hypot(re - cos(turn), im + sin(turn)), loss: 1 - re * re - im * im }
    }
    for (const [n, plain, fourth, loss] of [
      [1, 6.11e-5, 8.04e-9],
      [5, 3.81e-2, 1.254e-4],
      [10, 0.596, 7.97e-3, 7.3e-8],
    ]) {
      const [staggered, classical] = [
        await run(n, { propagator: leapfrog(), kinetic: stencil() }),
        await run(n, { propagator: rungeKutta() }),
      ]
      check(`leapfrog's error, mode ${n}`, staggered.error, 'computed', { reference: plain, relative: 0.02 })
      check(`Runge–Kutta 4's error, mode ${n}`, classical.error, 'computed', { reference: fourth, relative: 0.02 })
      if (loss) check(`its loss of norm, mode ${n}`, classical.loss, 'computed', { reference: loss, relative: 0.02 })
    }
    const third = { propagator: rungeKutta({ order: 3 }) }
    await expect(run(1, third)).rejects.toMatchObject({ code: 'unstable-step' })
    check("Runge–Kutta 3's error at half the step, mode 1", (await run(1, third, 4000)).error, 'exact', { below: 1e-8 })
    for (const [order, reference] of [
      [3, 0.6495],
      [4, 1.0607],
    ]) {
      const line = {
        grid: grid({ x: [0, 8], spacing: 1 }),
        kinetic: stencil({ order: 4 }),
        propagator: rungeKutta({ order }),
      }
      check(`limit of ħΔt/mΔ² at order ${order}`, await limitOf(line), 'computed', { reference, absolute: 1e-4 })
    }
  },
)

{
  const source = 'Elliott 2011'
  const model = (order, spacing, timeOrder = 8) => ({
    grid: grid({ x: [0, 1], spacing }),
    kinetic: stencil({ order }),
    mass: 0.5,
    potential: () => PI ** 2,
    initial: { wavefunction: ({ x }) => sin(PI * x) },
    propagator: leapfrog({ order: timeOrder }),
  })
  const error = async (order, spacing, ratio) => {
    const step = ratio * spacing ** 2
    const { times, values } = await trace(
      { ...model(order, spacing), step },
      Math.floor(1 / step + 1e-9),
      'autocorrelation',
    )
    const miss = ([re, im], turn) => Math.max(abs(re - cos(turn)), abs(im + sin(turn)))
    return values.reduce((most, value, n) => Math.max(most, miss(value, 2 * PI ** 2 * times[n])), 0)
  }

  validate(
    {
      source,
      name: 'Critical mesh ratios of Taylor leapfrog',
      erratum: 'The printed ratios of order 6 in time test only the top of the spectrum, and are unstable below it.',
    },
    async (check) => {
      for (const [order, ratios] of [
        [2, [0.49975, 1.42295, 0.7455, 1.89539]],
        [6, [0.33077, 0.94182, 0.4934, 1.25451]],
      ]) {
        for (const [n, reference] of ratios.entries()) {
          const ratio = (await limitOf(model(order, 0.01, 2 * n + 2))) / 1e-4
          check(`order ${order} in space, ${2 * n + 2} in time`, ratio, n === 2 ? 'computed' : 'published', {
            reference,
            relative: 3e-4,
          })
        }
      }
      await expect(error(2, 0.01, 1.9)).rejects.toMatchObject({ code: 'unstable-step' })
      await expect(error(6, 0.01, 1.26)).rejects.toMatchObject({ code: 'unstable-step' })
    },
  )

  validate({ source, name: 'The largest error in the model problem, at order 8 in time' }, async (check) => {
    for (const [order, spacing, ratio, reference] of [
      [2, 0.01, 1.85, 7.762e-4],
      [2, 0.005, 1.85, 1.941e-4],
      [2, 0.05, 0.2, 1.939e-2],
      [2, 0.025, 0.2, 4.851e-3],
      [6, 0.05, 0.2, 2.521e-7],
      [6, 0.025, 0.2, 3.952e-9],
    ])
      check(`order ${order}, Δx = ${spacing}, r = ${ratio}`, await error(order, spacing, ratio), 'computed', {
        reference,
        relative: 0.01,
      })
    check('order 6, Δx = 0.01, r = 1.25', await error(6, 0.01, 1.25), 'published', { below: 1e-10 })
  })

  validate(
    {
      source,
      name: 'An electron at a step of 100 eV',
      erratum: "The printed 151 eV comes from the program's rounded constants.",
    },
    async (check) => {
      // In cells, with the text's own constants.
      const instant = (9.1e-31 * 1e-22) / 1.054e-34
      const electronvolt = (1.602e-19 * instant) / 1.054e-34
      const step = 2.06e-18 / instant
      const electron = schrodinger({
        grid: grid({ x: [0, 1600], spacing: 1 }),
        kinetic: stencil({ order: 6 }),
        potential: ({ x }) => (x >= 800 ? 100 * electronvolt : 0),
        initial: {
          wavefunction: ({ x }) =>
            [cos, sin].map((part) => part((PI * (x - 400)) / 5) * exp(-(((x - 400) / 10) ** 2) / 2)),
        },
        propagator: leapfrog({ order: 8 }),
        step,
      })
      await using sim = await open(electron, 'atomic')
      const energies = sim.record(electron.energy, everyStep(50)).values
      await sim.run({ until: 700 * step })
      const beyond = sim.measure(electron.probability({ within: { x: [799.5, null] } }))
      await sim.run({ until: 1300 * step })
      check('initial energy (eV)', energies[0] / electronvolt, 'computed', { reference: 152.3, absolute: 0.01 })
      check(
        'largest change of energy (eV)',
        Math.max(...energies.map((energy) => abs(energy - energies[0]))) / electronvolt,
        'computed',
        { below: 1.1 },
      )
      check('probability beyond the step', beyond, 'exact', { reference: 0.855, absolute: 0.015 })
    },
  )
}
