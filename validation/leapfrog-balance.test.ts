import { compose, everyStep, grid, leapfrog, schrodinger, Units } from 'psilux'
import { validate } from './case.ts'

const source = 'Bekmambetova and Triverio 2023'
const { hbar, electronMass } = new Units('eV-nm-fs')
const { PI, sin, cos, exp, abs, sqrt } = Math
const largest = (values) => values.reduce((most, value) => Math.max(most, abs(value)), 0)
const open = (particle) => compose({ units: 'eV-nm-fs', plugins: [particle], backend: 'wasm' })

/** The paper's step limit. */
const classical = (spacings, potential, mass = electronMass) =>
  2 / (((2 * hbar) / mass) * spacings.reduce((sum, spacing) => sum + spacing ** -2, 0) + abs(potential) / hbar)

/** The largest miss of each step's balance. */
function misses(values, step) {
  const flow = ({ faces }, of) => step * Object.values(faces).reduce((sum, face) => sum + face[of], 0)
  const miss = (content, of) =>
    largest(values.slice(1).map((value, n) => value[content] - values[n][content] + flow(value, of)))
  return { probability: miss('probability', 'current'), energy: miss('energy', 'power') }
}

validate({ source, name: 'Probability and energy in a cubic well' }, async (check) => {
  const exact = (3 * (hbar * PI) ** 2) / (2 * electronMass * 30 ** 2)
  for (const [cells, reference] of [
    [10, 8.2e-3],
    [20, 2.05e-3],
    [30, 9.14e-4],
    [40, 5.14e-4],
    [50, 3.29e-4],
  ]) {
    const spacing = 30 / cells
    const step = 0.999 * classical([spacing, spacing, spacing], 0)
    const shape = (position) =>
      [position.x, position.y, position.z].reduce((product, u) => product * sin((PI * u) / 30), 1)
    const electron = schrodinger({
      grid: grid({ x: [0, 30], y: [0, 30], z: [0, 30], spacing }),
      initial: { wavefunction: (position) => [cos(PI / 3), -sin(PI / 3)].map((part) => part * shape(position)) },
      propagator: leapfrog(),
      step,
    })
    await using sim = await open(electron)
    const { values } = sim.record(electron.balance(), everyStep(200))
    await sim.run({ until: cells <= 30 ? 28_760 : 200 * step })
    const [{ probability, energy }] = values
    check(`${cells}³: relative error of the energy`, 1 - energy / probability / exact, 'published', {
      reference,
      relative: 0.005,
    })
    check(
      `${cells}³: drift of the probability`,
      largest(values.map((value) => value.probability / probability - 1)),
      'exact',
      { below: 1e-13 },
    )
    if (cells === 30)
      check('30³: step limit (fs)', sim.measure(electron.stepLimit), 'published', { reference: 2.879, absolute: 5e-4 })
  }
})

/** A packet of the exact waves at a step of 1.5 meV, x = 100 nm. It takes every fifth of the paper's 2001. */
function packet(x) {
  const [centre, height] = [(2 * PI) / 30, 1.5e-3]
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c]
  const waves = Array.from({ length: 400 }, (_, n) => {
    const k = (centre * (n + 1)) / 200
    const square = k * k - (2 * electronMass * height) / hbar ** 2
    const q = square > 0 ? [sqrt(square), 0] : [0, sqrt(-square)]
    const size = (k + q[0]) ** 2 + q[1] ** 2
    const [re, im] = [(2 * k * (k + q[0])) / size, (-2 * k * q[1]) / size]
    const wave = ([a, b], factor) => {
      const value = times(
        factor,
        [cos, sin].map((part) => part(a * (x - 100) + 300 * k) * exp(-b * (x - 100))),
      )
      return [...value, ...times([-b, a], value)]
    }
    const parts = x >= 100 ? [wave(q, [re, im])] : [wave([k, 0], [1, 0]), wave([-k, 0], [re - 1, im])]
    const weight = 5 * exp(-(((k - centre) / (centre / 10)) ** 2) / 4)
    return [0, 1, 2, 3].map((part) => weight * parts.reduce((sum, values) => sum + values[part], 0))
  })
  /** ψ and its slope, given each wave's phase. */
  return (phases) => {
    const sum = [0, 0, 0, 0]
    for (let n = 0; n < 400; n++) {
      const [wave, c, s] = [waves[n], phases[2 * n], phases[2 * n + 1]]
      for (let at = 0; at < 4; at += 2) {
        sum[at] += wave[at] * c - wave[at + 1] * s
        sum[at + 1] += wave[at] * s + wave[at + 1] * c
      }
    }
    return sum
  }
}

