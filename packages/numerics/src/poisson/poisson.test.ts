import { Axis, Grid, type Position, Units } from '@psilux/core'
import { type Box, Engine, forEachCell, type View } from '@psilux/kernels'
import { expect, test } from 'vitest'
import { Poisson, type PoissonOptions } from './poisson.ts'

const threePoint = (phase: number): number => 4 * Math.sin(phase / 2) ** 2

/** Axes by direction, cells and spacing, centred on the origin. */
const gridOf = (...axes: readonly (readonly [number, number, number])[]): Grid =>
  new Grid(
    axes.map(([direction, cells, spacing]) => new Axis(direction, cells, spacing, (-cells * spacing) / 2)),
    new Units('atomic'),
  )

async function solve(options: PoissonOptions, source: (index: readonly number[]) => number): Promise<View> {
  const engine = await Engine.create()
  const [given, solution] = [engine.array(options.box).fill(source), engine.array(options.box)]
  engine.program(new Poisson(engine, options).solve(given, (u) => [solution.set(u)])).run(2)
  return solution
}

function worst(box: Box, error: (index: readonly number[]) => number): number {
  let largest = 0
  forEachCell(box, (index) => {
    largest = Math.max(largest, Math.abs(error(index)))
  })
  return largest
}

test('an open box feels no images: −∇² of an off-centre Gaussian gives it back, and a charge falls off as 1/r', async () => {
  const grid = gridOf([0, 30, 0.45], [1, 27, 0.5], [2, 34, 0.4])
  const box = grid.inner()
  const squared = ({ x, y, z }: Position): number => (x - 0.3) ** 2 + (y + 0.2) ** 2 + z ** 2
  const bell = (index: readonly number[]): number => Math.exp(-squared(grid.position(index)) / 2)
  const u = await solve({ grid, box }, (index) => (4 - squared(grid.position(index))) * bell(index))
  const far = (index: readonly number[]): number => Math.sqrt(Math.PI / 2 / squared(grid.position(index)))
  const charge = await solve({ grid, box }, bell)
  expect(charge.data[charge.positionOf(box.lo)] / far(box.lo)).toBeCloseTo(1, 7)
  const at = (index: readonly number[]): number => u.data[u.positionOf(index)] - charge.data[u.positionOf(index)]
  expect(worst(box, (index) => at(index) - bell(index))).toBeLessThan(1e-6)
})

test('a point on the cubic lattice has the potential of Watson’s integral', async () => {
  const grid = gridOf([0, 4, 1], [1, 4, 1], [2, 4, 1])
  const u = await solve({ grid, box: grid.points(), symbol: threePoint }, (index) => Number(index.every((i) => !i)))
  expect(u.data[0]).toBeCloseTo(1.516386059151978 / 6, 11)
})

test.for([
  { grid: gridOf([2, 21, 0.3]), periodic: [] },
  { grid: gridOf([0, 9, 0.3]), periodic: [true] },
  { grid: gridOf([0, 8, 0.3], [2, 11, 0.5]), periodic: [] },
  { grid: gridOf([0, 7, 0.3], [1, 6, 1], [2, 9, 0.5]), periodic: [] },
  { grid: gridOf([0, 7, 0.3], [1, 6, 1], [2, 9, 0.5]), periodic: [true, true, false] },
  { grid: gridOf([0, 7, 0.3], [1, 6, 1], [2, 9, 0.5]), periodic: [true, true, true] },
])('three-point differences of the solution give the source: $periodic', async ({ grid, periodic }) => {
  const box = grid.cells
  const source = ([i, j, k]: readonly number[]): number => Math.sin(1 + 7 * i + 3 * j * j + k ** 3)
  const u = await solve({ grid, box, periodic, symbol: threePoint }, source)
  let mean = 0
  if (grid.axes.every(({ direction }) => periodic[direction]))
    forEachCell(box, (index) => {
      mean += source(index) / u.data.length
    })
  const at = (index: readonly number[]): number =>
    u.data[u.positionOf(index.map((i, d) => (i + box.hi[d]) % box.hi[d]))]
  const curvature = (index: readonly number[], { direction: d, spacing }: Axis): number =>
    (at(index.with(d, index[d] + 1)) + at(index.with(d, index[d] - 1)) - 2 * at(index)) / spacing ** 2
  const inside = grid.box(({ direction, cells }) => (periodic[direction] ? [0, cells] : [1, cells - 1]))
  const residual = (index: readonly number[]): number =>
    grid.axes.reduce((sum, axis) => sum + curvature(index, axis), source(index) - mean)
  expect(worst(inside, residual)).toBeLessThan(1e-9)
})
