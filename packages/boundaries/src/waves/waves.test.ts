import {
  absorbingPotential,
  complexScaling,
  compose,
  grid,
  mappedGrid,
  nLevel,
  rungeKutta,
  schrodinger,
  spectral,
  splitOperator,
  stencil,
  waveMask,
  wavePml,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const width = 8
const line = grid({ x: [-16, 16], spacing: 0.2 })
/** Two packets of momentum 4 that fly apart. */
const pair = ({ x }) => Math.cos(4 * x) * Math.exp(-(x * x) / 8)

async function left(absorber, options = {}, within = { x: [-8, 8] }) {
  const packet = schrodinger({
    grid: line,
    kinetic: stencil({ order: 4 }),
    initial: { wavefunction: pair },
    propagator: rungeKutta(),
    ...options,
  })
  await using sim = await atomic(packet, ...(absorber ? [absorber] : []))
  await sim.run({ until: 8 })
  return sim.measure(packet.probability({ within }))
}

describe('of a packet that has had time to come back', () => {
  it('bare walls return all', async () => {
    expect(await left()).toBeGreaterThan(0.9)
  })

  it.each([
    ['a potential', absorbingPotential({ width, strength: 8 }), 1e-6],
    [
      'a potential of any shape',
      absorbingPotential({ width, strength: 6, profile: (d) => Math.sin((Math.PI * d) / 2) ** 2 }),
      1e-6,
    ],
    ...['cosine', 'quadratic', 'poschl-teller'].map((profile) => [
      `a ${profile} mask`,
      waveMask({ width, rate: 8, profile }),
      1e-5,
    ]),
    ...['quadratic', 'cubic', 'tanh', 'singular'].map((profile) => [
      `a ${profile} PML`,
      wavePml({ width, profile, strength: 1 }),
      1e-6,
    ]),
    ['complex scaling', complexScaling({ width }), 1e-4],
  ])('%s returns next to nothing', async (_, absorber, most) => {
    expect(await left(absorber)).toBeLessThan(most)
  })

  it.each([2, 6, 8])('a PML and complex scaling take it with a stencil of order %i', async (order) => {
    for (const absorber of [wavePml({ width }), complexScaling({ width })])
      expect(await left(absorber, { kinetic: stencil({ order }) })).toBeLessThan(1e-3)
  })

  it('a layer on one side takes half', async () => {
    expect(await left(wavePml({ width, along: '+x' }), {}, { x: [null, 8] })).toBeCloseTo(0.5, 2)
  })

  it('a PML takes it on a mapped grid, and across a second axis', async () => {
    const mapped = { grid: mappedGrid({ x: [-16, 16], cells: 200, finest: 0.14 }), kinetic: stencil() }
    expect(await left(wavePml({ width }), mapped)).toBeLessThan(1e-4)
    const strip = { grid: grid({ x: [-16, 16], z: [0, 3], spacing: [0.2, 1] }), walls: { z: 'periodic' } }
    expect(await left(wavePml({ width, along: 'x' }), strip)).toBeLessThan(1e-6)
  })
})

it('a mask absorbs the same at any step', async () => {
  const [coarse, fine] = await Promise.all([0.01, 0.005].map((step) => left(waveMask({ width, rate: 0.5 }), { step })))
  expect(coarse).toBeGreaterThan(0.01)
  expect(coarse / fine).toBeCloseTo(1, 2)
})

it.each([
  [wavePml({ width: 16 }), {}, /leave no room along x/],
  [wavePml({ width: 0.3 }), {}, /holds under 3 cells/],
  [wavePml({ width, along: 'y' }), {}, /must name axes that the grid has/],
  [wavePml({ width }), { walls: 'periodic' }, /periodic axis x cannot be stretched/],
  [wavePml({ width }), { kinetic: spectral() }, /an absorber makes the coordinates complex. Use stencil/],
  [wavePml({ width }), { propagator: splitOperator() }, /needs a Hamiltonian that splits .* perfectly matched layer/],
  [complexScaling({ width: 8.05 }), {}, /between nodes.* Use a width of 8 a.u./],
  [complexScaling({ width, angle: '50 deg' }), {}, /below π\/4/],
  [complexScaling({ width }), { potential: ({ x }) => 1 / (1 + x * x) }, /needs it at complex coordinates/],
  [complexScaling({ width, potential: () => [1, 0] }), {}, /is 1 at real coordinates where the system's is 0/],
  [absorbingPotential({ width, strength: 1, profile: (depth) => -depth }), {}, /not negative/],
])('refuses case %#', async (absorber, options, message) => {
  await expect(left(absorber, options)).rejects.toThrow(message)
})

it('a system of levels refuses an absorber', async () => {
  await expect(atomic(nLevel({ energies: [0, 1] }), waveMask({ width, rate: 1 }))).rejects.toThrow(/no walls/)
})
