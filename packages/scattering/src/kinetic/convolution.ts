/** The operator with a symbol on a ring of nodes, as a function on values that are zero beyond their ends. */
export function convolution(symbol: (phase: number) => number, ring: number): (values: readonly number[]) => number[] {
  const phases = Array.from({ length: ring }, (_, mode) => 2 * Math.PI * (mode / ring - Math.round(mode / ring)))
  const [symbols, cosines] = [phases.map(symbol), phases.map(Math.cos)]
  const weights = phases.map(
    (_, distance) => symbols.reduce((sum, value, mode) => sum + value * cosines[(mode * distance) % ring], 0) / ring,
  )
  return (values) =>
    values.map((_, node) => values.reduce((sum, value, n) => sum + value * weights[Math.abs(node - n)], 0))
}
