import fc from 'fast-check'
import { box, compose, cylinder, dipole, grid, prism, riemannSilberstein, sphere, yee } from 'psilux'
import { describe, expect, it } from 'vitest'

const AXES = ['x', 'y', 'z']
const SPACING = 0.1
const HALF = 0.5
const MEDIA = {
  dielectric: { epsilon: 12 },
  magnetic: { epsilon: 2, mu: 3 },
  metal: { drude: { plasma: 8, damping: 1 } },
  glass: { epsilon: 2, lorentz: { strength: 2, resonance: 9, damping: 12 } },
  lossy: { epsilon: 3, conductivity: 5 },
  perfect: { conductivity: 'perfect' },
}

const place = (point, dimensions) => Object.fromEntries(AXES.slice(0, dimensions).map((name, d) => [name, point[d]]))
const asItIs = (point) => point

/** E at some points after a pulse has crossed the grid. `turn` is a mirror image, which takes source and probes along. */
async function fields({ solver = yee, dimensions, walls = 'periodic' }, media, turn = asItIs) {
  const light = solver({
    grid: grid({ ...place(Array(3).fill([-HALF, HALF]), dimensions), spacing: SPACING }),
    walls: walls === 'bloch' ? { x: { bloch: 1.3 } } : walls,
    media,
    ...(solver === riemannSilberstein && { halfWidth: 1 }),
  })
  const source = dipole({
    at: place(turn([-0.437, -0.383, 0.121]), dimensions),
    along: place(turn([1, 0.7, 0.4]), 3),
    moment: (time) => time ** 4 * Math.exp(-10 * time),
  })
  await using sim = await compose({ units: 'c=1', backend: 'js', plugins: [light, source], warn() {} })
  await sim.run({ until: 2.4 })
  const points = [
    [0.44, 0.13, 0.02],
    [-0.12, 0.43, -0.2],
    [0.05, -0.02, 0.41],
  ]
  return points.flatMap((point) =>
    turn(AXES.map((name) => sim.measure(light.probe(`E${name}`, place(turn(point), dimensions))))),
  )
}

function expectAlike(found, wanted, tolerance = 1e-5) {
  const gap = Math.hypot(...found.map((value, n) => value - wanted[n])) / Math.hypot(...wanted)
  expect(gap).toBeLessThan(tolerance)
}

/** A coordinate on a node, in the middle of a cell, just off either, or anywhere. */
const coordinate = (from, to) =>
  fc
    .tuple(fc.integer({ min: 20 * from, max: 20 * to }), fc.constantFrom(0, 0, 1e-6, -1e-4, 0.013, -0.0217, 0.0071))
    .map(([halves, off]) => halves / 20 + off)
const range = fc.tuple(coordinate(-0.3, -0.15), coordinate(0.15, 0.3))
const inner = coordinate(-0.05, 0.05)
const between = (at, [from, to]) => at > from && at < to

/**
 * Each kind of body is drawn whole, as a function, and as two parts that overlap by some length. A drawing takes `map`,
 * which moves or mirrors a point.
 */
const boxes = fc.tuple(range, range, range, inner).map(([x, y, z, seam]) => {
  const drawn = (lo, hi, map) =>
    box(
      place(
        AXES.map((_, d) => [map(lo)[d], map(hi)[d]].sort((a, b) => a - b)),
        3,
      ),
    )
  const [lo, hi] = [0, 1].map((end) => [x[end], y[end], z[end]])
  return {
    shape: { x, y, z, seam },
    whole: (map) => drawn(lo, hi, map),
    parts: (overlap) => [
      drawn(lo, hi.with(0, seam + overlap), asItIs),
      prism({
        vertices: [
          [seam, y[0]],
          [x[1], y[0]],
          [x[1], y[1]],
          [seam, y[1]],
        ],
        range: z,
      }),
    ],
    holds: (at) => between(at.x, x) && between(at.y, y) && between(at.z, z),
  }
})
const prisms = fc.tuple(range, range, range, inner, inner).map(([x, y, z, a, b]) => {
  const corners = [
    [x[0], a],
    [b, y[0]],
    [x[1], -b],
    [a, y[1]],
  ]
  const drawn = (vertices, map) =>
    prism({
      vertices: vertices.map((vertex) => map([...vertex, 0]).slice(0, 2)),
      range: z.map((end) => map([0, 0, end])[2]).sort((a, b) => a - b),
    })
  const isLeft = (at, [x0, y0], [x1, y1]) => (x1 - x0) * (at.y - y0) > (y1 - y0) * (at.x - x0)
  return {
    shape: { corners, z },
    whole: (map) => drawn(corners, map),
    parts: (overlap) => [
      drawn(corners.slice(0, 3), asItIs),
      drawn([...corners.slice(2), corners[0], ...(overlap ? [[b / 2, (2 * y[0] + a - b) / 4]] : [])], asItIs),
    ],
    holds: (at) => between(at.z, z) && corners.every((corner, n) => isLeft(at, corner, corners[(n + 1) % 4])),
  }
})
const balls = fc.tuple(coordinate(0.2, 0.3), inner, inner, inner).map(([radius, x, y, seam]) => {
  const holds = (at) => Math.hypot(at.x - x, at.y - y, at.z) < radius
  return {
    shape: { radius, x, y, seam },
    whole: (map) => sphere({ radius, at: place(map([x, y, 0]), 3) }),
    parts: (overlap) => [(at) => holds(at) && at.x < seam + overlap, (at) => holds(at) && at.x > seam],
    holds,
  }
})

