/**
 * The exponentials of a split operator (Feit, Fleck and Steiger 1982). The potential between coupled levels is split
 * again, into its diagonal and one exact rotation for each pair, in a symmetric order. What is fixed is computed once.
 */
import { blockOf, orbitalsOf, type Splitting } from '@psilux/core'
import { Complex, type ComplexView, exp, type Kernel, kernel, total, type View } from '@psilux/kernels'
import type { Modes } from '../kinetic/modes.ts'
import { COMPONENT, type Space } from '../space.ts'
import type { Term } from '../terms/term.ts'

const changes = ({ setTime, refresher }: Term): boolean => setTime !== undefined || refresher !== undefined

export class GridSplitting implements Splitting {
  private readonly tables = new Map<string, ComplexView>()
  private readonly hbar: number

  constructor(
    private readonly space: Space,
    private readonly modes: () => Modes,
    private readonly terms: readonly Term[],
  ) {
    this.hbar = space.context.units.hbar
  }

  kinetic(psi: ComplexView, duration: number, afterPotential?: number): Kernel[] {
    const { before, value } = this.modes().phases(duration)
    const isFused = afterPotential !== undefined && this.space.components === 1
    const first = afterPotential === undefined || isFused ? [] : this.potential(psi, afterPotential)
    const source = isFused ? psi.times(this.phase(0, 0, afterPotential)) : psi
    return [...first, ...before, ...this.modes().filter(source, value, psi)]
  }

  potential(psi: ComplexView, duration: number): Kernel[] {
    const { components, nodes } = this.space
    const box = blockOf(nodes, orbitalsOf(psi))
    const levels = Array.from({ length: components }, (_, j) => psi.map((part) => part.slice(COMPONENT, j)))
    const diagonal = (time: number): Kernel =>
      kernel(
        box,
        levels.flatMap((level, j) => level.set(level.times(this.phase(j, j, time)))),
      )
    const rotation = ([j, k]: readonly number[], time: number): Kernel => {
      const { re, im } = this.phase(j, k, time)
      const mixed = (own: Complex, other: Complex): Complex => own.times(re).plus(other.times(new Complex(0, im)))
      return kernel(box, [...levels[j].set(mixed(levels[j], levels[k])), ...levels[k].set(mixed(levels[k], levels[j]))])
    }
    const [middle, ...others] = levels.flatMap((_, j) => levels.slice(j + 1).map((__, n) => [j, j + 1 + n]))
    if (!middle) return [diagonal(duration)]
    const half = [diagonal(duration / 2), ...others.map((pair) => rotation(pair, duration / 2))]
    return [...half, rotation(middle, duration), ...half.toReversed()]
  }

  damping(psi: ComplexView, duration: number): Kernel[] {
    const { space } = this
    const rates = this.terms.flatMap(({ damping }) => damping ?? [])
    if (rates.length === 0) return []
    const factor = space.array()
    space.context.engine
      .program([kernel(space.nodes, [factor.set(exp(total(rates).times(-duration / this.hbar)))])])
      .run()
    return [kernel(space.blockBox(psi), psi.set(psi.times(factor)))]
  }

  /** exp(−iVⱼₖτ/ħ) */
  private phase(j: number, k: number, duration: number): Complex {
    const { space } = this
    const entry = (values: View): View => values.slice(0, k).slice(0, j)
    const parts = this.terms.flatMap((term) => [
      ...(term.potential && j === k ? [{ term, value: term.potential }] : []),
      ...(term.matrix ? [{ term, value: entry(term.matrix.values).times(term.matrix.factor) }] : []),
    ])
    const phase = Complex.phase(total(parts.map(({ value }) => value)).times(-duration / this.hbar))
    if (parts.some(({ term }) => changes(term))) return phase
    const key = `${j} ${k} ${duration}`
    const known = this.tables.get(key)
    if (known) return known
    const table = space.context.engine.complexArray(space.padded, space.layout)
    space.context.engine.program([kernel(space.nodes, table.set(phase))]).run()
    this.tables.set(key, table)
    return table
  }
}
