import { grid } from 'psilux'
import { Complex, ComplexView, definePlugin, gridContract, kernel, sin, Transform } from 'psilux/plugin'

/** Park and Miller's generator. */
function generator(seed) {
  let state = 7919 * seed + 1
  return (count) => {
    state = (state * 48271) % 2147483647
    return state % count
  }
}

/** Steps a block of arrays by seeded kernels of every kind that ranks treat apart. */
const scrambler = definePlugin({
  name: 'scrambler',
  options: ({ z, part }) => ({ grid: part(gridContract), seed: z.int() }),
  setup({ engine, store, clock }, { grid, seed }) {
    const draw = generator(seed)
    const [{ direction, cells }] = grid.axes
    const across = direction + 1
    const block = ({ lo, hi }) => ({ lo: [0, ...lo], hi: [1 + (seed % 2), ...hi] })
    const [inner, padded] = [block(grid.inner()), block(grid.padded(2))]
    const between = (from, to) => ({ lo: inner.lo.with(across, from), hi: inner.hi.with(across, to) })
    const noise = () => draw(2001) / 1000 - 1
    const arrays = [0, 1, 2].map((n) =>
      store.array(`array ${n}`, padded, { domain: grid.domain, alignAt: 0 }).fill(noise),
    )
    const [whole, sums] = [store.array('whole', padded).fill(noise), store.array('sums', padded)]
    const pinned = (view, axes) => axes.reduce((rest, axis) => rest.pin(axis, inner.lo[axis]), view)
    const near = (view) => grid.axes.reduce((moved, axis) => moved.shift(axis.direction + 1, draw(5) - 2), view)
    const mirrored = (view) => {
      const { offset, strides } = view.layout
      return view.with({ offset: offset + cells * strides[across], strides: strides.with(across, -strides[across]) })
    }
    const transform = new Transform(engine, inner, [undefined, ...[0, 1, 2].map((d) => grid.axis(d) && 'fourier')])
    const local = [
      (a, b, c) => [kernel(inner, [a.set(near(b).plus(near(c)).minus(a).times(0.4))])],
      (a, b, c) => [kernel(inner, [a.add(near(c).times(0.3)), b.set(b.times(sin(whole)).minus(near(c)))])],
      (a, b) => [kernel(between(1 + draw(cells / 2 - 1), cells - draw(3)), [near(a).add(b.times(0.2))])],
      (a, b) => [1 + draw(cells - 1)].map((at) => kernel(between(at, at + 1), [a.add(near(b))])),
    ]
    const distant = [
      (a) => [kernel(between(-2, 0), [a.set(a.shift(across, cells))])],
      (a, b, c) => [
        kernel(inner, [
          a.set(
            mirrored(b)
              .times(0.5)
              .plus(c.pin(across, draw(cells))),
          ),
        ]),
      ],
      (a, b, c) => [kernel(inner, [mirrored(a).add(b.times(0.2)), whole.set(c.times(0.5))])],
      (a, b, c) => [kernel(between(1, cells - 1), [a.set(b.times(0.5)), c.shift(across, 1).add(b)])],
      (a, b) => {
        const target = pinned(
          sums,
          [0, 1, 2, 3].filter((axis) => axis === across || draw(2) === 0),
        )
        return [kernel(inner, [target.sum(sin(near(a).times(b)))]), kernel(inner, [a.add(target.times(1e-4))])]
      },
      (a, b) => [kernel(inner, [a.pin(across, draw(cells)).add(b.times(0.01))])],
      (a, b, c) => transform.filter(new ComplexView(a, b), Complex.phase(c.plus(whole)), new ComplexView(a, b)),
    ]
    const kinds = seed % 3 === 0 ? local : [...local, ...distant]
    const kernels = Array.from({ length: 7 }, () => {
      const first = draw(3)
      return kinds[draw(kinds.length)](...[0, 1, 2].map((n) => arrays[(first + n) % 3]))
    })
    const program = engine.program(kernels.flat())
    clock({ step: { preferred: 1, limit: 1 }, batch: 16, advance: (steps) => program.run(steps) })
    return [...arrays, whole, sums]
  },
  measurables: (define) => ({
    all: define({ name: 'all', dimension: 'length', bind: (arrays) => () => arrays.map((array) => array.read()) }),
  }),
})

/** A simulation of seeded kernels, in two dimensions or three. */
export function scrambled(seed) {
  const plugin = scrambler({
    seed,
    grid: grid({ cells: seed % 4 === 1 ? [74, 61] : [26 + 12 * (seed % 5), 13, 13], spacing: 1 }),
  })
  return { plugins: [plugin], until: 27, measure: [plugin.all] }
}
