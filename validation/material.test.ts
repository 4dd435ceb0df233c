import {
  atom,
  box,
  compose,
  coupler,
  cpml,
  dipole,
  everyStep,
  filling,
  fitRingDown,
  gaussianPulse,
  grid,
  planeWave,
  potentials,
  riemannSilberstein,
  scattering,
  sineSquaredPulse,
  sphere,
  symplecticCoupler,
  yee,
} from 'psilux'
import { complex } from 'psilux/plugin'
import { validate } from './case.ts'
import { OMEGAS, slabError, twoLevels } from './slab.ts'

const { over, plus, scaled } = complex
const [LINE, DECAY] = [2, 0.3]
const atoms = (more) => twoLevels({ energies: [0, LINE], decay: [0, DECAY], ...more })
/** The susceptibility of those atoms at a density. */
const chi = (density, omega, line = LINE, decay = DECAY) =>
  over([2 * line * density, 0], [line ** 2 + decay ** 2 / 4 - omega ** 2, -decay * omega])
const plain = (omega) => chi(0.2, omega)
const withLocalField = (omega, host = 1) => over(plain(omega), plus([1, 0], scaled(plain(omega), -1 / (3 * host))))

const filled =
  (options, selfField = 'frozen-background', couple = coupler, matter = atoms()) =>
  (inside) => ({ plugins: [matter, couple({ geometry: filling({ inside, density: 0.2, ...options }), selfField })] })

validate({ source: 'The Lorentz medium', name: 'a slab filled with two-level atoms' }, async (check) => {
  const errors = []
  for (const spacing of [0.05, 0.025]) errors.push(await slabError(filled(), plain, { spacing }))
  check('worst error of R and T, at 50 cells to the shortest wavelength', errors[0], 'exact', { below: 0.001 })
  check('order in the spacing', Math.log2(errors[0] / errors[1]), 'exact', { above: 1.7 })
  for (const [name, solver, couple, below] of [
    ['potentials() and symplecticCoupler()', potentials, symplecticCoupler, 0.001],
    // Its probes also see the checkerboard that faces between nodes reflect.
    ['riemannSilberstein()', riemannSilberstein, coupler, 0.01],
  ]) {
    const error = await slabError(filled({}, 'corrected', couple), withLocalField, { solver })
    check(`the same with Lorentz's local field, in ${name}`, error, 'exact', { below })
  }
  const hosted = (inside) => ({ ...filled({}, 'corrected')(inside), media: [{ inside, epsilon: 2 }] })
  const inHost = await slabError(hosted, (omega) => plus([1, 0], withLocalField(omega, 2)))
  check('the same in a host of ε = 2', inHost, 'exact', { below: 0.001 })
  const isotropic = await slabError(filled({ density: 0.6, orientation: 'isotropic' }), plain)
  check('the same for isotropic atoms, at three times the density', isotropic, 'exact', { below: 0.001 })
})

validate(
  { source: 'The Lorentz medium', name: 'matter so dense that ωₚ is 10 ω₀, on default steps' },
  async (check) => {
    for (const [name, solver, couple] of [
      ['yee()', yee, coupler],
      ['potentials() and symplecticCoupler()', potentials, symplecticCoupler],
      ['riemannSilberstein()', riemannSilberstein, coupler],
    ]) {
      const light = solver({ grid: grid({ x: [0, 10], spacing: 0.25 }), walls: 'periodic' })
      const matter = atoms({ decay: undefined })
      const link = couple({ geometry: filling({ density: 100 }), selfField: 'frozen-background' })
      // A point source stirs the shortest waves too, which are the first to grow.
      const moment = (time) => 1e-4 * Math.exp(-(((time - 1) / 0.1) ** 2))
      const plugins = [light, matter, link, dipole({ at: { x: 5 }, along: 'z', moment })]
      await using sim = await compose({ units: 'c=1', plugins })
      await sim.run({ until: 5 })
      const ringing = sim.record(link.total(matter.dipole('z')), everyStep())
      await sim.run({ until: 40 })
      const reference = Math.hypot(LINE, 20)
      check(`its frequency in ${name}`, fitRingDown(ringing).angularFrequency, 'exact', { reference, relative: 0.011 })
      check('the excitation that is left', sim.measure(link.total(matter.population(1))), 'exact', { below: 1e-6 })
    }
  },
)

