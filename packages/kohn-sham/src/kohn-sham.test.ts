import { absorptionSpectrum, compose, everyStep, grid, kohnSham, rungeKutta, Units } from 'psilux'
import { definePlugin, matterSystem } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'
import { fermiOccupations } from './occupations.ts'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const cube = (cells: number, spacing) => grid({ cells: [cells, cells, cells], spacing })
const trap = ({ x, y, z }) => (0.25 * (x * x + y * y + z * z)) / 2

/** A periodic box so small that its electrons all lie in the uniform orbital. */
function gas(electrons: number, rs: number, options) {
  const density = 3 / (4 * Math.PI * rs ** 3)
  const jellium = { density: () => density }
  return kohnSham({ grid: cube(4, Math.cbrt(electrons / density) / 4), walls: 'periodic', jellium, ...options })
}

describe('the uniform gas', () => {
  // Exchange is −0.458165/rₛ, and ∛2 times that when polarised. Correlation is Ceperley and Alder's, which both fits follow.
  it.each([
    ['lda', false, -0.4581653 / 2 - 0.04509],
    ['lda', true, -0.5772521 / 2 - 0.02409],
    ['pbe', false, -0.4581653 / 2 - 0.04476],
    ['pbe', true, -0.5772521 / 2 - 0.02391],
  ])('has the energy of its fit at rs = 2: %s, polarised: %s', async (functional, isPolarised, exact) => {
    const count = isPolarised ? 1 : 2
    const electrons = gas(count, 2, { functional, spin: isPolarised ? {} : undefined })
    await using sim = await atomic(electrons)
    expect(sim.measure(electrons.energy) / count).toBeCloseTo(exact, 4)
  })

  it('keeps the current of a kick', async () => {
    const electrons = gas(2, 2, { kick: { y: 0.01 } })
    await using sim = await atomic(electrons)
    await sim.run({ until: 1 })
    expect(sim.measure(electrons.totalCurrent('y'))).toBeCloseTo(-0.02, 9)
    expect(() => sim.measure(electrons.dipole('y'))).toThrow(/periodic axis y.*totalCurrent/)
  })
})

describe('two electrons in a harmonic trap', () => {
  const dot = (options) => kohnSham({ grid: cube(12, 1), potential: trap, electrons: 2, ...options })

  it("absorb at the trap's frequency alone, with all their strength, and keep their energy (Kohn's theorem)", async () => {
    const electrons = dot({ kick: { z: 0.01 }, functional: 'pbe' })
    await using sim = await atomic(electrons)
    const before = sim.measure(electrons.energy)
    const [dipole, current] = [electrons.dipole('z'), electrons.totalCurrent('z')].map((one) =>
      sim.record(one, everyStep(4)),
    )
    await sim.run({ until: 40 })
    expect(Math.abs(sim.measure(electrons.energy) - before)).toBeLessThan(1e-6)
    for (const given of [{ dipole }, { current }]) {
      const { lines, energies, strengths } = absorptionSpectrum({ ...given, kick: 0.01, units: sim.units })
      expect(lines).toHaveLength(1)
      expect(lines[0].energy).toBeCloseTo(0.5, 2)
      expect(lines[0].strength).toBeCloseTo(2, 1)
      expect(energies[1] * strengths.reduce((a, b) => a + b)).toBeCloseTo(2, 1)
    }
  })

  it('have the same ground state in every unit system', async () => {
    const found = []
    for (const system of ['atomic', 'SI'] as const) {
      const units = new Units(system)
      const [bohr, hartree] = [units.value('1 bohr', 'length'), units.value('1 Ha', 'energy')]
      const electrons = dot({
        grid: cube(12, '1 bohr'),
        potential: (position) => (hartree * trap(position)) / bohr ** 2,
        ions: { element: 'Na' },
        walls: 'periodic',
        electrons: 1,
        functional: 'pbe',
      })
      await using sim = await compose({ units: system, plugins: [electrons] })
      found.push(sim.measure(electrons.energy) / hartree)
    }
    expect(found[1]).toBeCloseTo(found[0], 9)
  })

  it('converge at second order in the step, to what Runge–Kutta gives', async () => {
    const spread = async (options) => {
      const drivenPotential = { shape: ({ z }) => 0.05 * z * z, amplitude: Math.sin, peak: 1 }
      const electrons = dot({ drivenPotential, ...options })
      await using sim = await atomic(electrons)
      await sim.run({ until: 2 })
      return sim.measure(electrons.variance('z'))
    }
    const exact = await spread({ propagator: rungeKutta(), step: 0.05 })
    const ratio = ((await spread({ step: 0.1 })) - exact) / ((await spread({ step: 0.05 })) - exact)
    expect(Math.log2(ratio)).toBeCloseTo(2, 1)
  })
})

