import fc from 'fast-check'
import {
  compose,
  customPulse,
  gaussianBasis,
  grid,
  polynomialBasis,
  type SchwarzOptions,
  schwarz,
  slaterBasis,
  Units,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const line = grid({ x: [-7, 7], cells: 70 })
const plane = grid({ x: [-5, 5], y: [-5, 5], cells: [20, 20] })
const oscillator = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const displaced = ({ x, y, z }) => Math.exp(-((x - 1) ** 2 + y * y + z * z) / 2)
const base = { grid: line, subdomains: 4, potential: oscillator, initial: { wavefunction: displaced } }

async function evolve(options: Partial<SchwarzOptions>, until: number) {
  const wave = schwarz({ ...base, ...options })
  const warnings: string[] = []
  await using sim = await compose({ units: 'atomic', plugins: [wave], warn: (message) => warnings.push(message) })
  await sim.run({ until })
  return {
    energy: sim.measure(wave.energy),
    norm: sim.measure(wave.norm),
    x: sim.measure(wave.position('x')),
    psi: sim.measure(wave.wavefunction()),
    mismatch: sim.measure(wave.mismatch),
    sweeps: sim.measure(wave.sweeps),
    warnings,
  }
}

describe('real time', () => {
  it('follows a coherent state with its phase, at second order, and keeps norm and energy', async () => {
    const errors = []
    for (const step of [0.1, 0.05]) {
      const { psi, norm, energy } = await evolve({ step, basis: polynomialBasis({ size: 14 }) }, 2)
      expect(norm).toBeCloseTo(1, 7)
      expect(energy).toBeCloseTo(1, 6)
      const [q, p] = [Math.cos(2), -Math.sin(2)]
      const misses = psi.re.axes[0].coordinates.map((x, n) => {
        const [size, angle] = [Math.PI ** -0.25 * Math.exp(-((x - q) ** 2) / 2), p * x - (p * q) / 2 - 1]
        return Math.hypot(psi.re.values[n] - size * Math.cos(angle), psi.im.values[n] - size * Math.sin(angle))
      })
      errors.push(Math.max(...misses))
    }
    expect(errors[1]).toBeLessThan(1e-3)
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1)
  })

  it('pushes an electron against the field', async () => {
    const pulse = customPulse({ value: (time) => 0.3 * Math.sin(2 * time), end: 10 })
    const { x } = await evolve({ pulse, step: 0.02 }, 3)
    expect(x).toBeCloseTo(Math.cos(3) + 0.1 * (Math.sin(6) - 2 * Math.sin(3)), 3)
  })

  it('gives one answer for any boxes, window and transmission', async () => {
    const shared = { step: 0.05, basis: polynomialBasis({ size: 20 }) }
    const single = await evolve({ ...shared, subdomains: 1, basis: polynomialBasis({ size: 50 }) }, 0.5)
    const ways = [
      {},
      { overlap: 0.5 },
      { overlap: 1.5, transmission: 'dirichlet' },
      { robin: [0, -5] },
      { history: 0 },
    ] as const
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 3, max: 6 }), fc.integer({ min: 1, max: 7 }), async (subdomains, window) => {
        for (const way of ways)
          expect((await evolve({ ...shared, ...way, subdomains, window }, 0.5)).x).toBeCloseTo(single.x, 6)
      }),
      { numRuns: 1, seed: 23 },
    )
  })

  it('works in SI', async () => {
    const units = new Units('SI')
    const [bohr, hartree] = [units.value('1 bohr', 'length'), units.value('1 hartree', 'energy')]
    const wave = schwarz({
      grid: grid({ x: ['-7 bohr', '7 bohr'], cells: 10 }),
      subdomains: 4,
      potential: ({ x }) => (hartree * (x / bohr) ** 2) / 2,
      initial: { wavefunction: ({ x }) => Math.exp(-((x / bohr - 1) ** 2) / 2) },
      step: '0.02 a.u.',
    })
    await using sim = await compose({ units: 'SI', plugins: [wave] })
    await sim.run({ until: '1 a.u.' })
    expect(sim.measure(wave.position('x')) / bohr).toBeCloseTo(Math.cos(1), 3)
    expect(sim.measure(wave.norm)).toBeCloseTo(1, 6)
  })
})

