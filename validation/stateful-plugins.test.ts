// Every plugin that remembers anything, caught in mid-pulse. A plugin that keeps state outside the store fails here.
import {
  coupler,
  cpml,
  dipole,
  filling,
  grid,
  leapfrog,
  nLevel,
  planeWave,
  schrodinger,
  sheet,
  sineSquaredPulse,
  sphere,
  surfaceFlux,
  waveMask,
  yee,
} from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'
import { SET_UPS } from './stored-checkpoints/set-ups.ts'

const CASES = {
  ...SET_UPS,
  'photoelectrons of a coupled atom, whose staggered state is turned'() {
    const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.1 }) })
    const atom = schrodinger({
      grid: grid({ z: [-24, 24], spacing: 0.5 }),
      potential: ({ z }) => -1 / Math.cosh(z) ** 2,
      propagator: leapfrog({ order: 4 }),
    })
    const wave = planeWave({
      direction: 'x',
      pulse: sineSquaredPulse({ angularFrequency: 1.5, cycles: 3, vectorPotential: 0.1, along: 'z' }),
    })
    const [flux, mask] = [surfaceFlux({ radius: 10, maxEnergy: 2 }), waveMask({ width: 12, rate: 1 })]
    const link = coupler({ geometry: sheet({ density: 0.1 }), selfField: 'corrected' })
    return { plugins: [light, atom, wave, link, flux, mask, cpml()], measure: [atom.norm, light.energy], until: 8 }
  },
  'a disordered filling in its local field'() {
    const light = yee({ grid: grid({ cells: [24, 24], spacing: 0.1 }) })
    const z = [
      [0, 1],
      [1, 0],
    ]
    const atoms = nLevel({ energies: [0, 3], dipoles: { z } })
    const disorder = { shifts: { shape: 'gaussian', fwhm: 0.3 }, orientation: 'isotropic', perCell: 3 }
    const geometry = filling({ inside: sphere({ radius: 0.4 }), density: 1, ...disorder })
    const link = coupler({ geometry, selfField: 'corrected' })
    const source = dipole({ at: { x: -0.5 }, along: 'y', moment: (time) => 0.1 * Math.sin(time) ** 2 })
    const plugins = [light, atoms, link, source, cpml({ layers: 5 })]
    return { plugins, measure: [light.slice('Ey'), link.map(atoms.energy)], until: 3 }
  },
}

it.each(Object.keys(CASES))('the same bits on resuming and rolling back: %s', async (name) => {
  const findings = await checkPlugins({ units: 'c=1', backends: ['wasm'], ...CASES[name]() })
  expect(findings.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
})