const scenes = fc.record({
  body: fc.oneof(boxes, prisms, balls),
  medium: fc.constantFrom('dielectric', ...Object.keys(MEDIA)),
  solver: fc.constantFrom(yee, yee, riemannSilberstein),
  dimensions: fc.constantFrom(2, 2, 2, 3, 1),
  walls: fc.constantFrom('periodic', 'electric', 'bloch'),
  /** A substrate, whose face the body crosses. */
  beneath: fc.option(
    inner.map((top) => [{ inside: box({ x: [-0.35, top] }), epsilon: 2.5 }]),
    { nil: [], freq: 2 },
  ),
})

const always = (seed, arbitraries, holds) =>
  fc.assert(fc.asyncProperty(...arbitraries, holds), { seed, numRuns: 7, endOnFailure: true })

describe('a body gives the same fields', () => {
  it('when it is split, overlapped, nested or given as a function', () =>
    always(1, [scenes, fc.constantFrom(0, 0.043)], async ({ body, medium, beneath, ...setting }, overlap) => {
      const drawn = (...shapes) =>
        fields(setting, [...beneath, ...shapes.map((inside) => ({ inside, ...MEDIA[medium] }))])
      const parts = body.parts(overlap)
      const whole = await drawn(body.whole(asItIs))
      // In space, tips of a function that hold no node can go unseen. A part may miss a line altogether.
      const tolerance = setting.dimensions === 3 ? 1e-2 : 1e-5
      expectAlike(await (setting.dimensions === 1 ? drawn(parts) : drawn(...parts)), whole, tolerance)
      expectAlike(await drawn(sphere({ radius: 0.015 }), [body.holds, sphere({ radius: 0.025 })]), whole, tolerance)
    }))

  it('in a mirror, or with x and y exchanged', () =>
    always(2, [scenes, fc.constantFrom(0, 1, 2, 'exchange')], async ({ body, medium, solver, dimensions }, axis) => {
      const turn = (point) =>
        axis === 'exchange' && dimensions > 1
          ? [point[1], point[0], point[2]]
          : point.map((at, d) => (d === axis ? -at : at))
      const seen = (map) => fields({ solver, dimensions }, [{ inside: body.whole(map), ...MEDIA[medium] }], map)
      expectAlike(await seen(turn), await seen(asItIs))
    }))

  it('when it is moved by whole periods', () =>
    always(3, [scenes, fc.integer({ min: -300, max: 300 })], async ({ body, medium, walls, ...setting }, periods) => {
      const moved = (by) =>
        fields({ ...setting, walls: walls === 'bloch' ? walls : 'periodic' }, [
          { inside: body.whole(([x, y, z]) => [x + 0.35 + by, y, z]), ...MEDIA[medium] },
        ])
      expectAlike(await moved(periods), await moved(0))
    }))
})

const dense = (...shapes) => shapes.map((inside) => ({ inside, epsilon: 12 }))
const perfect = (...shapes) => shapes.map((inside) => ({ inside, conductivity: 'perfect' }))
const rod = (x, y) => cylinder({ radius: 0.3, at: { x, y } })
const band = (from, to) =>
  prism({
    vertices: [
      [from, from],
      [to, to],
      [to, to + 0.3],
      [from, from + 0.3],
    ],
  })
