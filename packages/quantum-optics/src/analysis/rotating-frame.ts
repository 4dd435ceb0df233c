/**
 * Where the Hamiltonian conserves a number of quanta N, of which the source takes one and each jump a fixed count, H − ħωN
 * gives the same light, lower in frequency by ω. That is exact, and spares the steps a carrier far above the rates.
 */
import { operators, type QuantumOperator } from '@psilux/matter'
import { dot } from '@psilux/numerics'
import type { Analysis } from './regression.ts'

/** The quanta of each state, where each operator takes away so many. States that none of them joins count apart. */
function quantaOf(size: number, takers: readonly (readonly [QuantumOperator, number])[]): number[] {
  const neighbours = Array.from({ length: size }, (): [state: number, gain: number][] => [])
  for (const [operator, taken] of takers)
    for (const [row, column] of operator.entries()) {
      neighbours[row].push([column, taken])
      neighbours[column].push([row, -taken])
    }
  const quanta = new Array<number>(size)
  for (let first = 0; first < size; first++) {
    if (quanta[first] !== undefined) continue
    quanta[first] = 0
    const reached = [first]
    for (const state of reached)
      for (const [next, gain] of neighbours[state]) {
        if (quanta[next] !== undefined) continue
        quanta[next] = quanta[state] + gain
        reached.push(next)
      }
  }
  return quanta
}

/** The same analysis in the frame that turns with a source's light, and its angular frequency, which is 0 where there is none. */
export function inRotatingFrame(analysis: Analysis, source: QuantumOperator): [Analysis, frequency: number] {
  const { system, context } = analysis
  const { hamiltonian, driven, jumps } = system
  const conserving = [hamiltonian, ...driven.map(({ matrix }) => matrix)]
  const takers = [...conserving.map((operator) => [operator, 0] as const), [source, 1] as const]
  const quanta = quantaOf(hamiltonian.size, takers)
  const changesOf = (operator: QuantumOperator): number[] => [
    ...new Set(Array.from(operator.entries(), ([row, column]) => quanta[column] - quanta[row])),
  ]
  const isSymmetric =
    takers.every(([operator, taken]) => changesOf(operator).every((change) => change === taken)) &&
    jumps.every(({ operator }) => changesOf(operator).length <= 1)
  // The slope of the levels against their quanta, by least squares.
  const mean = quanta.reduce((sum, count) => sum + count, 0) / quanta.length
  const centred = quanta.map((count) => count - mean)
  const levels = quanta.map((_, state) => hamiltonian.at(state, state)[0])
  const energy = dot(centred, levels) / dot(centred, centred)
  if (!isSymmetric || !Number.isFinite(energy)) return [analysis, 0]
  const turned = hamiltonian.minus(operators.diagonal(quanta).times(energy))
  return [{ ...analysis, system: { ...system, hamiltonian: turned } }, energy / context.units.hbar]
}
