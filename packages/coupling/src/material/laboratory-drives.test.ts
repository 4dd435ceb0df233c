import {
  compose,
  coupler,
  drive,
  eachAtom,
  gaussianPulse,
  grid,
  nLevel,
  point,
  schrodinger,
  symplecticCoupler,
  yee,
} from 'psilux'
import { expect, it } from 'vitest'

const flip = (size) => [
  [0, size],
  [size, 0],
]
const at = [{ x: -0.5 }, { x: 0.2 }, { x: 0.6 }]
const ways = [{ x: 0.6, y: 0.8 }, { y: -1 }, { z: 1 }]
const shape = { angularFrequency: 1, width: 2, amplitude: 0.3 }
const light = () => yee({ grid: grid({ x: [-2, 2], spacing: 0.05 }) })

async function populations(plugins, measurables) {
  await using sim = await compose({ units: 'c=1', plugins })
  await sim.run({ until: 20 })
  return measurables.flatMap((what) => sim.measure(what))
}

it.each([
  ['coupler', coupler, 'frozen-background'],
  ['coupler, corrected', coupler, 'corrected'],
  ['symplecticCoupler', symplecticCoupler, 'corrected'],
])("a drive on turned atoms points along the field's axes, with %s", async (_, couple, selfField) => {
  const pulse = gaussianPulse({ ...shape, along: 'y' })
  const all = nLevel({ energies: [0, 1], dipoles: { z: flip(1) } })
  const link = couple({ geometry: point({ at, density: 0.02, orientation: ways }), selfField })
  const found = await populations([drive({ pulse }), light(), all, link], [eachAtom(all.population(1))])
  const each = ways.map(({ x = 0, y = 0, z = 0 }) =>
    nLevel({ energies: [0, 1], dipoles: { x: flip(x), y: flip(y), z: flip(z) } }),
  )
  const apart = couple({ matter: each, geometry: at.map((place) => point({ at: place, density: 0.02 })), selfField })
  const exact = await populations(
    [light(), ...each, apart, ...each.map((on) => drive({ on, pulse }))],
    each.map((one) => one.population(1)),
  )
  expect(exact[1]).toBeGreaterThan(0.1)
  expect(found).toEqual(exact.map((population) => expect.closeTo(population, 3)))
})

it('reaches each copy once, and without a direction follows their own axes', async () => {
  const run = async (along, orientation) => {
    const well = schrodinger({
      grid: grid({ z: [-5, 5], spacing: 0.5 }),
      potential: ({ z }) => z ** 2 / 2,
      nonlinearity: { strength: 1e-9 },
    })
    const link = coupler({ geometry: point({ at: at.slice(1), density: 1, orientation }), selfField: 'none' })
    const pulse = gaussianPulse({ ...shape, along })
    return populations([light(), well, link, drive({ pulse })], [eachAtom(well.position('z'))])
  }
  const [own, same] = await run(undefined, ['x', 'y'])
  expect(same).toBeCloseTo(own, 12)
  const shares = (await run('y', ways.slice(0, 2))).map((position) => position / own)
  expect(shares).toEqual([expect.closeTo(0.8, 1), expect.closeTo(-1, 1)])
})