function phasesAt(time) {
  const phases = new Float64Array(800)
  for (let n = 0; n < 400; n++) {
    const angle = (-hbar * time * ((PI * (n + 1)) / 3000) ** 2) / (2 * electronMass)
    phases[2 * n] = Math.cos(angle)
    phases[2 * n + 1] = Math.sin(angle)
  }
  return phases
}

validate(
  {
    source,
    name: 'A packet crosses an open box with a step',
    erratum: 'The printed power through a face is garbled, and does not balance.',
  },
  async (check) => {
    const step = 0.999 * classical([1, 1, 1], 1.5e-3)
    const ends = [packet(0), packet(200)]
    // The waves that barely pass the step are already there at the start. That part gets norm 1, and all else to match.
    const start = Array.from({ length: 201 }, (_, x) => packet(x)(phasesAt(0)).slice(0, 2))
    const norm = start.reduce((sum, [re, im], x) => sum + (x % 200 ? 4 : 2) * (re * re + im * im), 0)
    const known = new Map()
    const slope = (end) => (_, time) => {
      const key = Math.round((2 * time) / step)
      if (!known.has(key))
        known.set(key, ((phases) => ends.map((at) => at(phases).slice(2)))(phasesAt((key * step) / 2)))
      return known.get(key)[end].map((part) => part / sqrt(norm))
    }
    const electron = schrodinger({
      grid: grid({ x: [0, 200], y: [0, 2], z: [0, 2], spacing: 1 }),
      walls: 'neumann',
      potential: ({ x }) => 0.75e-3 * (1 + Math.sign(Math.round(x - 100))),
      openFaces: { '-x': slope(0), '+x': slope(1) },
      initial: { wavefunction: ({ x }) => start[Math.round(x)], rough: true },
      propagator: leapfrog(),
      step,
    })
    await using sim = await open(electron)
    const { times, values } = sim.record(electron.balance(), everyStep())
    await sim.run({ until: '35 ps' })

    // Two Gauss points in each cell.
    const points = Array.from({ length: 400 }, (_, n) => packet((n >> 1) + 0.5 + ((n % 2) - 0.5) / sqrt(3)))
    const samples = values.flatMap((value, n) => {
      if (n % 40 > 0) return []
      const phases = phasesAt(times[n])
      const exact = { probability: 0, energy: 0 }
      for (const [point, at] of points.entries()) {
        const [re, im, ...slopes] = at(phases)
        const density = re * re + im * im
        exact.probability += 2 * density
        exact.energy += (hbar * Math.hypot(...slopes)) ** 2 / electronMass + (point >= 200 ? 3e-3 * density : 0)
      }
      return [{ value, exact }]
    })
    check('step limit (fs)', sim.measure(electron.stepLimit), 'published', { reference: 2.869915, absolute: 1e-6 })
    const residuals = misses(values, step)
    for (const [content, top, reference] of [
      ['probability', 3e7, 8.827e-3],
      ['energy', 5.064e4, 1.188e-2],
    ]) {
      const peak = largest(samples.map(({ exact }) => exact[content]))
      const error = largest(samples.map(({ value, exact }) => norm * value[content] - exact[content]))
      check(`peak of the exact ${content}`, peak, 'published', { reference: top, relative: 1e-3 })
      check(`largest error of the ${content}, over its peak`, error / peak, 'published', { reference, relative: 0.01 })
      check(`balance of the ${content}, over its peak`, (norm * residuals[content]) / peak, 'exact', { below: 1e-12 })
    }
  },
)