describe('imaginary time', () => {
  const relaxing = { time: 'imaginary', step: 5 } as const

  it.each([
    ['polynomials', { basis: polynomialBasis({ size: 9 }) }],
    ['local orbitals', { basis: slaterBasis({ size: 8, potential: (x) => (x * x) / 2 }) }],
  ] as const)('finds two fermions on a spring with %s', async (_, options) => {
    const potential = ({ x, y }) => (x * x + y * y + (x - y) ** 2 / 2) / 2
    const { energy, psi } = await evolve(
      { ...relaxing, ...options, grid: plane, subdomains: 3, potential, exchange: 'antisymmetric', tolerance: 1e-6 },
      80,
    )
    expect(Math.abs(energy - (0.5 + 1.5 * Math.SQRT2))).toBeLessThan(1e-3)
    expect(psi.re.values[21 * 8 + 11]).toBeCloseTo(-psi.re.values[21 * 11 + 8], 8)
  })

  it('lets a state decay when it is not normalised, however far', async () => {
    const options = {
      time: 'imaginary',
      normalise: false,
      step: 0.01,
      window: 50,
      initial: { wavefunction: ({ x }) => 3 * Math.exp((-x * x) / 2) },
    } as const
    const { norm } = await evolve({ ...options, potential: ({ x }) => (x * x) / 2 + 40 }, 1.23)
    expect(norm / (9 * Math.sqrt(Math.PI) * Math.exp(-81 * 1.23))).toBeCloseTo(1, 1.8)
  })
})

describe('guards', () => {
  it('stops with a remedy when the sweeps do not converge', async () => {
    await expect(
      evolve({ overlap: 0.05, transmission: 'dirichlet', history: 0, maxSweeps: 5, step: 0.1 }, 1),
    ).rejects.toMatchObject({
      code: 'not-converged',
      message: expect.stringMatching(/after 5 sweeps.*widen the "overlap"/),
    })
  })

  it('warns of a poor basis, though the sweeps converge', async () => {
    const { warnings } = await evolve({ basis: gaussianBasis({ size: 3 }), overlap: 0.5, step: 0.1 }, 1)
    expect(warnings.join()).toMatch(/misses .* of the initial state.*boxes differ/)
  })

  it('warns of polynomials that cannot follow the potential', async () => {
    const options = { time: 'imaginary', subdomains: 3, potential: ({ x }) => -1 / Math.hypot(x, 0.1) } as const
    expect((await evolve(options, 5)).warnings.join()).toMatch(/boxes differ/)
    expect((await evolve({ ...options, basis: polynomialBasis({ size: 40 }) }, 5)).warnings).toEqual([])
  })

  it.each([
    [{ transmission: 'dirichlet' }, /only touch/],
    [{ robin: [0, 10] }, /negative imaginary part/],
    [{ robin: -1, time: 'imaginary' }, /real and positive/],
    [{ walls: 'robin' }, /no default/],
    [{ overlap: 5 }, /wider than a box/],
    [{ subdomains: { y: 2 } }, /no such axis/],
    [{ exchange: 'symmetric' }, /two or three axes/],
    [{ basis: slaterBasis({ size: 3, potential: () => 0 }) }, /identical particles/],
    [{ potential: () => Number.NaN }, /is NaN/],
    [{ initial: { wavefunction: () => 0 } }, /zero in every box/],
    [{ time: 'imaginary', initial: { wavefunction: () => [1, 1] } }, /is complex/],
    [{ time: 'imaginary', pulse: customPulse({ value: () => 1, end: 1 }) }, /cannot act/],
    [{ step: 1, pulse: customPulse({ value: () => 1, end: 1 }) }, /pass over/],
    [{ grid: plane, exchange: 'symmetric', potential: ({ x }) => x }, /change places/],
    [{ grid: plane, exchange: 'antisymmetric', initial: { wavefunction: oscillator } }, /no antisymmetric part/],
  ] as const)('refuses bad input %#', async (options, message) => {
    await expect(evolve(options, 0)).rejects.toMatchObject({
      isBadInput: true,
      message: expect.stringMatching(message),
    })
  })
})
