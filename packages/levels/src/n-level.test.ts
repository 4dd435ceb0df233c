import { compose, drive, localControl, nLevel, sampledPulse } from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const sigmaX = [
  [0, 1],
  [1, 0],
]
const sigmaY = [
  [0, [0, -1]],
  [[0, 1], 0],
]

describe('a system of levels', () => {
  it('flops at the Rabi frequency in a rotating field', async () => {
    const [rabi, detuning] = [0.3, 0.2]
    const omega = 1 + detuning
    const atom = nLevel({
      energies: [0, 1],
      driven: [
        { matrix: sigmaX, amplitude: (t) => (rabi / 2) * Math.cos(omega * t), peak: rabi },
        { matrix: sigmaY, amplitude: (t) => (-rabi / 2) * Math.sin(omega * t), peak: rabi },
      ],
    })
    await using sim = await atomic(atom)
    await sim.run({ until: 6 })
    const general = Math.hypot(rabi, detuning)
    expect(sim.measure(atom.population(1))).toBeCloseTo((rabi / general) ** 2 * Math.sin(general * 3) ** 2, 4)
    expect(sim.measure(atom.norm)).toBeCloseTo(1, 11)
  })

  it.each([6, 20])('of a ladder of %i is displaced by a field on its dipoles', async (size) => {
    const rungs = Array.from({ length: size }, (_, n) => n)
    const x = rungs.map((j) => rungs.map((k) => (Math.abs(j - k) === 1 ? Math.sqrt(Math.max(j, k) / 2) : 0)))
    const ladder = nLevel({ energies: rungs, dipoles: { x }, step: 0.002 })
    await using sim = await atomic(
      ladder,
      drive({ pulse: sampledPulse({ times: [0, 9], values: [0.1, 0.1], along: 'x' }) }),
    )
    await sim.run({ until: 2 })
    expect(sim.measure(ladder.dipole('x'))).toBeCloseTo(0.1 * (1 - Math.cos(2)), 6)
    expect(sim.measure(ladder.energy)).toBeCloseTo(0.01 * (1 - Math.cos(2)), 6)
  })

  it('keeps the eigenstates of a complex matrix, as a block', async () => {
    const ring = [
      [0, [0, 1], [0, -1]],
      [[0, -1], 0, [0, 1]],
      [[0, 1], [0, -1], 0],
    ]
    const system = nLevel({ hamiltonian: ring, initial: [{ level: 0 }, { level: 2 }] })
    await using sim = await atomic(system)
    await sim.run({ until: 1 })
    for (const [n, energy] of sim.measure(system.levels(3)).entries())
      expect(energy).toBeCloseTo((n - 1) * Math.sqrt(3), 13)
    for (const level of [0, 1, 2]) expect(sim.measure(system.population(level))).toBeCloseTo(Number(level !== 1), 12)
  })

  it('follows a slow sweep adiabatically', async () => {
    const system = nLevel({
      hamiltonian: sigmaX,
      driven: {
        matrix: [
          [1, 0],
          [0, -1],
        ],
        amplitude: (t) => t / 50 - 2,
        peak: 2,
      },
      initial: { adiabatic: 0 },
      step: 0.05,
    })
    await using sim = await atomic(system)
    await sim.run({ until: 200 })
    expect(sim.measure(system.adiabaticPopulation(0))).toBeCloseTo(1, 4)
    expect(
      sim.measure(
        system.expectation('σz', [
          [1, 0],
          [0, -1],
        ]),
      ),
    ).toBeCloseTo(-2 / Math.sqrt(5), 2)
  })

  it('loses each row at its own rate', async () => {
    const atom = nLevel({ energies: [0, 1], decay: [0, 0.3], initial: { populations: [0.5, 0.5] } })
    await using sim = await atomic(atom)
    await sim.run({ until: 2 })
    expect(sim.measure(atom.population(0))).toBeCloseTo(0.5, 10)
    expect(sim.measure(atom.population(1))).toBeCloseTo(0.5 * Math.exp(-0.6), 4)
  })

  it.each([
    ['diagonal', 0],
    ['full', 0.4],
  ])('keeps the line of a %s matrix at any step', async (_, mixing) => {
    const hamiltonian = [
      [100, mixing],
      [mixing, 101],
    ]
    const atom = nLevel({ hamiltonian, decay: [0.02, 0.02], initial: { amplitudes: [1, 1] }, step: 7 })
    await using sim = await atomic(atom)
    await sim.run({ until: 70 })
    const line = Math.hypot(1, 2 * mixing)
    const along = ((2 * mixing) / line) ** 2
    const exact = Math.exp(-1.4) * (along + (1 - along) * Math.cos(70 * line))
    expect(sim.measure(atom.expectation('σx', sigmaX))).toBeCloseTo(exact, 12)
  })

  it('is of fourth order in a drive', async () => {
    const errors = []
    for (const step of [0.2, 0.1]) {
      const driven = [
        { matrix: sigmaX, amplitude: (t) => Math.cos(t) / 4 },
        { matrix: sigmaY, amplitude: (t) => -Math.sin(t) / 4 },
      ]
      const atom = nLevel({ energies: [0, 1], driven, step })
      await using sim = await atomic(atom)
      await sim.run({ until: 4 })
      errors.push(sim.measure(atom.population(1)) - Math.sin(1) ** 2)
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(4, 1)
  })

  it('is steered by local control', async () => {
    const atom = nLevel({ energies: [0, 1], dipoles: { z: sigmaX }, initial: { populations: [0.99, 0.01] } })
    await using sim = await atomic(atom, localControl({ target: 1, gain: 0.2 }))
    await sim.run({ until: 100 })
    expect(sim.measure(atom.population(1))).toBeGreaterThan(0.9999)
  })

  it.each([
    [{}, /one of "energies" and "hamiltonian"/],
    [
      {
        hamiltonian: [
          [0, 1],
          [0, 1],
        ],
      },
      /not Hermitian: entry \[0\]\[1\]/,
    ],
    [{ energies: [0, 1, 2], dipoles: { x: sigmaX } }, /dipole along x is not a 3 × 3/],
    [{ energies: [0, 1], initial: { amplitudes: [0, 0] } }, /norm 0/],
    [{ energies: [0, 1], initial: { level: 2 } }, /no level 2 among 2/],
    [
      { energies: [0, 1], driven: { matrix: sigmaX, amplitude: () => 2 } },
      /amplitude is 2 at t = 0 a.u., where its peak is 1/,
    ],
    [
      { energies: [0, 1], driven: { matrix: sigmaX, amplitude: () => 1, start: 1, end: 1.01 }, step: 0.1 },
      /would pass over a pulse/,
    ],
  ])('refuses %j', async (options, message) => {
    await expect(atomic(nLevel(options))).rejects.toThrow(message)
  })
})