validate(
  { source: 'Inhomogeneous broadening', name: 'free-induction decay, and the absorption line' },
  async (check) => {
    const fwhm = 0.05
    const envelopes = {
      gaussian: (time) => Math.exp(-((fwhm * time) ** 2) / (16 * Math.LN2)),
      lorentzian: (time) => Math.exp((-fwhm * time) / 2),
    }
    for (const [shape, envelope] of Object.entries(envelopes)) {
      const matter = atoms({ decay: undefined, initial: { populations: [0.5, 0.5] } })
      const geometry = filling({ density: 1 / 20, shifts: { shape, fwhm } })
      const link = coupler({ geometry, selfField: 'none' })
      const light = yee({ grid: grid({ x: [0, 20], spacing: 0.1 }), walls: 'periodic' })
      await using sim = await compose({ units: 'c=1', plugins: [light, matter, link] })
      const { times, values } = sim.record(link.total(matter.dipole('z')), everyStep(7))
      await sim.run({ until: 120 })
      const misses = times.map((time, n) => Math.abs(values[n] - Math.cos(LINE * time) * envelope(time)))
      // The 1.6% of a Lorentzian that lies beyond half the transition is held there.
      check(`worst error of the dipole, ${shape}`, Math.max(...misses), 'exact', {
        below: shape === 'gaussian' ? 1e-3 : 0.025,
      })
    }
    const sigma = 0.5 / Math.sqrt(8 * Math.LN2)
    const shifts = Array.from({ length: 201 }, (_, n) => (n - 100) / 20)
    const voigt = (omega) =>
      shifts
        .map((x) => chi((0.2 * Math.exp(-(x ** 2) / 2)) / (20 * Math.sqrt(2 * Math.PI)), omega, LINE + sigma * x))
        .reduce(plus)
    const broad = filled({ shifts: { shape: 'gaussian', fwhm: 0.5 } })
    check("worst error of a slab's R and T against Voigt's line", await slabError(broad, voigt), 'exact', {
      below: 0.005,
    })
  },
)

validate(
  { source: 'The Lorentz medium', name: 'a filled sphere against the same sphere as a medium' },
  async (check) => {
    const inside = sphere({ radius: 0.6 })
    const frequencies = OMEGAS.map((omega) => omega / (2 * Math.PI))
    const run = async (media, plugins) => {
      const light = yee({ grid: grid({ cells: [32, 32, 32], spacing: 0.1 }), media })
      const pulse = gaussianPulse({
        angularFrequency: LINE,
        width: 1,
        along: 'z',
        amplitude: 1e-4,
        envelopeOn: 'potential',
      })
      const monitor = scattering({ frequencies })
      const all = [light, planeWave({ direction: 'x', pulse }), monitor, cpml({ layers: 5 }), ...plugins]
      await using sim = await compose({ units: 'c=1', plugins: all })
      await sim.run({ until: 50 })
      return sim.measure(monitor.crossSections)
    }
    const resonance = Math.hypot(LINE, DECAY / 2)
    const medium = await run([{ inside, lorentz: { strength: 0.8 / resonance ** 2, resonance, damping: DECAY } }], [])
    const matter = await run([], filled({ density: 0.6, orientation: 'isotropic' })(inside).plugins)
    for (const kind of ['scattering', 'absorption']) {
      const misses = frequencies.map((_, n) => Math.abs(matter[kind][n] / medium[kind][n] - 1))
      check(`worst relative difference of ${kind}, at 6 cells to the radius`, Math.max(...misses), 'computed', {
        below: 0.02,
      })
    }
  },
)

validate(
  { source: 'Hydrogen', name: 'a filling of shifted atoms against two levels with its dipole' },
  async (check) => {
    const size = (128 * Math.SQRT2) / 243
    const z = [
      [0, size],
      [size, 0],
    ]
    const excite = async (matter, level) => {
      const geometry = filling({ inside: box({ x: [0, 50] }), density: 1e-5, shifts: [0.04, -0.03] })
      const link = coupler({ geometry, selfField: 'corrected' })
      const pulse = sineSquaredPulse({ angularFrequency: 0.375, cycles: 6, vectorPotential: 0.01, along: 'z' })
      const light = yee({ grid: grid({ x: [-2500, 2500], spacing: 50 }) })
      const plugins = [light, matter, link, cpml(), planeWave({ direction: 'x', pulse })]
      await using sim = await compose({ units: 'atomic', plugins, warn: () => {} })
      await sim.run({ until: 140 })
      return sim.measure(link.map(matter.population(level))).values
    }
    const found = await excite(atom({ maxL: 1, radius: 40 }), { n: 2, l: 1 })
    const expected = await excite(twoLevels({ energies: [0, 0.375], dipoles: { z } }), 1)
    for (const [n, reference] of expected.entries())
      check(`population of 2p in atom ${n}`, found[n], 'computed', { reference, relative: 0.01 })
  },
)

validate(
  { source: 'The Lorentz medium', name: 'a film rings across itself at the longitudinal frequency' },
  async (check) => {
    // The sharpened stencil overshoots just inside a thicker film, and that excess is not taken away.
    for (const [name, solver] of Object.entries({ yee, riemannSilberstein }))
      for (const [cells, relative] of [
        [0.1, 1e-4],
        [3.3, 0.01],
      ]) {
        const matter = atoms({ decay: undefined, initial: { populations: [1 - 1e-6, 1e-6] } })
        const geometry = filling({ inside: box({ x: [0.002, 0.002 + cells / 100] }), density: 1, orientation: 'x' })
        const link = coupler({ geometry, selfField: 'frozen-background' })
        const light = solver({ grid: grid({ x: [-0.2, 0.2], spacing: 0.01 }) })
        await using sim = await compose({ units: 'c=1', plugins: [light, matter, link] })
        const ringing = sim.record(link.total(matter.dipole('z')), everyStep(5))
        await sim.run({ until: 10 })
        const found = fitRingDown(ringing).angularFrequency
        check(`${cells} cells thick, in ${name}()`, found, 'exact', { reference: Math.sqrt(8), relative })
      }
  },
)
