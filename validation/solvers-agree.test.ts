import {
  compose,
  cpml,
  current,
  cylinder,
  farField,
  flux,
  fourierField,
  gaussianBeam,
  gaussianPulse,
  grid,
  localDensityOfStates,
  type Medium,
  planeWave,
  potentials,
  riemannSilberstein,
  scattering,
  sphere,
  untilDecayed,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const units = 'c=1'

/** The scattering and absorption widths of a cylinder of radius 0.3 at a wavelength of 1, which is 48 cells. */
async function widths(solver: typeof yee, medium: Medium, along: 'y' | 'z'): Promise<number[]> {
  const light = solver({
    grid: grid({ cells: [82, 82], spacing: 1 / 48 }),
    media: [{ inside: cylinder({ radius: 0.3 }), ...medium }],
  })
  const wave = planeWave({ direction: 'x', pulse: gaussianPulse({ frequency: 1, width: 0.7, along }) })
  const monitor = scattering({ frequencies: 1 })
  await using sim = await compose({ units, plugins: [light, wave, monitor, cpml()], warn: () => {} })
  await sim.run({ until: 25 })
  const areas = sim.measure(monitor.crossSections)
  return [areas.scattering[0], areas.absorption[0]]
}

validate(
  { source: 'Mie series (exact)', name: 'The three solvers on a cylinder of ε = 4, with E across it' },
  async (check) => {
    for (const [name, solver] of Object.entries({ yee, potentials, riemannSilberstein })) {
      const [width] = await widths(solver as typeof yee, { epsilon: 4 }, 'y')
      check(`Scattering width, ${name}`, width, 'exact', { reference: 2.342526, relative: 5e-3 })
    }
  },
)

validate({ source: 'Mie series (exact)', name: 'Riemann–Silberstein on cylinders of metal' }, async (check) => {
  const [scattered, absorbed] = await widths(riemannSilberstein, { drude: { plasma: 14, damping: 1 } }, 'z')
  check('Scattering width, Drude, E along it', scattered, 'exact', { reference: 1.181507, relative: 5e-3 })
  check('Absorption width', absorbed, 'exact', { reference: 0.084142, relative: 0.05 })
  for (const [along, way, reference, relative] of [
    ['z', 'along', 1.582337, 0.02],
    ['y', 'across', 0.800839, 0.15],
  ] as const) {
    const [width] = await widths(riemannSilberstein, { conductivity: 'perfect' }, along)
    check(`Scattering width, perfect conductor, E ${way} it`, width, 'exact', { reference, relative })
  }
})

validate(
  { source: 'Mie series (exact)', name: 'Riemann–Silberstein on a sphere of ε = 4, six cells in radius' },
  async (check) => {
    const light = riemannSilberstein({
      grid: grid({ cells: [44, 44, 44], spacing: 1 / 24 }),
      media: [{ inside: sphere({ radius: 0.25 }), epsilon: 4 }],
      halfWidth: 2,
    })
    const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ frequency: 1, width: 0.5, along: 'x' }) })
    const monitor = scattering({ frequencies: 1 })
    await using sim = await compose({ units, plugins: [light, wave, monitor, cpml({ layers: 7, strength: 1.5 })] })
    await sim.run({ until: 13 })
    const efficiency = sim.measure(monitor.crossSections).scattering[0] / (Math.PI / 16)
    check('Scattering efficiency', efficiency, 'exact', { reference: 4.22032, relative: 0.03 })
    const [[forward]] = sim.measure(monitor.radarCrossSection(['z']))
    check('Forward σ/λ², in dB', 10 * Math.log10(forward), 'exact', { reference: 4.33, absolute: 1 })
  },
)

validate(
  { source: 'Jestädt 2018', name: 'The shared sources and monitors, at 20 cells a wavelength' },
  async (check) => {
    const frequencies = 0.05
    const pulse = gaussianPulse({ frequency: frequencies, width: 16, envelopeOn: 'potential' })
    const light = riemannSilberstein({ grid: grid({ cells: [64, 64], spacing: 1 }) })
    const out = flux({ through: { x: [-14, 14], y: [-14, 14] }, frequencies })
    const [local, far] = [localDensityOfStates({ frequencies }), farField({ frequencies })]
    const line = current({ along: 'z', at: { x: 0.3 }, pulse })
    await using sim = await compose({ units, plugins: [light, line, out, local, far, cpml({ layers: 12 })] })
    await sim.run({ until: 2000, stopOn: untilDecayed(sim, light) })
    const [[emitted], [passed], [density]] = [local.emission, out.spectrum, local.density].map((what) =>
      sim.measure(what),
    )
    check('Density of states of a line current', density, 'exact', { reference: frequencies, relative: 2e-3 })
    check('Flux over work', passed / emitted, 'exact', { reference: 1, relative: 5e-3 })
    const [[pattern]] = sim.measure(far.pattern([{ x: 1, y: 2 }]))
    // The surface is summed by the trapezoid rule, whose error is (kΔ)²/12.
    check('Far field over work', (2 * Math.PI * pattern) / emitted, 'exact', {
      reference: 1,
      relative: (Math.PI / 10) ** 2 / 12,
    })

    const atFocus = async (solver: typeof yee): Promise<number> => {
      const field = solver({ grid: grid({ cells: [64, 160], spacing: 1 }) })
      const beam = gaussianBeam({
        direction: 'x',
        waist: 22,
        pulse: gaussianPulse({ frequency: frequencies, width: 25, along: 'z' }),
      })
      const focus = fourierField({ component: 'Ez', at: { x: 0, y: [10, 12] }, frequencies })
      await using run = await compose({ units, plugins: [field, beam, focus, cpml()] })
      await run.run({ until: 400 })
      return run.measure(focus.amplitude('modulus')).values[0]
    }
    const ratio = (await atFocus(riemannSilberstein)) / (await atFocus(yee))
    check('A beam’s field beside its focus, over that of yee', ratio, 'computed', { reference: 1, relative: 5e-3 })
  },
)
