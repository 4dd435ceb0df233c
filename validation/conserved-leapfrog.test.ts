import { compose, everyStep, grid, leapfrog, schrodinger, Units } from 'psilux'
import { validate } from './case.ts'

const source = 'Bekmambetova and Triverio 2023'
const units = new Units('eV-nm-fs')
const { hbar, electronMass } = units
const start = (plugin) => compose({ units: 'eV-nm-fs', plugins: [plugin] })
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const drift = (values) => largest(values.map((value) => value / values[0] - 1))

async function stepLimit(options) {
  const particle = schrodinger({ ...options, propagator: leapfrog() })
  await using sim = await start(particle)
  return sim.measure(particle.stepLimit)
}

validate({ source, name: 'An electron in a cubic well' }, async (check) => {
  const exact = (3 * (hbar * Math.PI) ** 2) / (2 * electronMass * 30 ** 2)
  for (const [cells, error] of [
    [10, 8.2e-3],
    [20, 2.05e-3],
    [30, 9.14e-4],
  ]) {
    const wavefunction = ({ x, y, z }) => {
      const amplitude = [x, y, z].reduce((product, coordinate) => product * Math.cos((Math.PI * coordinate) / 30), 1)
      return [amplitude * Math.cos(Math.PI / 3), -amplitude * Math.sin(Math.PI / 3)]
    }
    const options = { grid: grid({ cells: [cells, cells, cells], spacing: 30 / cells }), initial: { wavefunction } }
    const limit = await stepLimit(options)
    const electron = schrodinger({ ...options, propagator: leapfrog(), step: 0.999 * limit })
    await using sim = await start(electron)
    const { values } = sim.record(electron.balance(), everyStep(97))
    await sim.run({ until: '28.76 ps' })
    if (cells === 30) check('step limit on 30³ cells, fs', limit, 'published', { reference: 2.879, absolute: 5e-4 })
    check(`drift of the probability on ${cells}³ cells`, drift(values.map(({ probability }) => probability)), 'exact', {
      below: 1e-13,
    })
    const errors = values.map(({ energy, probability }) => energy / probability / exact - 1)
    check(`relative error of the energy on ${cells}³ cells`, largest(errors), 'published', {
      reference: error,
      relative: 0.005,
    })
  }
})

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c]
const over = (top, [c, d]) => times(top, [c, -d]).map((part) => part / (c * c + d * d))
const turn = (angle) => [Math.cos(angle), Math.sin(angle)]

/** The exact packet at a step: ψ and its slope at some points, as a function of time. */
function packetAt(points, height) {
  const mean = (2 * Math.PI) / 30
  // The paper's 2001 wavenumbers, less those whose weight is under 10⁻⁵.
  const wavenumbers = Array.from({ length: 1401 }, (_, n) => (mean * (n + 300)) / 1000)
  const modes = points.map((x) =>
    wavenumbers.map((k) => {
      const square = k * k - (2 * electronMass * height) / hbar ** 2
      const q = square > 0 ? [Math.sqrt(square), 0] : [0, Math.sqrt(-square)]
      const weight = turn(300 * k).map((part) => part * Math.exp(-25 * (k / mean - 1) ** 2))
      const through = over([2 * k, 0], [k + q[0], q[1]])
      if (x >= 100) {
        const value = times(times(weight, through), turn(q[0] * (x - 100))).map(
          (part) => part * Math.exp(-q[1] * (x - 100)),
        )
        return [...value, ...times(value, [-q[1], q[0]])]
      }
      const [out, back] = [turn(k * (x - 100)), times([through[0] - 1, through[1]], turn(k * (100 - x)))]
      return [
        ...times(weight, [out[0] + back[0], out[1] + back[1]]),
        ...times(times(weight, [0, k]), [out[0] - back[0], out[1] - back[1]]),
      ]
    }),
  )
  let [known, values] = []
  return (time) => {
    if (time === known) return values
    const phases = wavenumbers.map((k) => turn((-hbar * k * k * time) / (2 * electronMass)))
    known = time
    values = modes.map((row) => {
      const sums = [0, 0, 0, 0]
      for (let n = 0; n < row.length; n++) {
        for (let part = 0; part < 4; part += 2) {
          sums[part] += row[n][part] * phases[n][0] - row[n][part + 1] * phases[n][1]
          sums[part + 1] += row[n][part] * phases[n][1] + row[n][part + 1] * phases[n][0]
        }
      }
      return sums
    })
    return values
  }
}