const frame = [
  box({ x: [-0.2, 0.2], y: [0.1, 0.2] }),
  box({ x: [-0.2, 0.2], y: [-0.2, -0.1] }),
  box({ x: [-0.2, -0.1], y: [-0.2, 0.2] }),
  box({ x: [0.1, 0.2], y: [-0.2, 0.2] }),
]
const [plate, hole] = [0.2, 0.1].map((half) => box({ x: [-half, half], y: [-half, half] }))

describe('two drawings agree', () => {
  it.each([
    [
      'a film and two boxes that touch',
      dense(box({ x: [0.01, 0.06] })),
      dense(box({ x: [0.01, 0.06], y: [-0.5, 0.013] }), box({ x: [0.01, 0.06], y: [0.013, 0.5] })),
    ],
    [
      'a film and a function that holds no node',
      dense(box({ x: [0.11, 0.13] }), box({ x: [-0.33, -0.2] })),
      dense(({ x }) => between(x, [0.11, 0.13]) || between(x, [-0.33, -0.2])),
    ],
    [
      'a rod on one corner and on all four',
      dense(rod(0.5, 0.5)),
      dense(rod(0.5, 0.5), rod(0.5, -0.5), rod(-0.5, 0.5), rod(-0.5, -0.5)),
    ],
    [
      'an endless strip and one of a million periods',
      dense(box({ y: [-0.12, 0.12] })),
      dense(cylinder({ radius: 0.12, along: 'x', height: 1e6 })),
    ],
    ['a slanted band of one period and of nine', dense(band(0, 1)), dense(band(20, 29))],
    [
      'that band and an endless rod far away',
      dense(band(0, 1)),
      dense(cylinder({ radius: 0.15 / Math.SQRT2, along: { x: 1, y: 1 }, at: { x: 40, y: 0.15 } })),
    ],
    ['a conducting frame and a plate with a hole', perfect(...frame), [...perfect(plate), { inside: hole }]],
    [
      'a conductor and two parts, one between nodes',
      perfect(plate),
      perfect(
        box({ x: [-0.2, 0.11], y: [-0.2, 0.2] }),
        box({ x: [0.11, 0.15], y: [-0.2, 0.2] }),
        box({ x: [0.15, 0.2], y: [-0.2, 0.2] }),
      ),
    ],
    [
      'a sheet on a substrate and beneath it',
      [...dense(box({ x: [0, 0.2] })), ...perfect(box({ x: 0, y: [0, 0.2] }))],
      [...perfect(box({ x: 0, y: [0, 0.2] })), ...dense(box({ x: [0, 0.2] }))],
    ],
    [
      'a film and two of almost equal media',
      dense(box({ x: [0.01, 0.06] })),
      [...dense(box({ x: [0.01, 0.06] })), { inside: box({ x: [0.01, 0.06], y: [0.013, 0.3] }), epsilon: 12.00001 }],
    ],
  ])('for %s', async (_, first, second) => {
    expectAlike(await fields({ dimensions: 2 }, second), await fields({ dimensions: 2 }, first))
  })
})

describe('a function as "inside"', () => {
  it.each([
    [({ x }) => Math.abs(x) - 0.25, /returned 0.25, not true or false.*distance < 0/],
    [async ({ x }) => x > 0, /returned a promise/],
    [({ x }) => (x > 0 ? true : undefined), /returned undefined/],
  ])('must return true or false, case %#', async (inside, message) => {
    await expect(fields({ dimensions: 1 }, dense(inside))).rejects.toThrow(message)
  })

  it('may be a mask of zeros and ones, with a warning', async () => {
    const notices = []
    const light = yee({ grid: grid({ x: [-1, 1], cells: 20 }), media: dense(({ x }) => Number(x > 0)) })
    await using _ = await compose({ units: 'c=1', plugins: [light], warn: (message) => notices.push(message) })
    expect(notices).toEqual([expect.stringContaining('1 is read as true')])
  })

  it('is refused as a perfect conductor that waves would pass', async () => {
    await expect(
      fields(
        { dimensions: 1 },
        perfect(({ x }) => between(x, [0.02, 0.08])),
      ),
    ).rejects.toThrow(/between two nodes/)
  })
})

it('refuses an endless rod that never meets its own copies', async () => {
  const askew = cylinder({ radius: 0.1, along: { x: 1, y: Math.SQRT2 } })
  await expect(fields({ dimensions: 2 }, dense(askew))).rejects.toThrow(/Give it ends/)
})
