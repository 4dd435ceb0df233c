import {
  after,
  atom,
  compose,
  coupler,
  current,
  everyStep,
  filling,
  gaussianPulse,
  grid,
  kohnSham,
  linearResponse,
  resonances,
  riemannSilberstein,
  schrodinger,
  yee,
} from 'psilux'
import { complex } from 'psilux/plugin'
import { validate } from './case.ts'
import { lindblad } from './plugin-matter/lindblad.ts'
import { slabError, twoLevels } from './slab.ts'

validate({ source: 'The polariton dispersion', name: 'both branches between Bloch walls' }, async (check) => {
  const { medium } = await linearResponse(twoLevels({ energies: [0, 2] }), { units: 'c=1', density: 0.2 })
  for (const [name, solver] of Object.entries({ yee, riemannSilberstein })) {
    const misses = [[], []]
    for (const k of [1, 2, 3]) {
      const light = solver({ grid: grid({ x: [0, 0.4], spacing: 0.02 }), walls: { x: { bloch: k } }, media: [medium] })
      const pulse = gaussianPulse({ angularFrequency: 2, width: 1, envelopeOn: 'potential' })
      await using sim = await compose({
        units: 'c=1',
        plugins: [light, current({ at: { x: [0, 0.4] }, along: 'z', pulse })],
      })
      const ringing = sim.record(light.probe('Ez', { x: 0.1 }), after(13, everyStep(10)))
      await sim.run({ until: 80 })
      const modes = resonances(ringing, { band: [0.1, 0.6] })
      // (ω² − k²)(ω² − ω₀²) = ωₚ²ω²
      const half = (k ** 2 + 4 + 0.8) / 2
      for (const [branch, sign] of [-1, 1].entries()) {
        const exact = Math.sqrt(half + sign * Math.sqrt(half ** 2 - 4 * k ** 2))
        misses[branch].push(Math.abs((2 * Math.PI * modes[branch].frequency) / exact - 1))
      }
    }
    for (const [branch, which] of ['lower', 'upper'].entries())
      check(`worst error of the ${which} branch in ${name}()`, Math.max(...misses[branch]), 'exact', { below: 3e-4 })
  }
})

validate({ source: 'Linear response', name: 'a medium against the filling of the same matter' }, async (check) => {
  const cases = {
    'levels that decay, with the local field': [twoLevels({ energies: [0, 2], decay: [0, 0.3] }), { localField: true }],
    "a plugin's density matrix": [lindblad({ energy: 2, dipole: 1, relaxation: 0.1, dephasing: 0.1 }), {}],
    'an anharmonic well on a grid, under a Lorentzian of shifts': [
      schrodinger({ grid: grid({ z: [-3, 3], spacing: 0.3 }), potential: ({ z }) => z ** 2 + 0.6 * z ** 4 }),
      { linewidth: 0.2, band: [0, 3] },
      { shifts: { shape: 'lorentzian', fwhm: 0.2 } },
    ],
  }
  for (const [name, [matter, options, disorder]] of Object.entries(cases)) {
    const { medium, permittivity } = await linearResponse(matter, { units: 'c=1', density: 0.2, ...options })
    const selfField = options.localField ? 'corrected' : 'frozen-background'
    const chi = (omega) => complex.minus(permittivity(omega), [1, 0])
    const errors = [
      await slabError((inside) => ({ media: [{ ...medium, inside }] }), chi),
      await slabError(
        (inside) => ({
          plugins: [matter, coupler({ geometry: filling({ inside, density: 0.2, ...disorder }), selfField })],
        }),
        chi,
      ),
    ]
    for (const [n, kind] of ['medium', 'filling'].entries())
      check(`worst error of a slab's R and T as a ${kind}: ${name}`, errors[n], 'computed', {
        below: disorder ? 0.02 : 0.003,
      })
  }
})

validate({ source: 'Linear response', name: 'hydrogen, and Kohn–Sham electrons' }, async (check) => {
  const options = { units: 'atomic', density: 1e-5, along: 'z' }
  const alpha = ({ permittivity }, energy) => (permittivity(energy)[0] - 1) / (4 * Math.PI * options.density)
  const hydrogen = await linearResponse(atom({ maxL: 1 }), { ...options, band: [0, 0.42] })
  check("hydrogen's static polarisability", alpha(hydrogen, 0), 'exact', { reference: 4.5, relative: 0.002 })
  const [lyman] = hydrogen.medium.lorentz.toSorted(
    (a, b) => Number.parseFloat(a.resonance) - Number.parseFloat(b.resonance),
  )
  const strength = (lyman.strength * 0.375 ** 2) / (4 * Math.PI * options.density)
  check('the oscillator strength of Lyman α', strength, 'exact', { reference: 2 ** 13 / 3 ** 9, relative: 0.005 })
  // In a harmonic trap the centre of mass rings at the trap's frequency, whatever the interaction.
  const dot = kohnSham({
    grid: grid({ cells: [14, 14, 14], spacing: 0.8 }),
    potential: ({ x, y, z }) => (x * x + y * y + z * z) / 8,
    electrons: 2,
  })
  const trapped = await linearResponse(dot, { ...options, band: [0, 0.6], resolution: 0.15 })
  check('the polarisability of two trapped electrons', alpha(trapped, 0.3), 'exact', {
    reference: 2 / 0.16,
    relative: 0.01,
  })
})