validate({ source, name: 'A packet crosses an open box with a step' }, async (check) => {
  const height = 1.5e-3
  const ends = packetAt([0, 200], height)
  const options = {
    grid: grid({ x: [0, 200], y: [0, 2], z: [0, 2], spacing: 1 }),
    walls: 'neumann',
    potential: ({ x }) => (height * (1 + Math.sign(x - 100))) / 2,
    openFaces: { '-x': (_, time) => ends(time)[0].slice(2), '+x': (_, time) => ends(time)[1].slice(2) },
    initial: { empty: true },
  }
  const limit = await stepLimit(options)
  const step = 0.999 * limit
  const electron = schrodinger({ ...options, propagator: leapfrog(), step })
  await using sim = await start(electron)
  const sampled = sim.record(electron.balance(), everyStep(25))
  await sim.run({ until: '8 ps' })
  const dense = []
  const watching = sim.observe(electron.balance(), everyStep(1)).subscribe(({ value }) => dense.push(value))
  await sim.run({ until: '10 ps' })
  watching.unsubscribe()
  await sim.run({ until: '35 ps' })

  // Two Gauss points in every 4 nm.
  const points = Array.from({ length: 100 }, (_, n) => 4 * Math.floor(n / 2) + 2 - ((-1) ** n * 2) / Math.sqrt(3))
  const inside = packetAt(points, height)
  const densities = {
    probability: ([re, im]) => re * re + im * im,
    energy: ([re, im, ...slope], n) =>
      (hbar * Math.hypot(...slope)) ** 2 / (2 * electronMass) + (points[n] > 100 ? height * (re * re + im * im) : 0),
  }
  // Each point stands for 2 nm of a box 4 nm² across.
  const exact = sampled.times.map((time) =>
    Object.fromEntries(
      Object.entries(densities).map(([name, density]) => [
        name,
        8 *
          inside(time)
            .map(density)
            .reduce((a, b) => a + b),
      ]),
    ),
  )
  check('step limit, fs', limit, 'published', { reference: 2.869915, absolute: 1e-6 })
  for (const [name, flow, error] of [
    ['probability', 'current', 8.827e-3],
    ['energy', 'power', 1.188e-2],
  ]) {
    const peak = largest(exact.map((contents) => contents[name]))
    const misses = exact.map((contents, n) => contents[name] - sampled.values[n][name])
    check(`largest error of the ${name}, over its peak`, largest(misses) / peak, 'published', {
      reference: error,
      relative: 0.01,
    })
    const residuals = dense
      .slice(1)
      .map((now, n) => now[name] - dense[n][name] + step * (now.faces['-x'][flow] + now.faces['+x'][flow]))
    check(`residual of the ${name} balance`, largest(residuals) / peak, 'exact', { below: 1e-12 })
  }
})

