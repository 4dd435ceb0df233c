import { compose, everyStep, grid, runStudy, schrodinger, sheet, symplecticCoupler, volume, yee } from 'psilux'
import study from '../examples/plasma-wave.ts'
import { validate } from './case.ts'

const source = 'Chen et al. 2017'
const erratum =
  'The printed Laplacian and A·∇ are not Hermitian, and the current lacks Δt. Link phases are used instead.'
const spacing = 0.5

/** A moving packet in a well, in a periodic box, in the gauge of `chi`. */
async function packet(step, options, chi = () => 0) {
  const box = grid({ x: [-3, 3], y: [-3, 3], spacing })
  const light = yee({ grid: box, walls: 'periodic', step })
  const slope = (x, y, dx, dy) => (chi(x + dx, y + dy) - chi(x - dx, y - dy)) / spacing
  const electron = schrodinger({
    grid: box,
    walls: 'periodic',
    potential: ({ x, y }) => (x * x + y * y) / 2,
    vectorPotential: ({ x, y }) => [slope(x, y, spacing / 2, 0), slope(x, y, 0, spacing / 2), 0],
    initial: {
      wavefunction: ({ x, y }) =>
        [Math.cos, Math.sin].map((part) => part(y - chi(x, y)) * Math.exp(-((x - 0.5) ** 2 + y * y) / 2)),
      rough: true,
    },
    step,
  })
  const link = symplecticCoupler({ geometry: volume({ density: 1 }), selfField: 'hartree', ...options })
  const sim = await compose({ units: 'c=1', plugins: [light, electron, link] })
  const fields = () => ['Ex', 'Ey'].flatMap((name) => [...sim.measure(light.slice(name)).values])
  return { sim, light, electron, link, fields, [Symbol.asyncDispose]: () => sim[Symbol.asyncDispose]() }
}

/** The largest relative error of the energy in each tenth of a run. */
async function energyErrors({ sim, light, electron }, until, interval) {
  const [field, matter] = [light.energy, electron.energy].map((what) => sim.record(what, everyStep(interval)).values)
  await sim.run({ until })
  const errors = field.map((energy, n) => Math.abs((energy + matter[n]) / (field[0] + matter[0]) - 1))
  const tenth = Math.ceil(errors.length / 10)
  return Array.from({ length: 10 }, (_, n) => Math.max(...errors.slice(n * tenth, (n + 1) * tenth)))
}

const distance = (a, b) => Math.hypot(...a.map((value, n) => value - b[n]))

for (const fieldStep of ['implicit', 'explicit']) {
  validate(
    { source, erratum, name: `invariants of a packet in its Hartree field, ${fieldStep} field step` },
    async (check) => {
      await using coarse = await packet(0.05, { fieldStep })
      const initial = coarse.sim.measure(coarse.light.energy) + coarse.sim.measure(coarse.electron.energy)
      check('initial energy', initial, 'computed', { reference: 1.613704, absolute: 1e-6 })
      const early = await energyErrors(coarse, 200, 1)
      check('largest relative error of the energy to t = 200, in steps of 0.05', Math.max(...early), 'exact', {
        below: 1e-3,
      })
      await using fine = await packet(0.025, { fieldStep })
      check('the same to t = 20, in steps of 0.025', Math.max(...(await energyErrors(fine, 20, 1))), 'exact', {
        below: 2.5e-4,
      })
      check('the same over 10⁵ more of them', Math.max(...(await energyErrors(fine, 2520, 50))), 'exact', {
        below: 1e-3,
      })
      check('error of the norm by then', Math.abs(fine.sim.measure(fine.electron.norm) - 1), 'exact', { below: 1e-10 })
      check('Gauss residual by then', fine.sim.measure(fine.link.gaussResidual), 'exact', { below: 1e-10 })
    },
  )

  validate({ source, name: `orders of the composition, ${fieldStep} field step` }, async (check) => {
    for (const order of [1, 2, 4]) {
      const ends = []
      for (const steps of fieldStep === 'implicit' ? [40, 80, 160] : [80, 160, 320]) {
        await using run = await packet(1 / steps, { fieldStep, order })
        await run.sim.run({ until: 1 })
        ends.push([...run.fields(), ...run.sim.measure(run.electron.density()).values])
      }
      const observed = Math.log2(distance(ends[0], ends[1]) / distance(ends[1], ends[2]))
      check(`observed order ${order}`, observed, 'exact', { reference: order, absolute: 0.2 })
    }
  })
}

// The packet above slowly breaks up, and the error's coefficient follows its state. Here the motion stays regular.
validate({ source, name: 'no drift of a sheet between mirrors' }, async (check) => {
  const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.25 }), step: 0.1 })
  const electron = schrodinger({
    grid: grid({ z: [-5, 5], spacing: 0.25 }),
    potential: ({ z }) => (z * z) / 2,
    initial: { wavefunction: ({ z }) => Math.exp(-((z - 0.3) ** 2) / 2) },
    step: 0.1,
  })
  const link = symplecticCoupler({ geometry: sheet({ density: 1 }), selfField: 'frozen-background' })
  await using sim = await compose({ units: 'c=1', plugins: [light, electron, link] })
  const errors = await energyErrors({ sim, light, electron }, 1e4, 10)
  check('largest relative error of the energy in 10⁵ steps', Math.max(...errors), 'exact', { below: 1e-3 })
  check('that in the last tenth over that in the first', errors[9] / errors[0], 'exact', { below: 1.1 })
})

validate({ source, name: 'a rough change of gauge' }, async (check) => {
  const node = (x) => (Math.round(x / spacing) + 12) % 12
  const ends = []
  for (const chi of [undefined, (x, y) => 3 * Math.sin(1000 * (12 * node(x) + node(y)) ** 2)]) {
    await using run = await packet(0.05, { fieldStep: 'implicit' }, chi)
    await run.sim.run({ until: 5 })
    ends.push(run.fields())
  }
  check('change of E', distance(...ends), 'exact', { below: 1e-10 })
})

for (const [kind, mode] of [
  ['transverse', 0],
  ['transverse', 1],
  ['transverse', 4],
  ['longitudinal', 1],
  ['longitudinal', 6],
]) {
  validate({ source, name: `\`plasma-wave\`, ${kind}, mode ${mode}` }, async (check) => {
    const { results } = await runStudy(study, { parameters: { kind, mode } })
    const k = (2 / spacing) * Math.sin((Math.PI * mode * spacing) / 6)
    const reference = Math.hypot(1, kind === 'transverse' ? k : (k * k) / 2)
    check('frequency', results.frequency, 'exact', { reference, absolute: 2e-4 })
    check('Gauss residual', results.gaussResidual, 'exact', { below: 1e-10 })
  })
}
