import fc from 'fast-check'
import {
  absorbingPotential,
  compose,
  crankNicolson,
  drive,
  gaussianPulse,
  grid,
  leapfrog,
  localFourier,
  matterWave,
  rungeKutta,
  schrodinger,
  spectral,
  splitOperator,
  stencil,
  Units,
  waveMask,
  wavePhasors,
  wavePml,
  waveScattering,
} from 'psilux'
import { describe, expect, it } from 'vitest'

/** With a mass of ½, E = k². */
const particle = (options = {}) =>
  schrodinger({
    grid: grid({ x: [-64, 64], cells: 256 }),
    mass: 0.5,
    kinetic: stencil({ order: 8 }),
    propagator: leapfrog(),
    initial: { empty: true },
    potential: ({ x }) => 1 / Math.cosh(x) ** 2,
    ...options,
  })
const mask = waveMask({ width: 40, rate: 1.5, profile: 'quadratic' })
const forward = { direction: 'x', energy: 1 } as const

/** Through a barrier sech²x (Landau and Lifshitz, section 25). */
const passing = (energy: number) =>
  1 / (1 + (Math.cosh((Math.PI * Math.sqrt(3)) / 2) / Math.sinh(Math.PI * Math.sqrt(energy))) ** 2)

describe('on a line', () => {
  it.each([
    ['a stencil and leapfrog', {}, mask],
    ['the spectral operator', { kinetic: spectral() }, mask],
    ['local transforms', { kinetic: localFourier({ subdomains: 3 }), walls: 'periodic' }, mask],
    ['Runge–Kutta and a PML', { propagator: rungeKutta() }, wavePml({ width: 40, strength: 2 })],
    ['Crank–Nicolson', { propagator: crankNicolson(), step: 0.05 }, absorbingPotential({ width: 40, strength: 1.5 })],
  ])('a steady wave tunnels as it should, with %s', async (_, options, absorber) => {
    const monitor = waveScattering()
    await using sim = await compose({
      units: 'atomic',
      plugins: [monitor, matterWave(forward), particle(options), absorber],
    })
    await sim.run({ until: 100 })
    expect(sim.measure(monitor.change)).toBeLessThan(2e-3)
    expect(Math.abs(sim.measure(monitor.transmittance)[0] - passing(1))).toBeLessThan(2e-3)
    expect(Math.abs(sim.measure(monitor.reflectance)[0] + passing(1) - 1)).toBeLessThan(2e-3)
  })

  it('one packet gives many energies, with the phase of a well that reflects nothing', async () => {
    const energies = [0.6, 1, 1.6]
    const [wave, monitor] = [matterWave({ direction: '-x', energy: 1, width: 8 }), waveScattering({ energies })]
    const well = particle({ potential: ({ x }) => -2 / Math.cosh(x) ** 2 })
    await using sim = await compose({ units: 'atomic', plugins: [well, wave, monitor, mask] })
    await sim.run({ until: sim.measure(wave.readyAt) })
    for (const [n, [on, back]] of sim.measure(monitor.amplitude(['-x', 'x'])).entries()) {
      const delay = 2 * Math.atan(1 / Math.sqrt(energies[n]))
      expect(Math.hypot(on[0] + 1 - Math.cos(delay), on[1] - Math.sin(delay))).toBeLessThan(3e-3)
      expect(Math.hypot(...back)).toBeLessThan(3e-3)
    }
  })

  it('works in SI', async () => {
    const units = new Units('SI')
    const [bohr, hartree] = [units.value('1 bohr', 'length'), units.value('1 hartree', 'energy')]
    const monitor = waveScattering({ energies: '1.2 hartree' })
    const wave = matterWave({ direction: 'x', energy: '1 hartree', width: '8 bohr' })
    const barrier = particle({
      grid: grid({ x: ['-64 bohr', '64 bohr'], cells: 256 }),
      mass: '0.5 me',
      potential: ({ x }) => hartree / Math.cosh(x / bohr) ** 2,
    })
    const edges = waveMask({ width: '40 bohr', rate: '1.5 a.u.', profile: 'quadratic' })
    await using sim = await compose({ units: 'SI', plugins: [barrier, wave, monitor, edges] })
    await sim.run({ until: sim.measure(wave.readyAt) })
    expect(Math.abs(sim.measure(monitor.transmittance)[0] - passing(1.2))).toBeLessThan(2e-3)
  })
})

