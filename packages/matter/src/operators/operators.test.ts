import { parseOptions, Units } from '@psilux/core'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { masterEquationShape, openSystem } from '../open/master-equation.ts'
import { Ket } from './ket.ts'
import { operators } from './operators.ts'
import { QuantumOperator } from './quantum-operator.ts'
import { states } from './states.ts'
import { tensor } from './tensor.ts'

const { annihilation, identity, number, pauli, spin } = operators
const same = (a: QuantumOperator, b: QuantumOperator) => expect(a.minus(b).norm()).toBeLessThan(1e-11)
const part = fc.integer({ min: -8, max: 8 }).map((n) => (n % 3 ? n / 4 : 0))
const matrix = (size: number) => {
  const length = { minLength: size, maxLength: size }
  return fc.array(fc.array(fc.tuple(part, part), length), length).map((rows) => new QuantumOperator(rows))
}
const seeded = { seed: 1, numRuns: 25 }

describe('operators', () => {
  it('obey the laws of products, adjoints and tensor products', () => {
    const laws = fc.property(matrix(3), matrix(3), matrix(2), matrix(2), (a, b, c, d) => {
      same(a.times(b).dagger(), b.dagger().times(a.dagger()))
      same(tensor(a, c).times(tensor(b, d)), tensor(a.times(b), c.times(d)))
      same(a.power(3), a.times(a).times(a))
      same(a.exponential().times(a.times(-1).exponential()), identity(3))
      expect(Math.hypot(...a.commutator(b).trace())).toBeLessThan(1e-12)
    })
    fc.assert(laws, seeded)
  })

  it('are rebuilt from their eigenstates', () => {
    const rebuilt = fc.property(matrix(4), (given) => {
      const { values, states: kets } = given.plusAdjoint().eigenstates()
      const terms = kets.map((ket, n) => operators.projector(ket).times(values[n]))
      same(operators.zero(4).plus(...terms), given.plusAdjoint())
    })
    fc.assert(rebuilt, seeded)
  })

  it.each([0.5, 1, 3.5])('give the algebra of the spin %d', (j) => {
    const { x, y, z } = spin(j)
    same(x.commutator(y), z.times([0, 1]))
    same(x.power(2).plus(y.power(2), z.power(2)), identity(2 * j + 1).times(j * (j + 1)))
    expect(z.at(0, 0)).toEqual([j, 0])
  })

  it('give the ladder of Jaynes and Cummings', () => {
    const [a, sigma] = [tensor(annihilation(4), identity(2)), operators.embed(annihilation(2), 1, [4, 2])]
    const { values } = a.dagger().times(sigma).plusAdjoint().eigenstates(3)
    for (const [n, value] of values.entries()) expect(value).toBeCloseTo(-Math.sqrt(3 - n), 13)
  })

  it('refuse spaces that do not fit, and sizes beyond memory', () => {
    expect(() => identity([2, 3]).plus(identity([3, 2]))).toThrow(/2 × 3 and 3 × 2/)
    expect(() => pauli('x').times(states.fock(3, 0))).toThrow(/tensor\(\)/)
    expect(() => identity(Array(40).fill(2))).toThrow(/Lower the cut-offs/)
    expect(() => new QuantumOperator([[1, 2]])).toThrow(/square/)
    expect(() => new Ket([1, Number.NaN])).toThrow(/not a finite/)
    expect(() => annihilation(3).eigenstates()).toThrow(/not Hermitian/)
  })
})

describe('states', () => {
  it('make a coherent state by displacing the vacuum', () => {
    const alpha = [1.2, -0.7] as const
    const coherent = states.coherent(30, alpha)
    expect(operators.displacement(30, alpha).times(states.fock(30, 0)).minus(coherent).norm()).toBeLessThan(1e-10)
    expect(annihilation(30).expectation(coherent)).toEqual(alpha.map((value) => expect.closeTo(value, 12)))
    expect(states.coherent(3, 0).toArray()).toEqual(states.fock(3, 0).toArray())
  })

  it('refuse a cut-off that truncates them, and name one that does not', () => {
    expect(() => states.coherent(10, 3)).toThrow(/Give it 27 states/)
    expect(() => states.coherent(26, 3)).toThrow(/cuts off/)
    expect(number(27).mean(states.coherent(27, 3))).toBeCloseTo(9, 4)
    expect(() => states.thermal(10, 1)).toThrow(/Give it 20 states/)
    expect(number(60).mean(states.thermal(60, 1))).toBeCloseTo(1, 12)
    expect(states.thermal(10, 1, { tolerance: 0.01 }).trace()[0]).toBeCloseTo(1, 14)
  })
})

describe('units', () => {
  const read = (equation: object, system: Units['system'] = 'GHz-ns') =>
    openSystem(parseOptions(masterEquationShape, equation, new Units(system)))

  it('are carried by operators into any system', () => {
    const hamiltonian = number(2).times('5 GHz').plus(pauli('x').times('2π × 20 MHz'), '1 rad/ns')
    const inNanoseconds = read({ hamiltonian }).hamiltonian
    expect(inNanoseconds.at(1, 1)[0]).toBeCloseTo(10 * Math.PI + 1, 12)
    expect(inNanoseconds.at(0, 1)[0]).toBeCloseTo(0.04 * Math.PI, 12)
    same(hamiltonian.in('GHz-ns'), inNanoseconds)
    expect(read({ hamiltonian }, 'eV-nm-fs').hamiltonian.at(0, 1)[0] / 8.271335e-8).toBeCloseTo(1, 6)
  })

  it('leave no 2π to a guess', () => {
    const withRate = (rate: string) => read({ hamiltonian: number(2), jumps: [{ operator: annihilation(2), rate }] })
    expect(() => withRate('1 MHz')).toThrow(/write "2π × 1 MHz"/)
    expect(withRate('2pi*1 MHz').jumps[0].rate).toBeCloseTo(2e-3 * Math.PI, 15)
    expect(withRate('1 /µs').jumps[0].rate).toBeCloseTo(1e-3, 15)
    expect(() => withRate('-1 /µs')).toThrow(/non-negative/)
    expect(() => number(2).times('5 GHz').plus(pauli('x'))).toThrow(/bare numbers/)
    expect(() => read({ hamiltonian: number(2).times('1 nm') })).toThrow(/is a length/)
    const units = new Units('GHz-ns')
    expect(units.value('50 mK', 'energy') / (2 * Math.PI)).toBeCloseTo(1.0418309, 6)
    expect(units.convert(10 * Math.PI, 'GHz', 'energy')).toBeCloseTo(5, 12)
    for (const dimension of ['energy', 'time', 'rate', 'frequency', 'mass', 'electric field', 'angular frequency'])
      expect(units.value(`1 ${units.symbol(dimension)}`, dimension)).toBeCloseTo(1, 12)
  })
})
