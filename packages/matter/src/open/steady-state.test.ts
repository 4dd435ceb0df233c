import { seededRandom } from '@psilux/numerics'
import { describe, expect, it } from 'vitest'
import { operators } from '../operators/operators.ts'
import { QuantumOperator } from '../operators/quantum-operator.ts'
import { fidelity } from '../operators/state-functions.ts'
import { states } from '../operators/states.ts'
import { steadyState } from './steady-state.ts'

const { annihilation, embed, number, pauli } = operators
const units = { units: 'c=1' } as const
const sigma = annihilation(2)

describe('a steady state', () => {
  it.each([2, 3, 5, 9])('makes the master equation of %d random levels vanish', async (size) => {
    const random = seededRandom(size)
    const any = () =>
      QuantumOperator.fromEntries(
        size,
        Array.from({ length: size ** 2 }, (_, n) => [n % size, Math.floor(n / size), [random() - 0.5, random() - 0.5]]),
      )
    const [hamiltonian, jumps] = [any().plusAdjoint(), [any(), any().times(0.1)]]
    const rho = await steadyState({ hamiltonian, jumps }, units)
    const losses = jumps.map((l) =>
      l.times(rho).times(l.dagger()).minus(l.dagger().times(l).anticommutator(rho).times(0.5)),
    )
    expect(
      hamiltonian
        .commutator(rho)
        .times([0, -1])
        .plus(...losses)
        .norm(),
    ).toBeLessThan(1e-14)
    expect(rho.trace()[0]).toBeCloseTo(1, 14)
    expect(rho.eigenstates().values[0]).toBeGreaterThan(0)
  })

  it.each([0, 0.25, 4, 1e4])('saturates an atom at the Rabi frequency %d', async (rabi) => {
    const rho = await steadyState({ hamiltonian: pauli('x').times(rabi / 2), jumps: [sigma] }, units)
    expect(number(2).mean(rho)).toBeCloseTo(rabi ** 2 / (1 + 2 * rabi ** 2), 12)
  })

  it('of a driven cavity is coherent, down to its smallest populations', async () => {
    const a = annihilation(30)
    const driven = (drive: number) => steadyState({ hamiltonian: a.times(drive).plusAdjoint(), jumps: [a] }, units)
    expect(fidelity(await driven(1), states.coherent(30, [0, -2]))).toBeCloseTo(1, 10)
    expect((await driven(5e-6)).at(2, 2)[0] / (1e-20 / 2)).toBeCloseTo(1, 5)
  })

  it('of a larger space is the same by steps, and is refused alike', async () => {
    const a = annihilation(40)
    const rho = await steadyState({ hamiltonian: a.plusAdjoint(), jumps: [a] }, units)
    expect(fidelity(rho, states.coherent(40, [0, -2]))).toBeCloseTo(1, 10)
    const twoModes = {
      hamiltonian: embed(annihilation(16), 0, [16, 2]).plusAdjoint(),
      jumps: [embed(annihilation(16), 0, [16, 2])],
    }
    await expect(steadyState(twoModes, units)).rejects.toThrow(/not unique/)
  })

  it('is found when frequencies are 10⁷ times the rates', async () => {
    const a = annihilation(25)
    const jumps = [
      { operator: a, rate: '1.5 /ms' },
      { operator: a.dagger(), rate: '0.5 /ms' },
    ] as const
    const rho = await steadyState({ hamiltonian: number(25).times('5 GHz'), jumps }, { units: 'GHz-ns' })
    expect(fidelity(rho, states.thermal(25, 0.5))).toBeCloseTo(1, 9)
  })

  it('is found when rates span nine orders', async () => {
    const dimensions = [2, 3, 3, 2]
    const [atom, ...modes] = dimensions.map((size, place) => embed(annihilation(size), place, dimensions))
    const couplings = [6.5e-3, 4e-5, 1e-4].map((g, n) => modes[n].dagger().times(atom).times(g))
    const hamiltonian = atom
      .times(1e-6)
      .plus(...couplings)
      .plusAdjoint()
    const jumps = [1.2e-3, 0.02, 1].map((rate, n) => ({ operator: modes[n], rate }))
    const rho = await steadyState({ hamiltonian, jumps: [...jumps, { operator: atom, rate: 1e-9 }] }, units)
    // The sharp mode's field cancels the drive at the atom.
    expect(modes[0].dagger().times(modes[0]).mean(rho) / (1e-6 / 6.5e-3) ** 2).toBeCloseTo(1, 4)
  })

  it('is refused where it is not unique, but not where a slow rate makes it so', async () => {
    const [first, second] = [0, 1].map((place) => embed(sigma, place, [2, 2]))
    const both = first.plus(second)
    const hamiltonian = both.plusAdjoint()
    await expect(steadyState({ hamiltonian, jumps: [both] }, units)).rejects.toThrow(/not unique.*Add a small rate/)
    await expect(steadyState({ hamiltonian: pauli('z'), jumps: [pauli('z')] }, units)).rejects.toThrow(/not unique/)
    const a = annihilation(16)
    const pairs = a.power(2)
    await expect(steadyState({ hamiltonian: pairs.plusAdjoint(), jumps: [pairs] }, units)).rejects.toThrow(/not unique/)
    await expect(steadyState({ hamiltonian }, units)).rejects.toThrow(/Nothing decays/)
    const slow = [first, second].map((operator) => ({ operator, rate: 1e-7 }))
    expect((await steadyState({ hamiltonian, jumps: [both, ...slow] }, units)).trace()[0]).toBeCloseTo(1, 12)
  })
})
