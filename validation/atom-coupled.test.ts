import {
  absorbingPotential,
  atom,
  box,
  compose,
  coupler,
  cpml,
  crankNicolson,
  drive,
  eachAtom,
  filling,
  grid,
  linearResponse,
  localControl,
  planeWave,
  point,
  potentials,
  riemannSilberstein,
  semiGlobal,
  sheet,
  sineSquaredPulse,
  symplecticCoupler,
  tube,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const small = { radius: 14, maxL: 1, absorber: { nodes: 8 } }
const flash = { angularFrequency: 1.5, cycles: 3, vectorPotential: 0.01, envelopeOn: 'potential', along: 'z' } as const
const across = grid({ cells: 60, spacing: 5 })

async function run(plugins, measure, until = 16) {
  const warnings = []
  await using sim = await compose({ units: 'atomic', plugins, warn: (message) => warnings.push(message) })
  await sim.run({ until })
  return { values: measure.map((what) => sim.measure(what)), warnings: warnings.join() }
}

const wave = (pulse = {}) => [planeWave({ direction: 'x', pulse: sineSquaredPulse({ ...flash, ...pulse }) }), cpml()]
const thin = (at?) => ({ geometry: sheet({ density: 1e-4, at }), selfField: 'corrected' }) as const

describe('an atom in the light of a solver', async () => {
  const alone = atom(small)
  const { values } = await run([alone, drive({ pulse: sineSquaredPulse(flash) })], [alone.population(0)])
  const loss = 1 - values[0]

  it.each([
    ['yee()', yee, coupler(thin()), {}],
    [
      'potentials() and a tube',
      potentials,
      coupler({ geometry: tube({ density: 1e-4 }), selfField: 'frozen-background' }),
      {},
    ],
    [
      'riemannSilberstein() and a point',
      riemannSilberstein,
      coupler({ geometry: point({ density: 1e-4 }), selfField: 'none' }),
      {},
    ],
    ['semiGlobal()', yee, coupler(thin()), { propagator: semiGlobal() }],
    ['symplecticCoupler()', yee, symplecticCoupler(thin()), {}],
    ['both, with crankNicolson()', yee, symplecticCoupler(thin()), { propagator: crankNicolson() }],
  ])('is ionised as by a drive, with %s', async (_, solver, link, options) => {
    const electron = atom({ ...small, ...options })
    const { values } = await run([solver({ grid: across }), electron, link, ...wave()], [electron.population(0)])
    expect(Math.abs((1 - values[0]) / loss - 1)).toBeLessThan(0.02)
  })

  it('is one of an ensemble, each with a field and a spectrum of its own', async () => {
    const atoms = atom({ ...small, photoelectrons: { maxEnergy: 3, points: 20 } })
    // In front of a mirror, the first lies at a crest of the standing wave and the second beside a node.
    const light = yee({ grid: grid({ x: [-300, 0], spacing: 5 }) })
    const link = coupler(thin([{ x: -145 }, { x: -5 }]))
    const incoming = planeWave({ direction: 'x', pulse: sineSquaredPulse(flash) })
    const measure = [
      eachAtom(atoms.population(0)),
      atoms.photoelectrons,
      atoms.member(0).photoelectrons,
      atoms.member(1).photoelectrons,
      atoms.member(0).crossSection(1),
    ]
    const { values } = await run([light, atoms, link, incoming, cpml({ along: '-x' })], measure, 45)
    const [ground, all, first, second] = values
    expect(first.yield() / (1 - ground[0])).toBeCloseTo(1, 1)
    expect(second.yield() / (1 - ground[1])).toBeCloseTo(1, 1)
    expect(second.yield()).toBeLessThan(first.yield() / 100)
    expect(all.yield() / (first.yield() + second.yield())).toBeCloseTo(1, 10)
  })

  const pair = (disorder) =>
    coupler({ geometry: sheet({ density: 1e-5, at: [{ x: 0 }, { x: 5 }], ...disorder }), selfField: 'none' })

  it.each([{}, { averageFrom: 35 }])('is bound more deeply by a shift, with %o', async (averaging) => {
    const atoms = atom({ ...small, photoelectrons: { maxEnergy: 3, points: 30, ...averaging } })
    const plugins = [yee({ grid: across }), atoms, pair({ shifts: [0, 0.2] }), ...wave({ cycles: 5 })]
    const { values } = await run(
      plugins,
      [atoms.member(0).photoelectrons, atoms.member(1).photoelectrons, eachAtom(atoms.population(0))],
      50,
    )
    // The cross-section falls across the band of the pulse, which adds to the difference.
    expect(values[0].meanEnergy() - values[1].meanEnergy()).toBeCloseTo(0.2, 1)
    expect(values[1].yield() / (1 - values[2][1])).toBeCloseTo(1, 2)
  })

  it('stops where its shifted levels cannot follow the field', async () => {
    const plugins = [yee({ grid: across }), atom(small), pair({ shifts: [0, 0.2] }), ...wave({ vectorPotential: 2 })]
    await expect(run(plugins, [])).rejects.toThrow(/shifted levels can follow.*Leave "shifts" out/)
  })

  it('is the same in any orientation', async () => {
    const atoms = atom({ ...small, along: ['x', 'y', 'z'] })
    const plugins = [yee({ grid: across }), atoms, pair({ orientation: ['z', { y: 1, z: 1 }] }), ...wave()]
    const [upright, tilted] = (await run(plugins, [eachAtom(atoms.population(0))])).values[0]
    expect((1 - tilted) / (1 - upright)).toBeCloseTo(1, 3)
  })

  it('makes a layer in a 2D field as the refusal of a sheet advises', async () => {
    const electron = atom(small)
    const plane = yee({ grid: grid({ x: [-150, 150], y: [0, 10], spacing: 5 }), walls: { y: 'periodic' } })
    const lit = (link) => run([plane, electron, link, ...wave()], [eachAtom(electron.population(0))])
    await expect(lit(coupler(thin()))).rejects.toThrow(/use filling/)
    const geometry = filling({ inside: box({ x: [-2.5, 2.5] }), density: 1e-4 / 5 })
    const { values } = await lit(coupler({ geometry, selfField: 'frozen-background' }))
    expect(Math.abs((1 - values[0][0]) / loss - 1)).toBeLessThan(0.02)
  })

  it('feels light along every axis that it has states for, and reports any other', async () => {
    const [blind, seeing] = [atom(small), atom({ ...small, along: ['y', 'z'] })]
    const lit = (electron) =>
      run([yee({ grid: across }), electron, coupler(thin()), ...wave({ along: 'y' })], [electron.population(0)])
    expect((await lit(blind)).warnings).toMatch(/along y.*Add "y" to the atom's "along"/)
    const { values, warnings } = await lit(seeing)
    expect(Math.abs((1 - values[0]) / loss - 1)).toBeLessThan(0.02)
    expect(warnings).not.toMatch(/no states/)
  })
})

it('is steered by local control, as fast as the law says', async () => {
  const electron = atom({ radius: 35, maxL: 2, absorber: { nodes: 6 }, initial: { populations: [0.9, 0, 0.1] } })
  const gain = 0.02
  const until = (4 * Math.PI) / 0.375
  const { values } = await run([electron, localControl({ target: 2, gain })], [electron.population(2)], until)
  const odds = Math.exp(gain * ((128 * Math.SQRT2) / 243) ** 2 * until) / 9
  expect(values[0] / (odds / (1 + odds))).toBeCloseTo(1, 1)
})

it('is steered in an ensemble, in which each atom adds to the field', async () => {
  const pulseOf = async (initial, gain) => {
    const control = localControl({ target: 2, gain })
    const electron = atom({ radius: 35, maxL: 2, absorber: { nodes: 6 }, initial })
    return (await run([electron, control], [control.field], 3)).values[0]
  }
  const mixed = { populations: [0.9, 0, 0.1] }
  expect((await pulseOf([mixed, mixed], 0.01)) / (await pulseOf(mixed, 0.02))).toBeCloseTo(1, 6)
})

it('hands over its polarisability as a medium, in a band of its own choice', async () => {
  const { permittivity } = await linearResponse(atom(small), {
    units: 'atomic',
    density: 1e-5,
    along: 'z',
    resolution: 0.05,
  })
  expect((permittivity(0)[0] - 1) / (4 * Math.PI * 1e-5 * 4.5)).toBeCloseTo(1, 1.5)
})

describe('an added absorber', () => {
  const packet = {
    dimensions: 1,
    potential: () => 0,
    initial: { wavefunction: ({ z }) => [Math.cos, Math.sin].map((part) => Math.exp(-(z ** 2) / 8) * part(1.5 * z)) },
  } as const

  it.each([absorbingPotential({ width: 14, strength: 4 }), waveMask({ width: 14, rate: 4, profile: 'quadratic' })])(
    'takes electrons in a shell within the radius',
    async (absorber) => {
      const electron = atom(packet)
      const [open, lined] = [
        await run([electron], [electron.norm], 9),
        await run([electron, absorber], [electron.norm], 9),
      ]
      expect(open.values[0]).toBeGreaterThan(0.95)
      expect(lined.values[0]).toBeLessThan(0.4)
    },
  )

  it('is refused where it would spoil the flux or the complex coordinate', async () => {
    const counting = atom({ photoelectrons: { maxEnergy: 1 } })
    await expect(run([counting, waveMask({ width: 5, rate: 1 })], [])).rejects.toThrow(/before they are counted/)
    await expect(run([atom(), wavePml({ width: 5 })], [])).rejects.toThrow(/complex already/)
  })
})
