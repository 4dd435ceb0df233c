/**
 * A spectral second derivative from short transforms on overlapping subdomains (Chen). Each subdomain b has a smooth
 * window χ_b, and the squares of the windows add up to 1. By the localisation formula (Simon 1983),
 *
 *     −ψ″ = −Σ χ_b (χ_b ψ)″ + ψ Σ χ_b χ_b″.
 *
 * Chen tapers only what goes into a transform. Tapering both ways makes the operator symmetric, so that it conserves the
 * norm and keeps every propagator's stability limit. The error falls at least as the fourth power of the halo.
 */
import {
  type Axis,
  type AxisName,
  blockOf,
  definePart,
  type KineticOperator,
  kineticContract,
  type Part,
  refuse,
} from '@psilux/core'
import {
  type Box,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  Transform,
  type View,
  withRange,
} from '@psilux/kernels'
import { smoothStep } from '../smooth-step.ts'
import { convolution } from './convolution.ts'

/** The options of {@link localFourier}. */
export interface LocalFourierOptions {
  /** How many there are along every axis, or by axis. An axis that is left out is not divided. */
  readonly subdomains: number | Readonly<Partial<Record<AxisName, number>>>
  /** The cells by which each reaches into its neighbours. Default: 12. */
  readonly halo?: number
}

/** A subdomain's window, and the node at which that starts. */
interface Subdomain {
  readonly first: number
  readonly window: readonly number[]
}

const symbol = (phase: number): number => phase ** 2

/** The least length from a given one on whose transform is quick. */
const convenient = (least: number): number =>
  Math.min(...[1, 3, 5, 9, 15].map((odd) => odd * 2 ** Math.max(0, Math.ceil(Math.log2(least / odd)))))

function subdomainsOf({ cells, name }: Axis, count: number, halo: number): Subdomain[] {
  if (count === 1) return [{ first: 0, window: new Array(cells).fill(1) }]
  if (cells < 2 * halo * count)
    refuse(
      `${count} subdomains with halos of ${halo} cells need ${2 * halo * count} cells along ${name}, and the grid has ${cells}.`,
      'Take fewer subdomains or a smaller "halo".',
    )
  const cut = (n: number): number => Math.round((n * cells) / count)
  const taper = (depth: number): number => Math.sin((Math.PI / 2) * smoothStep(depth / (2 * halo)))
  return Array.from({ length: count }, (_, n) => {
    const length = cut(n + 1) - cut(n) + 2 * halo
    return {
      first: cut(n) - halo,
      window: Array.from({ length }, (_, i) => taper(Math.min(i + 0.5, length - i - 0.5))),
    }
  })
}

function along(engine: Engine, axis: Axis, box: Box, scale: number, subdomains: readonly Subdomain[]) {
  const { cells, direction } = axis
  const [index, last] = [box.lo.length - 3 + direction, direction - 3]
  const length =
    subdomains.length === 1 ? cells : convenient(Math.max(...subdomains.map(({ window }) => window.length)))
  const line = (values: readonly number[]): View =>
    engine
      .array({ lo: [0], hi: [values.length] })
      .write(values)
      .arrange([0, 1, 2].map((d) => (d === direction ? 0 : null)))
  const batch = blockOf(withRange(box, index, 0, length), subdomains.length)
  const transform = new Transform(
    engine,
    batch,
    batch.lo.map((_, n) => (n === index + 1 ? 'fourier' : undefined)),
  )
  const energies = new Complex(
    line(Array.from({ length }, (_, mode) => scale * symbol(transform.phasePerCell(index + 1, mode)))),
  )
  if (subdomains.length === 1) {
    const whole = engine.complexArray(batch)
    return (psi: ComplexView, result: ComplexView): Kernel[] => [
      ...transform.filter(psi, energies, whole),
      kernel(box, result.add(whole.map((part) => part.slice(0, 0)))),
    ]
  }
  const [tapered, curved] = [engine.complexArray(batch), engine.complexArray(batch)]
  const curve = convolution(symbol, length)
  const excess = new Array<number>(cells).fill(0)
  for (const { first, window } of subdomains)
    for (const [n, value] of curve(window).entries()) excess[(first + n + cells) % cells] -= scale * window[n] * value
  const correction = line(excess)
  // A subdomain at a wall continues at the other wall.
  const stretches = subdomains.flatMap(({ first, window }, subdomain) => {
    const weights = line(window)
    return [first - cells, first, first + cells]
      .filter((start) => start < cells && start + window.length > 0)
      .map((start) => ({
        nodes: withRange(box, index, Math.max(0, start), Math.min(cells, start + window.length)),
        weight: weights.shift(last, -start),
        local: (array: ComplexView): ComplexView => array.map((part) => part.slice(0, subdomain).shift(last, -start)),
      }))
  })
  return (psi: ComplexView, result: ComplexView): Kernel[] => [
    ...stretches.map(({ nodes, weight, local }) => kernel(nodes, local(tapered).set(psi.times(weight)))),
    ...transform.filter(tapered, energies, curved),
    ...stretches.map(({ nodes, weight, local }) => kernel(nodes, result.add(local(curved).times(weight)))),
    kernel(box, result.add(psi.times(correction))),
  ]
}

/** Nearly exact derivatives between periodic walls, by Fourier transforms that each span one subdomain and its halo. */
export const localFourier: (options: LocalFourierOptions) => Part<KineticOperator> = definePart({
  name: 'localFourier',
  fills: kineticContract,
  options: ({ z, object }) => {
    const count = z.int().min(1)
    return {
      subdomains: z.union(
        [count, object({ x: count, y: count, z: count }).partial()],
        'Give a whole number from 1, for all axes or by axis',
      ),
      halo: z.int().min(6).default(12),
    }
  },
  create: ({ subdomains, halo }): KineticOperator => ({
    summary: `local Fourier transforms with halos of ${halo} cells`,
    symbol,
    slope: (phase) => 2 * phase,
    along(engine, axis, box, scale) {
      const isEverywhere = typeof subdomains === 'number'
      const absent = (['x', 'y', 'z'] as const).find(
        (name, direction) => !isEverywhere && subdomains[name] && box.hi.at(direction - 3) === 1,
      )
      if (absent) refuse(`Option "subdomains" names ${absent}, but the grid has no such axis.`, 'Leave it out.')
      return along(
        engine,
        axis,
        box,
        scale,
        subdomainsOf(axis, isEverywhere ? subdomains : (subdomains[axis.name] ?? 1), halo),
      )
    },
  }),
})
