/** The lines of matter, as it names them or as its lowest levels show them. */
import { blockOf, type Level, type MatterPort, type MatterSystem, type PluginContext, PsiluxError } from '@psilux/core'
import { type Complex, type ComplexView, type Kernel, kernel, type Statement } from '@psilux/kernels'
import type { CoupledMatter } from '../coupled-matter.ts'

/** So many levels are sought in turn, until they hold the state and a bright line. Five reach hydrogen's 2p. */
const LEVEL_COUNTS = [2, 3, 5]
/** A line is bright if it has this share of the variance of the dipole. */
const BRIGHT = 0.01
/** The share of the state that may lie in higher levels without a search for them. */
const UNACCOUNTED = 1e-6

type Ket = (use: (ket: Complex) => Statement[]) => Kernel[]

/** The lowest levels; none if the matter has too few, or cannot vouch for them. */
function levelsOf(system: MatterSystem, count: number): readonly Level[] {
  try {
    return system.levels(count)
  } catch (error) {
    if (error instanceof PsiluxError) return []
    throw error
  }
}

/** The bright lines of the level that holds most of the first orbital, those to the fullest levels first. */
function linesBetweenLevels(system: MatterSystem, { engine, units }: PluginContext): number[] {
  const { box, storage, layout, weight } = system.bare
  const block = blockOf(box, 1)
  const [re, im, square] = [0, 1, 2].map(() => engine.scalar())
  /** |⟨level|ket⟩|² and ⟨ket|ket⟩ */
  const project = ({ state }: Level, ket: Ket): [number, number] => {
    const sums = ket((value) => {
      const product = state.conjugate().times(value).times(weight)
      return [re.sum(product.re), im.sum(product.im), square.sum(value.abs2().times(weight))]
    })
    engine.program(sums).run()
    return [re.data[0] ** 2 + im.data[0] ** 2, square.data[0]]
  }
  const psi = system.state()
  const fullest: ComplexView = engine.complexArray(blockOf(storage, 1), layout)
  let lines: number[] = []
  for (const count of LEVEL_COUNTS) {
    const levels = levelsOf(system, count)
    if (levels.length === 0) break
    const shares = levels
      .map((level) => project(level, (use) => [kernel(block, use(psi))]))
      .map(([part, whole]) => part / whole)
    const held = shares.reduce((a, b) => a + b)
    if (!(held > 0.5)) continue
    const from = shares.indexOf(Math.max(...shares))
    engine.program([kernel(block, fullest.set(levels[from].state))]).run()
    const strengths = system.directions.map((direction) =>
      levels.map((level) => project(level, (use) => system.applyDipole(direction, fullest, use))),
    )
    // A faint line counts too if the matter starts ringing on it.
    const isBright = (n: number): boolean =>
      strengths.some((to) => {
        const [[strength], [permanent, meanSquare]] = [to[n], to[from]]
        return strength > (shares[n] > UNACCOUNTED ? UNACCOUNTED : BRIGHT) * (meanSquare - permanent)
      })
    lines = [...levels.keys()]
      .filter((n) => n !== from && isBright(n))
      .sort((a, b) => Math.max(shares[b], UNACCOUNTED) - Math.max(shares[a], UNACCOUNTED))
      .map((n) => Math.abs(levels[n].energy - levels[from].energy) / units.hbar)
    if (lines.length > 0 && held > 1 - UNACCOUNTED) break
  }
  return lines
}

/**
 * From `prepare` on: the angular frequencies of matter's lines, the one that matters most first. Without `search` no levels
 * are sought. Matter that interacts with itself, or repeats, has no lines between its bare levels.
 */
export function linesOf(
  { system }: CoupledMatter,
  port: MatterPort,
  search: boolean,
  context: PluginContext,
): readonly number[] {
  if (system.lines) return system.lines()
  const matter = system as Partial<MatterSystem>
  const hasLevels = matter.bare && matter.levels && matter.state && !port.holdsCoulomb && !port.periodic?.length
  return search && hasLevels ? linesBetweenLevels(system as MatterSystem, context) : []
}
