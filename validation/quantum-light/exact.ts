/** Closed forms for dipoles in vacuum and between layers, with c = ħ = ε₀ = 1. */
import { box, type Medium } from 'psilux'
import { type ComplexNumber, complex, dot } from 'psilux/plugin'

const { plus, minus, times, over, scaled, polar } = complex

export const distance = (a: ComplexNumber, b: ComplexNumber): number => complex.modulus(minus(a, b))
const wave = (k: ComplexNumber, length: number): ComplexNumber => polar(Math.exp(-k[1] * length), k[0] * length)

/** The field along u, at a displacement from a unit dipole along v, in three dimensions. */
export function dipoleField(k: number, displacement: number[], u: number[], v: number[]): ComplexNumber {
  const r = Math.hypot(...displacement)
  const along = (dot(u, displacement) * dot(v, displacement)) / r ** 2
  const [far, near] = [dot(u, v) - along, 3 * along - dot(u, v)]
  return times(polar(1 / (4 * Math.PI * r ** 3), k * r), [far * (k * r) ** 2 + near, -near * k * r])
}

/** Two Bragg mirrors round a gap of half a wavelength at ω = 1. */
export class Cavity {
  readonly layers: number[][]
  readonly end: number

  constructor(
    readonly index: number,
    periods: number,
    readonly conductivity = 0,
  ) {
    const period = (Math.PI / 2) * (1 + 1 / index)
    this.layers = Array.from({ length: periods }, (_, n) => [Math.PI / 2 + n * period, (n + 1) * period])
    this.end = periods * period
  }

  get media(): Medium[] {
    const inside = this.layers.flatMap(([from, to]) => [box({ x: [from, to] }), box({ x: [-to, -from] })])
    return [{ inside, epsilon: this.index ** 2, conductivity: this.conductivity }]
  }

  /** E and its slope at a place in the gap, of the wave that leaves to the right as exp(iωx). */
  private outgoing(omega: ComplexNumber, x: number): ComplexNumber[] {
    const dense = times(omega, complex.sqrt(plus([this.index ** 2, 0], over([0, this.conductivity], omega))))
    const stops = [x, ...this.layers.flat()].reverse()
    let [field, slope] = [wave(omega, this.end), times(times([0, 1], omega), wave(omega, this.end))]
    for (let n = 1; n < stops.length; n++) {
      const [k, length] = [n % 2 === 1 ? dense : omega, stops[n] - stops[n - 1]]
      const ratio = over(slope, times([0, 1], k))
      const [right, left] = [times(plus(field, ratio), wave(k, length)), times(minus(field, ratio), wave(k, -length))]
      field = scaled(plus(right, left), 1 / 2)
      slope = times(times([0, 1 / 2], k), minus(right, left))
    }
    return [field, slope]
  }

  /** The amplitude of exp(iωx) beyond the right mirror, from a unit dipole in the gap. */
  emitted(omega: ComplexNumber, x: number): ComplexNumber {
    const [field, slope] = this.outgoing(omega, 0)
    return over(times(times(omega, omega), this.outgoing(omega, -x)[0]), scaled(times(field, slope), -2))
  }

  /** The field at one place in the gap from a unit dipole at another. */
  response(omega: ComplexNumber, a: number, b: number): ComplexNumber {
    return times(this.emitted(omega, Math.min(a, b)), this.outgoing(omega, Math.max(a, b))[0])
  }
}

/** ∫ exp(−iωt) f(ω) i dω/2π, above the real axis and round ω = 1, where f is near `residue`/(ω − 1) at the ends. */
export function inverted(f: (omega: ComplexNumber) => ComplexNumber, time: number, residue: number): ComplexNumber {
  const damping = 1 / Math.max(time, 20)
  const step = damping / 4
  let sum = polar(residue, -time)
  for (let omega = 0.2; omega < 1.8; omega += step) {
    const rest = minus(f([omega, damping]), over([residue, 0], [omega - 1, damping]))
    sum = plus(sum, times(times([0, step / (2 * Math.PI)], wave([omega, damping], -time)), rest))
  }
  return sum
}

/** The transform of the amplitude of an emitter at ω = 1 that starts excited, from its self-energy. */
export const propagator = (omega: ComplexNumber, selfEnergy: ComplexNumber): ComplexNumber =>
  complex.inverse(minus(minus(omega, [1, 0]), selfEnergy))