validate(
  {
    source,
    name: 'A proton tunnels between three joined boxes',
    erratum: 'The geometry is given only in a figure, and the mass must be the unrounded dalton.',
  },
  async (check) => {
    const mass = new Units('eV-nm-fs').value('1.66053906660e-27 kg', 'mass')
    const kinetic = (k) => (hbar * k) ** 2 / (2 * mass)
    const along = [18.858713602, 18.858842481, 75.369931623, 75.370616971].map((millivolts, n) => {
      const [k, decay] = [millivolts / 1000, 1 - millivolts / 1000].map((energy) => sqrt(2 * mass * energy) / hbar)
      const inner = n % 2 ? Math.sinh : Math.cosh
      const half = (u) => (u > 0.025 ? sin(k * (0.125 - u)) : (sin(0.1 * k) * inner(decay * u)) / inner(0.025 * decay))
      const nodes = Array.from({ length: 76 }, (_, node) => half(abs(node / 300 - 0.125)))
      return { energy: kinetic(k), shape: (x) => (half(abs(x)) * (n % 2 ? Math.sign(x) : 1)) / Math.hypot(...nodes) }
    })
    const modes = ['011', '111', '021', '121', '012', '112', '211', '311'].map(([n, ny, nz], phase) => {
      const [ky, kz] = [(ny * PI) / 0.09, (nz * PI) / 0.1]
      const weight = exp(-(along[n].energy + kinetic(ky) + kinetic(kz)) / (2 * 8.617333e-5 * 298))
      return ({ x, y, z }, part) => weight * part(phase) * along[n].shape(x) * sin(ky * y) * sin(kz * z)
    })
    const step = 0.999 * 0.055844895611
    const proton = schrodinger({
      grid: grid({ x: [-0.125, 0.125], y: [0, 0.09], z: [0, 0.1], spacing: 1 / 300 }),
      mass,
      // The faces lie on nodes, where the potential is the mean of both sides.
      potential: ({ x }) => Math.min(1, Math.max(0, 8 - abs(300 * x))),
      initial: {
        wavefunction: (position) =>
          [cos, sin].map((part) => modes.reduce((sum, mode) => sum + mode(position, part), 0)),
        rough: true,
      },
      propagator: leapfrog(),
      step,
    })
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [proton] })
    const cuts = [null, -0.125 + 30 / 300, -0.125 + 45 / 300, null]
    const boxes = [0, 1, 2].map((n) => proton.balance({ x: cuts.slice(n, n + 2) }))
    const totals = boxes.map((box) => sim.record(box, everyStep(1000)).values)
    await sim.run({ until: '1 ps' })
    const barrier = sim.record(boxes[1], everyStep()).values
    await sim.run({ until: sim.time + 20 * step })

    const sums = (content) => totals[0].map((_, n) => totals.reduce((sum, values) => sum + values[n][content], 0))
    const [probabilities, energies] = [sums('probability'), sums('energy')]
    check('step limit (as)', 1000 * sim.measure(proton.stepLimit), 'published', {
      reference: 55.844895611,
      relative: 1e-8,
    })
    check('mean energy (meV)', (1000 * energies[0]) / probabilities[0], 'published', {
      reference: 77.5,
      relative: 0.005,
    })
    check(
      'drift of the total probability',
      largest(probabilities.map((value) => value / probabilities[0] - 1)),
      'exact',
      { below: 1e-12 },
    )
    check('drift of the total energy', largest(energies.map((value) => value / energies[0] - 1)), 'exact', {
      below: 1e-12,
    })
    check("balance of the barrier's probability", misses(barrier, step).probability / barrier[0].probability, 'exact', {
      below: 1e-12,
    })
  },
)

validate(
  {
    source,
    name: 'The step limit under a uniform potential',
    erratum: 'The printed limit lacks 1/ħ on the potential.',
  },
  async (check) => {
    for (const [potential, reference] of [
      [1, 0],
      [-0.1, -0.651],
      [-1, -0.172],
      [-10, -0.0203],
    ]) {
      const electron = schrodinger({
        grid: grid({ cells: [4, 4, 4], spacing: [1, 2, 3] }),
        walls: 'neumann',
        potential: () => potential,
        initial: { wavefunction: () => 1 },
        propagator: leapfrog(),
      })
      await using sim = await open(electron)
      const shortfall = classical([1, 2, 3], potential) / sim.measure(electron.stepLimit) - 1
      check(`classical over generalised limit, less 1, at ${potential} eV`, shortfall, 'published', {
        reference,
        absolute: 3e-3 * abs(reference) + 1e-12,
      })
    }
  },
)
