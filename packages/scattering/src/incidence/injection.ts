/**
 * The total-field/scattered-field source (Chen). If the grid holds ψ = ψ_scattered + ζψ_incident, and V = 0 wherever ζ < 1,
 *
 *     ∂ψ/∂t = −iHψ/ħ + (i/ħ)[T, ζ]ψ_incident.
 *
 * The commutator is that of the lattice's own T, so it is exact for any ζ: with a stencil and a sharp ζ it is the correction
 * to each arm that crosses the interface. T is a sum over the axes and ζ a product, so it follows from lines.
 */
import { DIRECTIONS, type Grid, type Inlet, type PluginContext, type WaveSource } from '@psilux/core'
import { type Box, boxOf, Complex, type ComplexView, kernel, type View } from '@psilux/kernels'
import { convolution } from '../kinetic/convolution.ts'
import type { Signal } from './signals.ts'
import { shareAt, type Zones } from './zones.ts'

/** Over some axes: ζψ, and (i/ħ)[T, ζ]ψ. */
interface AxisFactor {
  readonly wave: Complex
  readonly source: Complex
}

const byProductRule = (factors: readonly AxisFactor[]): AxisFactor =>
  factors.reduce(
    (all, { wave, source }) => ({
      wave: all.wave.times(wave),
      source: all.source.times(wave).plus(all.wave.times(source)),
    }),
    { wave: new Complex(1), source: new Complex(0) },
  )

/** The factor of one axis, as arrays over some wavenumbers along it and its nodes. */
function linesOf(
  zones: Zones,
  wavenumbers: readonly number[],
  inlet: Inlet,
  { engine, units }: PluginContext,
): ComplexView[] {
  const { axis } = zones
  const { symbol } = inlet.kinetic
  const secondDerivative = convolution(symbol, 2 * axis.cells + 8)
  const rate = units.hbar / (2 * inlet.mass * axis.spacing ** 2)
  const [wave, source] = [0, 1].map(() => engine.complexArray(boxOf(wavenumbers.length, axis.cells + 1)))
  for (const [j, k] of wavenumbers.entries()) {
    const row = { lo: [j, 0], hi: [j + 1, axis.cells + 1] }
    const [re, im] = [Math.cos, Math.sin].map((part) =>
      Array.from({ length: axis.cells + 1 }, (_, node) => shareAt(zones, node) * part(k * axis.coordinate(node))),
    )
    const commutator = (values: number[], factor: number): number[] =>
      secondDerivative(values).map((value, node) => factor * (value - symbol(k * axis.spacing) * values[node]))
    wave.re.write(re, row)
    wave.im.write(im, row)
    source.re.write(commutator(im, -rate), row)
    source.im.write(commutator(re, rate), row)
  }
  return [wave, source]
}

/** The source that brings a signal along a direction into the total field. */
export function injection(
  grid: Grid,
  zones: readonly Zones[],
  direction: readonly number[],
  signal: Signal,
  inlet: Inlet,
  context: PluginContext,
): WaveSource {
  const { engine } = context
  const { wavenumbers } = signal
  const isMoving = ({ axis }: Zones): boolean => direction[axis.direction] !== 0
  const factor = (along: Zones, ks: readonly number[], place: (line: View, direction: number) => View): AxisFactor => {
    const [wave, source] = linesOf(along, ks, inlet, context).map((lines) =>
      lines.map((line) => place(line, along.axis.direction)),
    )
    return { wave, source }
  }
  // The waves are summed only over the axes along which they vary. Their index comes third, so that threads share x.
  const moving = zones.filter(isMoving).map((along) =>
    factor(
      along,
      wavenumbers.map((k) => k * direction[along.axis.direction]),
      (line, d) => line.arrange([d === 0 ? 1 : null, d === 1 ? 1 : null, 0, d === 2 ? 1 : null]),
    ),
  )
  const still = zones
    .filter((along) => !isMoving(along))
    .map((along) =>
      factor(along, [0], (line, d) => line.slice(0, 0).arrange(DIRECTIONS.map((own) => (own === d ? 0 : null)))),
    )
  const nodes = grid.box((axis) => [0, direction[axis.direction] === 0 ? 1 : axis.cells + 1])
  const reach = inlet.kinetic.weights?.length ?? Infinity
  const fed = grid.box((axis) => {
    const along = zones[grid.axes.indexOf(axis)]
    const margin = along.transition + reach
    return isMoving(along)
      ? [Math.max(0, along.total[0] - margin), Math.min(axis.cells, along.total[1] + margin) + 1]
      : [0, 1]
  })
  const box: Box = { lo: fed.lo.toSpliced(2, 0, 0), hi: fed.hi.toSpliced(2, 0, wavenumbers.length) }
  const amplitude = signal.amplitudes.map((line) => line.arrange([0, null]))
  const each = byProductRule([{ wave: amplitude, source: new Complex(0) }, ...moving])
  const [source, wave] = [each.source, ...(still.length > 0 ? [each.wave] : [])].map((term) => {
    const array = engine.complexArray(nodes)
    const target = array.map((part) => part.arrange([0, 1, null, 2]))
    return {
      statements: wavenumbers.length > 1 ? target.sum(term) : target.set(term),
      value: array.map((part) => DIRECTIONS.reduce((view, d) => (direction[d] === 0 ? view.pin(d, 0) : view), part)),
    }
  })
  const program = engine.program([...signal.kernels, kernel(box, [...source.statements, ...(wave?.statements ?? [])])])
  const real = ({ wave: own, source: change }: AxisFactor): AxisFactor => ({
    wave: new Complex(own.re),
    source: new Complex(0, change.im),
  })
  return {
    value: byProductRule([
      { wave: wave?.value ?? new Complex(0), source: source.value },
      byProductRule(still.map(real)),
    ]).source,
    setTime(time) {
      signal.setTime(time)
      program.run()
    },
  }
}