it('has the field of its net charge outside it, in open space', async () => {
  const electrons = kohnSham({
    grid: cube(20, 1),
    jellium: { charge: 3, rs: 1.5, at: { z: -2 } },
    electrons: 2,
    groundState: { tolerance: 1e-4 },
  })
  await using sim = await atomic(electrons)
  expect(81 * sim.measure(electrons.electrostaticField('z', { z: 7 }))).toBeCloseTo(1, 2)
  expect(sim.measure(electrons.dipole('z'))).toBeCloseTo(-2, 3)
})

it('is changed neither by measuring nor by a rollback', async () => {
  const electrons = kohnSham({
    grid: cube(10, 1.2),
    walls: 'periodic',
    ions: { element: 'Na', velocity: { x: 0.01 } },
    ionMotion: 'ehrenfest',
    kick: { z: 0.1 },
    step: 0.2,
    groundState: { tolerance: 1e-3 },
  })
  const held = []
  const keeper = definePlugin({
    name: 'keeper',
    requires: { on: matterSystem },
    options: () => ({}),
    setup: ({ store }, { on }) => held.push(store.snapshot(), on.clock),
  })
  await using sim = await atomic(electrons, keeper())
  const [snapshot, clock] = held
  clock.advance(3)
  snapshot.save()
  clock.advance(4)
  const state = () => [sim.measure(electrons.density()), sim.measure(electrons.ionVelocities)]
  const first = state()
  snapshot.restore()
  for (let step = 0; step < 4; step++) {
    for (const measurable of [electrons.energy, electrons.ionForces]) sim.measure(measurable)
    clock.advance(1)
  }
  expect(state()).toEqual(first)
})

it('fills a gap with whole electrons, and shares out an open shell', () => {
  expect(fermiOccupations([-1, -0.5, -0.5, 0], 6, 2, 1e-3)).toEqual([2, 2, 2, 0])
  const [full, half, other, empty] = fermiOccupations([-1, -0.5, -0.5, 0], 3, 2, 1e-3)
  expect([full, empty, other]).toEqual([2, 0, half])
  expect(half).toBeCloseTo(0.5, 10)
})

it.each([
  [{ grid: grid({ cells: [8, 8], spacing: 1 }) }, /need three axes/],
  [{}, /no electrons/],
  [{ ions: { element: 'Xx' } }, /element/],
  [{ ions: { element: 'H', at: { z: 7 } } }, /Ion 0 is at z = 7.*Enlarge/],
  [{ ions: [{ element: 'H' }, { element: 'H' }] }, /same place/],
  [{ ions: { element: 'H', velocity: { x: 1 } } }, /fixed.*ehrenfest/],
  [{ jellium: { charge: 8, rs: 4 } }, /jellium sphere reaches/],
  [{ jellium: { charge: 2, rs: 2 }, ionMotion: 'ehrenfest' }, /no ions to move/],
  [{ jellium: { charge: 2, rs: 2 }, electrons: 1, walls: { x: 'periodic' } }, /must be neutral/],
  [{ potential: trap, occupations: [3] }, /at most two electrons/],
  [{ potential: trap, occupations: [2], electrons: 2 }, /leave nothing/],
  [{ potential: trap, electrons: 2, kick: { x: 2 } }, /radian per cell/],
  [{ potential: trap, electrons: 2, groundState: { maxIterations: 2 } }, /still changes.*after 2 iterations/],
])('refuses bad input %#', async (options, message) => {
  await expect(atomic(kohnSham({ grid: cube(16, 1), ...options }))).rejects.toThrow(message)
})
