import fc from 'fast-check'
import { box, compose, cpml, current, gaussianPulse, grid, sphere, yee } from 'psilux'
import { forEachCell, sizeOf } from 'psilux/plugin'
import { expect, it } from 'vitest'
import { Zoning } from './zoning.ts'

const CUBE = { axes: [0, 1, 2].map((direction) => ({ direction })) }

/** The plots of a cube whose coefficient is a function, and in which some points need the flux density. */
function plotsOf(cells, valueAt, needsFlux) {
  const whole = { lo: [0, 0, 0], hi: cells }
  const zoning = new Zoning(CUBE, whole, whole, 'f64')
  forEachCell(whole, (index) => {
    if (needsFlux(index)) zoning.noteFlux(index)
    for (const d of [0, 1, 2])
      if (index[d] > 0 && valueAt(index) !== valueAt(index.with(d, index[d] - 1))) zoning.noteChange(index, d)
  })
  return zoning.plots()
}

it('covers each point once, and keeps all that varies', () => {
  const size = fc.integer({ min: 20, max: 50 })
  const corner = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: 0, max: 30 })))
  const property = fc.property(fc.tuple(size, size, size), corner, corner, (cells, from, centre) => {
    const valueAt = (index) => Number(index.every((at, d) => at >= from[d]))
    const needsFlux = (index) => index.every((at, d) => Math.abs(at - centre[d]) < 4)
    const seen = new Set()
    const plots = plotsOf(cells, valueAt, needsFlux)
    const isKept = plots.map(({ box, varies, holdsFlux }) => {
      let isRight = true
      forEachCell(box, (index) => {
        seen.add(index[0] + 64 * (index[1] + 64 * index[2]))
        const stored = index.map((at, d) => (varies[d] ? at : box.lo[d]))
        isRight &&= valueAt(stored) === valueAt(index) && (holdsFlux || !needsFlux(index))
      })
      return isRight
    })
    expect(isKept).not.toContain(false)
    expect(seen.size).toBe(cells[0] * cells[1] * cells[2])
    expect(plots.reduce((sum, { box }) => sum + sizeOf(box), 0)).toBe(seen.size)
  })
  fc.assert(property, { seed: 7, numRuns: 6 })
})

it('keeps the flux density of a ring only near its surface', () => {
  const whole = { lo: [0, 0, 0], hi: [1000, 1000, 1] }
  const zoning = new Zoning({ axes: CUBE.axes.slice(0, 2) }, whole, whole, 'f64')
  for (let angle = 0; angle < 7; angle += 1e-3)
    zoning.noteFlux([...[Math.cos, Math.sin].map((wave) => Math.round(500 + 450 * wave(angle))), 0])
  const held = zoning.plots().reduce((sum, { box, holdsFlux }) => sum + (holdsFlux ? sizeOf(box) : 0), 0)
  expect(held).toBeLessThan(0.25 * 900 ** 2)
})

it('drives the poles of two metals that share a cell by the same field, in either order', async () => {
  const metals = [
    { inside: box({ x: [-4, 0.3] }), drude: { plasma: 1 } },
    { inside: box({ x: [0.3, 5] }), drude: { plasma: 0.6 } },
  ]
  const fieldWith = async (media) => {
    const light = yee({ grid: grid({ cells: 60, spacing: 1 }), media })
    const source = current({ at: { x: -6 }, along: 'y', pulse: gaussianPulse({ frequency: 0.05, width: 8 }) })
    await using sim = await compose({ units: 'c=1', backend: 'js', plugins: [light, source], warn: () => undefined })
    await sim.run({ until: 50 })
    return sim.measure(light.probe('Ey', { x: 1 }))
  }
  expect((await fieldWith(metals)) / (await fieldWith(metals.toReversed()))).toBeCloseTo(1, 10)
})

it('gives the fields of a lattice that holds the flux density everywhere, on any number of threads', async () => {
  const bodies = [
    {},
    { inside: box({ y: [-200, -30.3] }), epsilon: 2 },
    { inside: sphere({ radius: 60, at: { x: 70, y: 50 } }), epsilon: 3 },
    { inside: box({ x: [-9, 2.2], y: [-6, 4] }), epsilon: 2, lorentz: { strength: 1, resonance: 0.4, damping: 0.1 } },
  ]
  const fieldsWith = async (kerr, threads) => {
    const media = bodies.map((body) => ({ ...body, kerr }))
    const light = yee({ grid: grid({ cells: [240, 200], spacing: 1 }), walls: { x: 'periodic' }, media, step: 0.5 })
    const pulse = gaussianPulse({ frequency: 0.04, width: 8, envelopeOn: 'potential' })
    const source = current({ at: { x: [-120, 120], y: [-40, 20] }, along: { x: 1, y: 2, z: 3 }, pulse })
    // A grading that is given does not depend on the media.
    const plugins = [light, source, cpml({ order: 3 })]
    await using sim = await compose({ units: 'c=1', threads, backend: 'wasm', plugins, warn: () => undefined })
    await sim.run({ until: 50 })
    return ['Ex', 'Ez'].flatMap((name) => [...sim.measure(light.slice(name)).values])
  }
  const [zoned, whole] = [await fieldsWith(0, 1), await fieldsWith(1e-40, 1)]
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
  expect(largest(zoned.map((value, n) => value - whole[n]))).toBeLessThan(1e-9 * largest(whole))
  expect((await fieldsWith(0, 2)).every((value, n) => value === zoned[n])).toBe(true)
})