validate(
  {
    source,
    name: 'A proton tunnels through three joined boxes',
    erratum: 'The geometry is only drawn, and the mass must be 1.66053906660e-27 kg to give the printed limits.',
  },
  async (check) => {
    const mass = units.value('1.66053906660e-27 kg', 'mass')
    const [well, middle, sides] = [0.1, 0.125, [0.09, 0.1]]
    const along = [18.858713602e-3, 18.858842481e-3, 75.369931623e-3, 75.370616971e-3]
    const modes = [
      [0.15, 0, 1, 1],
      [0.95, 1, 1, 1],
      [0.25, 2, 1, 1],
      [1.1, 3, 1, 1],
      [0, 0, 2, 1],
      [1.3, 1, 2, 1],
      [0, 0, 1, 2],
      [0.7, 1, 1, 2],
    ].map(([phase, n, ...across]) => {
      const [k, decay] = [along[n], 1 - along[n]].map((energy) => Math.sqrt(2 * mass * energy) / hbar)
      const barrier = n % 2 === 0 ? Math.cosh : Math.sinh
      const shape = (x) => {
        if (Math.abs(x - middle) < middle - well)
          return (Math.sin(k * well) * barrier(decay * (middle - x))) / barrier(decay * (middle - well))
        return x < middle ? Math.sin(k * x) : (-1) ** n * Math.sin(k * (2 * middle - x))
      }
      const norm = Math.hypot(...Array.from({ length: 1000 }, (_, point) => shape((2 * middle * point) / 1000)))
      const [ky, kz] = across.map((count, axis) => (count * Math.PI) / sides[axis])
      const energy = along[n] + (hbar ** 2 * (ky * ky + kz * kz)) / (2 * mass)
      const weight = turn(Math.PI * phase).map((part) => (part * Math.exp(-energy / (2 * 298 * 8.617333e-5))) / norm)
      return ({ x, y, z }) => weight.map((part) => part * shape(x) * Math.sin(ky * y) * Math.sin(kz * z))
    })
    const box = { grid: grid({ x: [0, 2 * middle], y: [0, sides[0]], z: [0, sides[1]], cells: [75, 27, 30] }), mass }
    const options = {
      ...box,
      potential: ({ x }) => (1 - Math.sign(Math.round(300 * Math.abs(x - middle) - 7.5))) / 2,
      initial: {
        wavefunction: (position) => modes.map((mode) => mode(position)).reduce(([a, b], [c, d]) => [a + c, b + d]),
      },
    }
    const rough = { initial: { wavefunction: () => 1, rough: true } }
    const limit = await stepLimit({ ...options, ...rough })
    check('step limit of the wells, as', 1000 * (await stepLimit({ ...box, ...rough })), 'published', {
      reference: 58.318879646,
      relative: 1e-8,
    })
    check('step limit of the barrier, as', 1000 * limit, 'published', { reference: 55.844895611, relative: 1e-8 })

    const proton = schrodinger({ ...options, propagator: leapfrog(), step: 0.999 * limit })
    await using sim = await start(proton)
    const regions = [
      [null, well],
      [well, 2 * middle - well],
      [2 * middle - well, null],
    ].map((x) => sim.record(proton.balance({ x }), everyStep(500)).values)
    await sim.run({ until: '1 ps' })
    const total = (name) => regions[0].map((_, n) => regions.reduce((sum, region) => sum + region[n][name], 0))
    check('mean energy, meV', (1000 * total('energy')[0]) / total('probability')[0], 'published', {
      reference: 77.5,
      relative: 0.005,
    })
    for (const name of ['probability', 'energy'])
      check(`drift of the total ${name}`, drift(total(name)), 'exact', { below: 1e-12 })
  },
)

validate(
  { source, name: 'The generalised step limit', erratum: 'The classical limit lacks 1/ħ on the potential.' },
  async (check) => {
    for (const [height, gain] of [
      [1, 0],
      [-0.1, -0.651],
      [-1, -0.172],
      [-10, -0.0203],
    ]) {
      const classical = 2 / (((2 * hbar) / electronMass) * (1 + 1 / 4 + 1 / 9) + Math.abs(height) / hbar)
      const limit = await stepLimit({
        grid: grid({ cells: 2, spacing: [1, 2, 3] }),
        walls: 'neumann',
        potential: () => height,
        initial: { wavefunction: () => 1 },
      })
      check(`classical over generalised limit, less 1, at ${height} eV`, classical / limit - 1, 'published', {
        reference: gain,
        absolute: 3e-3 * Math.abs(gain) + 1e-12,
      })
    }
  },
)
