/**
 * An order in which to eliminate the unknowns of a sparse matrix: George's nested dissection. A level of a breadth-first search
 * cuts the graph in two, and is eliminated after both halves. On a plane grid of n points that costs n^(3/2).
 */

/** A real square matrix as a list of entries. Those in one place add up. */
export interface SparseEntries {
  readonly size: number
  readonly rows: ArrayLike<number>
  readonly columns: ArrayLike<number>
  readonly values: ArrayLike<number>
}

/** Unknowns that are eliminated together, in one dense matrix. */
export interface Front {
  readonly own: readonly number[]
  /** The later unknowns that they are joined to by then. */
  readonly boundary: readonly number[]
  /** The places, in the list of fronts, of those whose remainders it takes up. */
  readonly children: readonly number[]
}

/** The fronts in their order, and what a factorisation by them takes. */
export interface Dissection {
  readonly fronts: readonly Front[]
  readonly multiplications: number
  /** The numbers in its factors. */
  readonly entries: number
}

/** A smaller part is not cut further. */
const LEAF = 24

function neighboursIn({ size, rows, columns }: SparseEntries): Int32Array[] {
  const starts = new Int32Array(size + 1)
  for (let n = 0; n < rows.length; n++) {
    starts[rows[n] + 1]++
    starts[columns[n] + 1]++
  }
  for (let node = 0; node < size; node++) starts[node + 1] += starts[node]
  const [all, ends, lastSeenBy] = [new Int32Array(starts[size]), starts.slice(), new Int32Array(size).fill(-1)]
  for (let n = 0; n < rows.length; n++) {
    all[ends[rows[n]]++] = columns[n]
    all[ends[columns[n]]++] = rows[n]
  }
  return Array.from({ length: size }, (_, node) => {
    let end = starts[node]
    for (let n = end; n < ends[node]; n++) {
      if (lastSeenBy[all[n]] === node) continue
      lastSeenBy[all[n]] = node
      all[end++] = all[n]
    }
    return all.subarray(starts[node], end)
  })
}

/** The order of elimination, or undefined as soon as it is known to take more than `most` multiplications. */
export function dissect(matrix: SparseEntries, most: number): Dissection | undefined {
  const neighbours = neighboursIn(matrix)
  const [isInCut, isEliminated] = [new Uint8Array(matrix.size), new Uint8Array(matrix.size)]
  /** The number of the last search that came by each unknown, and at which distance from its start. */
  const [visits, distances] = [new Int32Array(matrix.size), new Int32Array(matrix.size)]
  const fronts: Front[] = []
  let [search, multiplications, entries] = [0, 0, 0]

  const levelsFrom = (start: number): number[][] => {
    const levels: number[][] = []
    visits[start] = ++search
    for (let level = [start]; level.length > 0; ) {
      const next: number[] = []
      for (const node of level) {
        distances[node] = levels.length
        const near = neighbours[node]
        for (let n = 0; n < near.length; n++) {
          if (isInCut[near[n]] || visits[near[n]] === search) continue
          visits[near[n]] = search
          next.push(near[n])
        }
      }
      levels.push(level)
      level = next
    }
    return levels
  }

  /** The level that is smallest for how evenly it cuts, without the unknowns that touch nothing beyond it. */
  const cutOf = (levels: readonly number[][], count: number): number[] | undefined => {
    let [best, least, before] = [0, Infinity, 0]
    for (const [distance, { length }] of levels.entries()) {
      const cost = length / (before * (count - before - length))
      if (cost < least) [best, least] = [distance, cost]
      before += length
    }
    if (best === 0) return undefined
    return levels[best].filter((node) => neighbours[node].some((other) => !isInCut[other] && distances[other] > best))
  }

  const addFront = (own: number[], children: number[]): number => {
    for (const node of own) isEliminated[node] = 1
    const boundary = new Set<number>()
    for (const joined of [...own.map((node) => neighbours[node]), ...children.map((child) => fronts[child].boundary)])
      for (let n = 0; n < joined.length; n++) if (!isEliminated[joined[n]]) boundary.add(joined[n])
    const width = own.length + boundary.size
    multiplications += (width ** 3 - boundary.size ** 3) / 3
    entries += width ** 2 - boundary.size ** 2
    return fronts.push({ own, boundary: [...boundary], children }) - 1
  }

  /** Orders each connected part of some unknowns, and gives the last front of each. */
  const order = (nodes: Iterable<number>): number[] => {
    const roots: number[] = []
    for (const node of nodes) {
      if (isInCut[node] || multiplications > most) continue
      const first = levelsFrom(node)
      const part = first.flat()
      const own = (part.length > LEAF && cutOf(levelsFrom(part[part.length - 1]), part.length)) || part
      if (own.length ** 3 / 3 > most) multiplications = Infinity
      for (const member of own) isInCut[member] = 1
      roots.push(addFront(own, order(part)))
    }
    return roots
  }

  order(neighbours.keys())
  return multiplications > most ? undefined : { fronts, multiplications, entries }
}
