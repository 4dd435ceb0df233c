/** The nodes, ascending, and the weights of Gauss's rule on [0, 1]. It is exact to degree 2·count − 1. */
export function gaussLegendre(count: number): { readonly node: number; readonly weight: number }[] {
  return Array.from({ length: count }, (_, n) => {
    let x = Math.cos((Math.PI * (n + 0.75)) / (count + 0.5))
    let slope = 1
    for (let pass = 0; pass < 6; pass++) {
      let [last, value] = [1, x]
      for (let k = 2; k <= count; k++) [last, value] = [value, ((2 * k - 1) * x * value - (k - 1) * last) / k]
      slope = (count * (x * value - last)) / (x * x - 1)
      x -= value / slope
    }
    return { node: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) }
  })
}
