// A flash sets a sheet of oscillators ringing, and the sheet's field is compared with the exact one. With E₀ the flash's
// field and γ = nf/2ε₀c, the sheet radiates −γẋ, where ẍ + γẋ + x = E₀.
import { compose, cpml, dipole, everyStep, grid, riemannSilberstein, sheet, Units } from 'psilux'
import { FEATURES } from './features.ts'

const { c, epsilon0 } = new Units('atomic')
const DAMPING = 0.4
/** In a.u. of time: the flash's width and peak, the way from it to the sheet and on to the probe, and when to look. */
const [WIDTH, PEAK, TO_SHEET, TO_PROBE, FROM, UNTIL] = [0.5, 2, 0.3, 0.3, 4.5, 8.5]
const STRENGTH = 1e-3

const moment = (time) => STRENGTH * 2 * epsilon0 * c * Math.exp(-(((time - PEAK) / WIDTH) ** 2))
const incident = (time) => (moment(time) * (time - PEAK)) / (WIDTH ** 2 * epsilon0 * c)

function radiated(time) {
  const [decay, turn, step] = [DAMPING / 2, Math.sqrt(1 - DAMPING ** 2 / 4), 0.05]
  let velocity = 0
  for (let then = 0; then < 2 * PEAK; then += step) {
    const since = time - TO_SHEET - TO_PROBE - then
    velocity +=
      step *
      incident(then) *
      Math.exp(-decay * since) *
      (Math.cos(turn * since) - (decay / turn) * Math.sin(turn * since))
  }
  return -DAMPING * velocity
}

/** Composes one choice of each feature, by name, on default steps. */
export async function composeSheet(choice) {
  const { matter, propagator, field, coupler, absorber, atoms } = Object.fromEntries(
    Object.entries(FEATURES).map(([axis, all]) => [axis, all[choice[axis]]]),
  )
  const light = field({
    grid: grid({ x: [-1.5 * c, 1.5 * c], spacing: (field === riemannSilberstein ? 0.025 : 0.05) * c }),
  })
  const density = (2 * epsilon0 * c * DAMPING) / ((matter.electrons ?? 1) * atoms)
  const at = atoms > 1 ? [{ x: -0.01 * c }, { x: 0.01 * c }] : {}
  const plugins = [
    light,
    cpml(),
    dipole({ along: 'z', at: { x: -TO_SHEET * c }, moment }),
    matter.make(propagator && { propagator: propagator() }),
    coupler({ geometry: sheet({ at, density }), selfField: 'corrected', level: 'electric-dipole' }),
    ...(absorber ? [absorber({ width: 2, ...matter.layer })] : []),
  ]
  const sim = await compose({ units: 'atomic', backend: 'wasm', plugins, warn: () => undefined })
  return {
    [Symbol.asyncDispose]: () => sim.dispose(),
    /** The largest error of the radiated field, over its peak. */
    async error() {
      await sim.run({ until: FROM })
      const { times, values } = sim.record(light.probe('Ez', { x: TO_PROBE * c }), everyStep())
      await sim.run({ until: UNTIL })
      const exact = times.map(radiated)
      return Math.max(...values.map((value, n) => Math.abs(value - exact[n]))) / Math.max(...exact.map(Math.abs))
    },
  }
}