describe('in a plane', () => {
  const plane = { grid: grid({ x: [-28, 28], z: [-28, 28], cells: [80, 80] }) }
  const edges = waveMask({ width: 14, rate: 3, profile: 'quadratic' })

  it('a packet from any direction fills its box with exp(ik·r), and leaks nothing', async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 359 }), async (degrees) => {
        const [x, z] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180))
        const wave = matterWave({
          direction: { x, z },
          energy: 1,
          width: 10,
          within: { x: [-5.6, 5.6], z: [-5.6, 5.6] },
        })
        const phasors = wavePhasors({ energies: 1.21 })
        await using sim = await compose({
          units: 'atomic',
          plugins: [particle({ ...plane, potential: undefined }), wave, phasors, edges],
        })
        await sim.run({ until: sim.measure(wave.readyAt) })
        const { re, im } = sim.measure(phasors.amplitude())
        const [xs, zs] = re.axes.map(({ coordinates }) => coordinates)
        const errors = re.values.map((value, n) => {
          const at = [xs[Math.floor(n / zs.length)], zs[n % zs.length]]
          const [size, angle] = [Number(at.every((along) => Math.abs(along) < 5.7)), 1.1 * (x * at[0] + z * at[1])]
          return Math.hypot(value - size * Math.cos(angle), im.values[n] - size * Math.sin(angle)) * (size ? 1 : 10)
        })
        expect(Math.max(...errors)).toBeLessThan(1e-3)
      }),
      { numRuns: 2, seed: 19 },
    )
  })

  it('a weak bump scatters as Born says, and the wave far out is f exp(ikr)/√r', async () => {
    const monitor = waveScattering()
    const bump = particle({ ...plane, potential: ({ x, z }) => 1e-3 * Math.exp(-((x - 1) ** 2 + z * z) / 2) })
    await using sim = await compose({
      units: 'atomic',
      plugins: [bump, matterWave({ direction: 'z', energy: 1, rise: 80 }), monitor, edges],
    })
    await sim.run({ until: 125 })
    const [[[re, im]]] = sim.measure(monitor.amplitude(['x']))
    const size = (-2e-3 * Math.PI * Math.exp(-1)) / Math.sqrt(8 * Math.PI)
    expect(Math.hypot(re / size - Math.cos(Math.PI / 4 - 1), im / size - Math.sin(Math.PI / 4 - 1))).toBeLessThan(1e-2)
    const r = 2 * Math.PI * 1e3
    const [[far]] = sim.measure(monitor.scatteredWave([{ x: r }]))
    expect((Math.hypot(...far) * Math.sqrt(r)) / Math.hypot(re, im)).toBeCloseTo(1, 3)
    expect(() => sim.measure(monitor.scatteredWave([{ x: 3 }]))).toThrow(/within the monitor's surface/)
    expect(() => sim.measure(monitor.differential(['y']))).toThrow(/no such axis/)
    expect(() => sim.measure(monitor.transmittance)).toThrow(/1D grid/)
  })

  it('local transforms give a trapped packet its energy, and keep the norm', async () => {
    const trap = schrodinger({
      grid: grid({ x: [-8, 8], y: [-8, 8], cells: [75, 32] }),
      walls: 'periodic',
      kinetic: localFourier({ subdomains: { x: 2 } }),
      potential: ({ x, y }) => (x * x + y * y) / 2,
      initial: { wavefunction: ({ x, y }) => Math.exp(-((x - 1) ** 2 + y * y) / 2) },
    })
    await using sim = await compose({ units: 'atomic', plugins: [trap] })
    expect(sim.measure(trap.energy)).toBeCloseTo(1.5, 4)
    await sim.run({ until: 0.2 })
    expect(sim.measure(trap.norm)).toBeCloseTo(1, 11)
    expect(sim.measure(trap.momentum('x'))).toBeCloseTo(-Math.sin(0.2), 3)
  })
})

describe('guards', () => {
  it('refuses to be read too early, and warns while the wave settles', async () => {
    const warnings: string[] = []
    const monitor = waveScattering()
    await using sim = await compose({
      units: 'atomic',
      plugins: [particle(), matterWave(forward), monitor, mask],
      warn: (message) => warnings.push(message),
    })
    await sim.run({ until: 30 })
    expect(() => sim.measure(monitor.crossSections)).toThrow(/Run until/)
    await sim.run({ until: 42 })
    sim.measure(monitor.crossSections)
    expect(warnings.join()).toMatch(/not settled/)
  })

  it('warns of a lattice that is too coarse for the transform', async () => {
    const warnings: string[] = []
    const plugins = [particle({ kinetic: stencil() }), matterWave(forward), waveScattering(), mask]
    await using _ = await compose({ units: 'atomic', plugins, warn: (message) => warnings.push(message) })
    expect(warnings.join()).toMatch(/grid is coarse/)
  })

  const pulse = gaussianPulse({ amplitude: 0.1, angularFrequency: 1, width: 3 })
  it.each([
    [/needs an absorber/, [particle(), matterWave(forward)]],
    [/does not start empty/, [particle({ initial: { level: 0 } }), matterWave(forward), mask]],
    [
      /matterWave: The potential reaches/,
      [particle({ potential: ({ x }) => 1 / Math.hypot(x, 1) }), matterWave(forward), mask],
    ],
    [/fewer than four cells/, [particle(), matterWave({ ...forward, energy: 20 }), mask]],
    [/no such axis/, [particle(), matterWave({ ...forward, direction: 'y' }), mask]],
    [/cannot add a source/, [particle({ propagator: splitOperator() }), matterWave(forward), mask]],
    [/does not resolve/, [particle({ propagator: crankNicolson(), step: 2 }), matterWave(forward), mask]],
    [/a field acts/, [particle(), matterWave(forward), drive({ pulse }), mask]],
    [/another already/, [particle(), matterWave(forward), matterWave(forward), mask]],
    [/do not fit/, [particle(), matterWave({ ...forward, within: { x: [-30, 10] } }), mask]],
    [
      /no room for the monitor/,
      [particle(), matterWave({ ...forward, within: { x: [-23, 10] } }), waveScattering(), mask],
    ],
    [/hardly move/, [particle(), matterWave({ ...forward, width: 2 }), mask]],
    [/only its own energy/, [particle(), matterWave(forward), waveScattering({ energies: 2 }), mask]],
    [/next to nothing/, [particle(), matterWave({ ...forward, width: 10 }), waveScattering({ energies: 3 }), mask]],
    [/needs periodic walls/, [particle({ kinetic: localFourier({ subdomains: 2 }) }), matterWave(forward), mask]],
    [
      /fewer subdomains/,
      [particle({ kinetic: localFourier({ subdomains: 20 }), walls: 'periodic' }), matterWave(forward), mask],
    ],
  ])('refuses with %s', async (message, plugins) => {
    await expect(compose({ units: 'atomic', plugins })).rejects.toMatchObject({
      isBadInput: true,
      message: expect.stringMatching(message),
    })
  })
})
