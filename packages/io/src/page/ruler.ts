import type { PlotAxis } from '../output.ts'

/** A number for a tick or a read-out. */
export function figures(value: number, digits: number = 5): string {
  const rounded = Number(value.toPrecision(digits))
  const size = Math.abs(rounded)
  const text = size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace('e+', 'e') : String(rounded)
  return text.replaceAll('-', '−')
}

const raised = (unit: string): string =>
  unit.replace(
    /\^(-?)(\d)(?![\d.])/g,
    (_, minus: string, digit: string) => `${minus && '⁻'}${'⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]}`,
  )

/** An axis's label with its unit. */
export const titleOf = ({ label, unit }: PlotAxis): string => (unit ? `${label} (${raised(unit)})` : label)

/** A value with its unit. */
export const reading = (value: number, { unit }: PlotAxis): string => `${figures(value)} ${raised(unit ?? '')}`.trim()

/** Maps an axis's values to positions of about 1, or to their logarithms. uPlot finds no ticks for 1e-18 seconds. */
export class Ruler {
  /** The positions of the first view's ends. */
  readonly view: [number, number]
  /** The same for all the data. */
  readonly whole: [number, number]
  /** Whether the data have no span, so that the view is only a margin around them. */
  readonly isConstant: boolean
  private readonly size: number

  /** `margin` is the share of the data's span that is left free at each end. */
  constructor(
    readonly axis: PlotAxis,
    values: readonly (number | null)[],
    margin: number = 0,
  ) {
    const known = values.filter((value) => value !== null)
    const [least, most] =
      known.length > 0 ? [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))] : [1, 1]
    this.size = 10 ** Math.floor(Math.log10(Math.max(Math.abs(least), Math.abs(most)) || 1))
    const [lo, hi] = [this.position(least), this.position(most)]
    this.isConstant = hi - lo <= 1e-12
    const free = this.isConstant ? 0.5 : margin * (hi - lo)
    this.whole = [lo - free, hi + free]
    this.view = axis.range ? [this.position(axis.range[0]), this.position(axis.range[1])] : this.whole
  }

  position(value: number): number {
    return this.axis.log ? Math.log10(value) : value / this.size
  }

  value(position: number): number {
    return this.axis.log ? 10 ** position : position * this.size
  }

  /** The labels of evenly spaced ticks. */
  labels(positions: readonly number[]): string[] {
    const values = positions.map((position) => this.value(position))
    if (!this.axis.log) return values.map((value) => figures(value, 14))
    const isWhole = positions.every(Number.isInteger)
    if (isWhole && positions.every((power) => Math.abs(power) <= 3)) return values.map((value) => figures(value))
    if (isWhole) return positions.map((power) => (power === 0 ? '1' : `1e${figures(power)}`))
    return values.map((value) =>
      figures(value, 3 + Math.max(0, Math.floor(-Math.log10(positions[1] - positions[0] || 1)))),
    )
  }
}
