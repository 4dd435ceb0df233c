import {
  after,
  compose,
  coupler,
  cpml,
  everyStep,
  filling,
  fitRingDown,
  grid,
  linearResponse,
  nLevel,
  point,
  schrodinger,
  stencil,
  Units,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const units = 'eV-nm-fs'
const { hbar, c, epsilon0, electronMass } = new Units(units)
/** A dipole between the ground level and one other. */
const towards = (level, size, levels = 2) =>
  Array.from({ length: levels }, (_, j) =>
    Array.from({ length: levels }, (_, k) => (j * k === 0 && j + k === level ? size : 0)),
  )
const weak = { amplitudes: [1, 0.01] }
const plane = (spacing, media) => yee({ grid: grid({ cells: [30, 30], spacing }), media })
/** That of a line of dipoles across the plane, in any lossless host. */
const rateOfLine = (energy, dipole, density) =>
  (density * (energy / hbar) ** 2 * dipole ** 2) / (2 * epsilon0 * hbar * c ** 2)

async function ringDowns(plugins, signals, until) {
  await using sim = await compose({ units, plugins, warn: () => {} })
  const series = signals.map((signal) => sim.record(signal, after(until / 3, everyStep())))
  await sim.run({ until })
  return series.map((one) => fitRingDown(one))
}

const emitting = (light, matter, geometry, signals, until = 12) =>
  ringDowns([light, matter, coupler({ geometry: point(geometry), selfField: 'corrected' }), cpml()], signals, until)

function expectLine({ angularFrequency, decayRate }, energy, rate, linewidths = 0.02) {
  expect(Math.abs(decayRate / rate - 1)).toBeLessThan(0.005)
  expect(Math.abs(angularFrequency - energy / hbar) / rate).toBeLessThan(linewidths)
}

describe('a corrected emitter in two dimensions, where its mass depends on the frequency,', () => {
  it('keeps two lines an octave apart, once shifted', async () => {
    const dipoles = { z: towards(1, 5, 3), y: towards(2, 5, 3) }
    const atom = nLevel({ energies: [0, 1.2, 2.7], dipoles, initial: { amplitudes: [1, 0.01, 0.01] } })
    const geometry = { at: { x: 4 }, density: 1e-3, shifts: ['0.3 eV'] }
    const [low, high] = await emitting(plane(15), atom, geometry, [atom.dipole('z'), atom.dipole('y')])
    expectLine(low, 1.5, rateOfLine(1.5, 5, 1e-3))
    expectLine(high, 3, rateOfLine(3, 5, 1e-3) / 2)
  })

  it('has the line of its levels, if it is on a grid', async () => {
    const omega = 2 / hbar
    const electron = schrodinger({
      grid: grid({ z: [-0.9, 0.9], spacing: 0.05 }),
      kinetic: stencil({ order: 8 }),
      potential: ({ z }) => (electronMass * (omega * z) ** 2) / 2,
      initial: { populations: [0.99, 0.01] },
      step: '2 as',
    })
    const [line] = await emitting(plane(5), electron, { density: 100 }, [electron.position('z')], 7)
    expectLine(line, 2, rateOfLine(2, Math.sqrt(hbar / (2 * electronMass * omega)), 100), 0.05)
  })
})

it('a corrected emitter keeps its line a fiftieth of a wavelength from the absorber', async () => {
  const atom = nLevel({ energies: [0, 2], dipoles: { z: towards(1, 5) }, initial: weak })
  const [side, mirror] = [
    [0, '37.5 nm'],
    ['magnetic', 'electric'],
  ]
  const light = yee({ grid: grid({ x: side, y: side, z: side, spacing: '2.5 nm' }), walls: { x: mirror, y: mirror } })
  const plugins = [
    light,
    atom,
    coupler({ geometry: point(), selfField: 'corrected' }),
    cpml({ along: ['+x', '+y', '+z'] }),
  ]
  const [{ angularFrequency, decayRate }] = await ringDowns(plugins, [atom.dipole('z')], 13)
  const rate = ((2 / hbar) ** 3 * 5 ** 2) / (3 * Math.PI * epsilon0 * hbar * c ** 3)
  expect(Math.abs(decayRate / rate - 1)).toBeLessThan(0.01)
  expect(Math.abs(angularFrequency - 2 / hbar) / rate).toBeLessThan(0.05)
})

describe('a host of aligned molecules', async () => {
  const molecules = nLevel({ energies: [0, 5], dipoles: { z: towards(1, 0.3) } })
  const { medium } = await linearResponse(molecules, { units, density: 1 })
  const atom = nLevel({ energies: [0, 2], dipoles: { z: towards(1, 5) }, initial: weak })

  it('takes a corrected emitter whose own field meets one permittivity', async () => {
    const [across] = await emitting(plane(12, [medium]), atom, { density: 1e-3 }, [atom.dipole('z')])
    expectLine(across, 2, rateOfLine(2, 5, 1e-3))
    const light = yee({ grid: grid({ z: [-200, 200], spacing: 10 }), media: [medium] })
    const [tilted] = await emitting(light, atom, { density: 1e-4, orientation: { x: 1, z: 1 } }, [atom.dipole('z')])
    expectLine(tilted, 2, (1e-4 * (2 / hbar) * 5 ** 2) / (2 * epsilon0 * hbar * c))
  })

  it('refuses one whose field meets two', async () => {
    const light = yee({ grid: grid({ x: [-150, 150], z: [-150, 150], spacing: 10 }), media: [medium] })
    await expect(emitting(light, atom, { density: 1e-3 }, [])).rejects.toThrow(/anisotropic host/)
  })
})

it("a filling's local field is screened by the poles of its host", async () => {
  // A uniform polarisation rings where ε = 0. For two levels that is at ω² = ω₀² + (2/3) Ω²/ε of the host.
  const [omega, density, resonance] = [2 / hbar, 0.01, 12]
  const atoms = nLevel({ energies: [0, 2], dipoles: { z: towards(1, 0.2) }, initial: { amplitudes: [1, 1e-3] } })
  const media = [{ lorentz: { strength: 2, resonance } }]
  const light = yee({ grid: grid({ cells: 8, spacing: 3 }), walls: 'periodic', media })
  const link = coupler({ geometry: filling({ density }), selfField: 'corrected' })
  const [{ angularFrequency }] = await ringDowns([light, atoms, link], [atoms.dipole('z')], 30)
  const host = 1 + 2 / (1 - (omega / resonance) ** 2)
  const plasmaSquared = (2 * density * omega * 0.2 ** 2) / (epsilon0 * hbar)
  expect((angularFrequency ** 2 - omega ** 2) / (plasmaSquared / host)).toBeCloseTo(2 / 3, 2)
})
