import {
  absorbingPotential,
  atom,
  compose,
  coupler,
  cpml,
  drive,
  every,
  grid,
  ionisationRate,
  planeWave,
  sheet,
  sineSquaredPulse,
  trapezoidPulse,
  twoElectronAtom,
  yee,
} from 'psilux'
import { expect, it } from 'vitest'

async function start(plugins, units = 'atomic') {
  const warnings = []
  return Object.assign(await compose({ units, plugins, warn: (message) => warnings.push(message) }), { warnings })
}

const light = (wavelength, intensity) => drive({ pulse: sineSquaredPulse({ wavelength, cycles: 4, intensity }) })

async function sizeOf(plugins, units?) {
  await using sim = await start(plugins, units)
  return [/(\d+) nodes in/, /up to l = (\d+)/].map((pattern) => Number(sim.describe().match(pattern)[1]))
}

it.each([
  [0.05, 60, 7.7184e-5],
  [0.1, 20, 0.014538],
])('hydrogen decays at the exact rate in a static field of %f, on default options', async (amplitude, rise, rate) => {
  const hydrogen = atom()
  const pulse = trapezoidPulse({ amplitude, durations: [rise, rise + 30, 5], ramp: 'sine-squared' })
  await using sim = await start([hydrogen, drive({ pulse })])
  const norm = sim.record(hydrogen.norm, every(1))
  await sim.run({ until: 2 * rise + 25 })
  expect(Math.abs(ionisationRate(norm, [2 * rise + 5, 2 * rise + 25]) / rate - 1)).toBeLessThan(0.01)
  expect(sim.warnings).toEqual([])
})

it('keeps the plain basis in weak and in short-wave light, and grows it alike in all units', async () => {
  const plain = await sizeOf([atom()])
  expect(await sizeOf([atom(), light('800 nm', '1e11 W/cm^2')])).toEqual(plain)
  expect(await sizeOf([atom(), light('30 nm', '1e14 W/cm^2')])).toEqual(plain)
  const strong = light('800 nm', '2e14 W/cm^2')
  const grown = await sizeOf([atom(), strong])
  expect(grown[0]).toBeGreaterThan(plain[0])
  expect(grown[1]).toBeGreaterThan(20)
  expect(await sizeOf([strong, atom()], 'eV-nm-fs')).toEqual(grown)
  expect(await sizeOf([atom({ maxL: 5 }), strong])).toEqual([grown[0], 5])
  const layer = absorbingPotential({ width: 5, strength: 1 })
  expect(await sizeOf([atom(), strong, layer])).toEqual(await sizeOf([atom(), layer, strong]))
})

it('names the basis that a coupled field calls for, and the one that two electrons would need', async () => {
  const pulse = trapezoidPulse({ start: 4, amplitude: 0.1, durations: [10, 90, 5], ramp: 'sine-squared', along: 'z' })
  const link = coupler({ geometry: sheet({ density: 1e-5 }), selfField: 'none' })
  const field = [yee({ grid: grid({ cells: 50, spacing: 20 }) }), planeWave({ direction: 'x', pulse }), cpml()]
  await using coupled = await start([atom({ absorber: { nodes: 8 } }), link, ...field])
  await coupled.run({ until: 95 })
  expect(coupled.warnings.join()).toMatch(/not known in advance. Give the atom a "maxL" of 1\d/)
  const potential = (x) => -2 / Math.sqrt(x * x + 0.5)
  const helium = twoElectronAtom({ dimensions: 1, potential, repulsion: false, absorber: { nodes: 4 } })
  await using driven = await start([helium, light('800 nm', '2e15 W/cm^2')])
  expect(driven.warnings.join()).toMatch(/two electrons.*"radius" of 1\d\d/)
})
