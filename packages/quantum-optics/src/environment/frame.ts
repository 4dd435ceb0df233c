/** The rotating frame, in which the lines of each group turn at one frequency, so that no step has to follow the light's period. */
import type { Emitters } from './emitters.ts'

export interface Frame {
  /** The angular frequency of each group. */
  readonly frequencies: readonly number[]
  /** What is left of each emitter's levels, as angular frequencies. */
  readonly detunings: readonly (readonly number[])[]
}

/** The numbers of the lines, in groups that are parted by gaps wider than `gap` says for the two lines beside them. */
export function groupLines(lines: readonly number[], gap: (below: number, above: number) => number): number[][] {
  const groups: number[][] = []
  let below: number | undefined
  for (const above of [...lines.keys()].sort((a, b) => lines[a] - lines[b])) {
    if (below === undefined || lines[above] - lines[below] > gap(below, above)) groups.push([])
    groups[groups.length - 1].push(above)
    below = above
  }
  return groups.map((group) => group.sort((a, b) => a - b))
}

/**
 * Each group turns at the frequency that it wishes, unless it closes a loop of transitions. Those that insist go first.
 * Undefined if two loops disagree.
 */
export function frameOf(
  { levels, lines }: Emitters,
  groups: readonly { readonly members: readonly number[]; readonly wish: number; readonly insists: boolean }[],
): Frame | undefined {
  const detunings = levels.map((energies) => energies.map(() => 0))
  // Levels that transitions have joined so far share a label.
  const labels = levels.map((energies) => [...energies.keys()])
  const implied = (t: number): number => {
    const { emitter, lower, upper, angularFrequency } = lines[t]
    return angularFrequency - (detunings[emitter][upper] - detunings[emitter][lower])
  }
  const isJoined = (t: number): boolean =>
    labels[lines[t].emitter][lines[t].lower] === labels[lines[t].emitter][lines[t].upper]
  const frequencies = groups.map(({ wish }) => wish)
  for (const group of [...groups.keys()].sort((a, b) => Number(groups[b].insists) - Number(groups[a].insists))) {
    const { members, wish } = groups[group]
    const closing = members.find(isJoined)
    const frequency = closing === undefined || Math.abs(implied(closing) / wish - 1) < 1e-14 ? wish : implied(closing)
    frequencies[group] = frequency
    for (const t of members) {
      const { emitter, lower, upper } = lines[t]
      const [shift, moved] = [implied(t) - frequency, labels[emitter][upper]]
      if (isJoined(t)) {
        if (Math.abs(shift) > 1e-13 * frequency) return undefined
        continue
      }
      for (const [level, label] of labels[emitter].entries()) {
        if (label !== moved) continue
        detunings[emitter][level] += shift
        labels[emitter][level] = labels[emitter][lower]
      }
    }
  }
  return { frequencies, detunings }
}
