// Every plugin that remembers anything, caught in mid-pulse. A plugin that keeps state outside the store fails here.
import {
  coupler,
  cpml,
  grid,
  leapfrog,
  planeWave,
  schrodinger,
  sheet,
  sineSquaredPulse,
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
}

it.each(Object.keys(CASES))('the same bits on resuming and rolling back: %s', async (name) => {
  const findings = await checkPlugins({ units: 'c=1', backends: ['wasm'], ...CASES[name]() })
  expect(findings.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
})
