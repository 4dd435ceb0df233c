import { expect, it } from 'vitest'
import { Ket } from './ket.ts'
import { operators } from './operators.ts'
import { fidelity, partialTrace } from './state-functions.ts'
import { states } from './states.ts'
import { tensor } from './tensor.ts'
import { wigner } from './wigner.ts'

const { coherent, fock, thermal } = states

it('a partial trace gives back the factors of a product, and mixes half of a Bell pair', () => {
  const [a, b, c] = [coherent(9, [0.3, 0.4]), new Ket([0.6, [0, 0.8]]), fock(3, 1)]
  for (const whole of [tensor(a, b, c), operators.projector(tensor(a, b, c))]) {
    const kept = partialTrace(whole, { keep: [1, 0] })
    expect(kept.minus(operators.projector(tensor(b, a))).norm()).toBeLessThan(1e-14)
  }
  const bell = fock([2, 2], [0, 1])
    .plus(fock([2, 2], [1, 0]))
    .normalised()
  expect(partialTrace(bell, { keep: 1 }).minus(0.5).norm()).toBeLessThan(1e-15)
  expect(() => partialTrace(fock(4, 0), { keep: 1 })).toThrow(/withDimensions/)
})

it('the fidelity of two thermal states has its closed form, in any basis', () => {
  const [m, n] = [0.2, 0.5]
  const turn = operators.displacement(30, [0.3, 0.5])
  const [first, second] = [m, n].map((mean) => turn.times(thermal(30, mean)).times(turn.dagger()))
  expect(fidelity(first, second)).toBeCloseTo((Math.sqrt((m + 1) * (n + 1)) - Math.sqrt(m * n)) ** -2, 6)
  const pure = coherent(30, [0.2, 1])
  expect(fidelity(first, operators.projector(pure))).toBeCloseTo(fidelity(pure, first), 12)
  expect(fidelity(pure, coherent(30, 0.2))).toBeCloseTo(Math.exp(-1), 12)
  expect(() => fidelity(pure.times(2), first)).toThrow(/normalised\(\)/)
})

it('the Wigner function of a coherent state is a Gaussian, however many quanta it has', () => {
  for (const [size, re, im] of [
    [30, 1, -0.5],
    [640, 12, 16],
  ]) {
    const [x, p] = [re, im].map((part) => Math.SQRT2 * part)
    const { values } = wigner(coherent(size, [re, im]), { x: [x, x + 1], p: [p - 0.5] })
    expect([...values]).toEqual([0.25, 1.25].map((square) => expect.closeTo(Math.exp(-square) / Math.PI, 10)))
  }
})

it('the Wigner function of three photons is −1/π at the origin, and its integral is 1', () => {
  const { x, values } = wigner(fock(5, 3))
  expect(values[(values.length - 1) / 2]).toBeCloseTo(-1 / Math.PI, 14)
  expect(values.reduce((sum, value) => sum + value) * (x[1] - x[0]) ** 2).toBeCloseTo(1, 6)
  expect(() => wigner(fock([2, 2], [0, 0]))).toThrow(/partialTrace/)
})
