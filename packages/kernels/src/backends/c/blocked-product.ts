/**
 * A matrix product whose results are worked out a block at a time, in registers (Goto and van de Geijn 2008). Each number
 * that is loaded then serves several multiplications. A result takes in its terms in the same order wherever it lies in a
 * block, so the blocks do not show in its bits.
 */
import type { Loop, Place, Store } from '../../loop.ts'
import type { Frame } from './frame.ts'
import { operateOnVectors, stretchesUpTo } from './vector-loop.ts'

/** Rows that are summed over are taken in pieces of this many cells, so that all the rows of a piece stay in cache. */
const PIECE = 1024
/** A product with no more terms than this is bound by memory. */
const FEW_TERMS = 32

/** A place in a block: the offsets along its outer axes, and the number of its vector along the row. */
interface Member {
  readonly offsets: ReadonlyMap<number, number>
  readonly vector: number
}

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index)

/** The terms that a store adds, each with its sign. */
function termsOf({ values }: Loop, store: Store): [sign: string, value: number][] {
  const split = (v: number, isNegative: boolean): [string, number][] => {
    const value = values[v]
    if (value.kind === 'operation' && value.operator === 'negate') return split(value.operands[0], !isNegative)
    if (value.kind !== 'operation' || (value.operator !== 'add' && value.operator !== 'subtract'))
      return [[isNegative ? '-' : '', v]]
    const [a, b] = value.operands
    return [...split(a, isNegative), ...split(b, isNegative !== (value.operator === 'subtract'))]
  }
  // Unless a row is summed, the stored value begins with what the place holds.
  return split(store.value, false).slice(store.reduce ? 0 : 1)
}

class BlockWriter {
  private readonly loop: Loop
  private readonly sumsRows: boolean
  private readonly summed: number[]
  /** The length of a block along each outer axis that it spans. */
  private readonly lengths: Map<number, number>
  private readonly vectors: number

  /** A block holds up to `results` vectors. */
  constructor(
    private readonly frame: Frame,
    results: number,
  ) {
    this.loop = frame.loop
    const { outer, pointers, stores } = this.loop
    this.sumsRows = stores[0].reduce
    const axes = range(outer.length).filter((axis) => outer[axis] > 1)
    this.summed = axes.filter((axis) => pointers[stores[0].pointer].outer[axis] === 0)
    const sharing = axes.filter(
      (axis) =>
        !this.summed.includes(axis) && pointers.some((pointer) => pointer.inner === 1 && pointer.outer[axis] === 0),
    )
    const room = Math.max(1, Math.floor(results / stores.length))
    const across = room >= 16 ? 4 : room >= 4 ? 2 : 1
    const spanned = sharing.slice(0, this.sumsRows ? 2 : 1)
    this.lengths = new Map(
      spanned.map((axis, k) => [axis, Math.min(outer[axis], k === 0 ? Math.floor(room / across) : across)]),
    )
    this.vectors = this.sumsRows ? 1 : across
  }

  write(): string[] {
    const { frame, loop, summed, lengths } = this
    const others = range(loop.outer.length).filter((axis) => !summed.includes(axis) && !lengths.has(axis))
    return [
      `const index_t cells = ${frame.size('inner', loop.inner)};`,
      `${others.map((axis) => frame.over(axis)).join(' ')} {`,
      ...(this.sumsRows ? this.overRows() : this.alongRows()),
      '}',
    ]
  }

  /**
   * Results that vary along the row. With many terms, a narrow panel of the factors stays in cache while all blocks use it.
   * With few, the results' way from memory takes the time, so each block goes along a piece of its rows.
   */
  private alongRows(): string[] {
    const { loop, summed, vectors } = this
    const wide: [string, string] = [`for (; j + ${vectors} * LANES <= inner; j += ${vectors} * LANES) {`, '']
    const stretches = [[wide, vectors] as const, ...stretchesUpTo('inner').map((stretch) => [stretch, 1] as const)]
    const terms = summed.reduce((count, axis) => count * loop.outer[axis], 1)
    if (terms > FEW_TERMS || loop.inner < PIECE) {
      const panels = stretches.flatMap(([[head, part], width]) => [
        head,
        ...this.overBlocks(),
        ...this.block(part, width),
        '}}',
      ])
      return ['const index_t inner = cells; index_t j = 0;', ...panels]
    }
    return [
      ...this.overPieces(),
      ...this.overBlocks(),
      'index_t j = first;',
      ...stretches.flatMap(([[head, part], width]) => [head, ...this.block(part, width), '}']),
      '}}',
    ]
  }

  /** A block of such results is loaded, takes in all its terms, and is stored. */
  private block(part: string, vectors: number): string[] {
    const members = this.members(vectors)
    return [
      ...this.eachResult(members, (name, store, member) => `V ${name} = LOAD${part}(${this.address(store, member)});`),
      `${this.overSummed()} {`,
      ...this.accumulate(members, part),
      '}',
      ...this.eachResult(
        members,
        (name, store, member) => `${this.ifInside(member)} STORE${part}(${this.address(store, member)}, ${name});`,
      ),
    ]
  }

  private overPieces(): string[] {
    return [
      `for (index_t first = 0; first < cells; first += ${PIECE}) {`,
      `const index_t inner = first + ${PIECE} < cells ? first + ${PIECE} : cells;`,
    ]
  }

  /** Results that are sums over rows: each lane has its own sum until the block is done. */
  private overRows(): string[] {
    const members = this.members(1)
    return [
      ...this.overPieces(),
      ...this.overBlocks(),
      ...this.eachResult(members, (name) => `V ${name} = SPLAT(0);`),
      `${this.overSummed()} { index_t j = first;`,
      ...stretchesUpTo('inner').flatMap(([head, part]) => [head, ...this.accumulate(members, part), '}']),
      '}',
      ...this.eachResult(
        members,
        (name, store, member) => `${this.ifInside(member)} *(${this.address(store, member)}) += TOTAL(${name});`,
      ),
      '}}',
    ]
  }

  private overSummed(): string {
    return this.summed.map((axis) => this.frame.over(axis)).join(' ')
  }

  /** A block that overhangs the box repeats its last index there, and those results are dropped. */
  private overBlocks(): string[] {
    const lengths = [...this.lengths]
    return [
      `${lengths.map(([axis, length]) => this.frame.over(axis, length)).join(' ')} {`,
      ...lengths.flatMap(([axis, length]) => {
        const [, to] = this.frame.range(axis)
        return range(length).map(
          (k) => `const index_t i${axis}_${k} = i${axis} + ${k} < ${to} ? i${axis} + ${k} : i${axis};`,
        )
      }),
    ]
  }

  private ifInside({ offsets }: Member): string {
    const tests = [...offsets].map(([axis, offset]) => `i${axis} + ${offset} < ${this.frame.range(axis)[1]}`)
    return `if (${[1, ...tests].join(' && ')})`
  }

  private members(vectors: number): Member[] {
    return [...this.lengths].reduce(
      (members: Member[], [axis, length]) =>
        members.flatMap(({ offsets, vector }) =>
          range(length).map((offset) => ({ offsets: new Map([...offsets, [axis, offset]]), vector })),
        ),
      range(vectors).map((vector) => ({ offsets: new Map(), vector })),
    )
  }

  private eachResult(
    members: readonly Member[],
    write: (name: string, store: Store, member: Member) => string,
  ): string[] {
    return members.flatMap((member, m) => this.loop.stores.map((store, s) => write(`s${s}_${m}`, store, member)))
  }

  private address(place: Place, { offsets, vector }: Member): string {
    const row = this.frame.offset(place.pointer, (axis) =>
      offsets.has(axis) ? `i${axis}_${offsets.get(axis)}` : `i${axis}`,
    )
    const along = this.loop.pointers[place.pointer].inner === 0 ? '' : ` + j + ${vector} * LANES`
    return `b${place.pointer} + (${row}) + (${this.frame.distances(place).join(' + ')})${along}`
  }

  /** Adds one cell's terms to each result of a block. Factors that members share are written, and so computed, once. */
  private accumulate(members: readonly Member[], part: string): string[] {
    const { values } = this.loop
    const lines: string[] = []
    const names = new Map<string, string>()
    const vectorOf = (v: number, member: Member): string => {
      const value = values[v]
      let text = `SPLAT(v${v})`
      if (value.kind === 'load')
        text = value.varying
          ? `LOAD${part}(${this.address(value, member)})`
          : `SPLAT(*(${this.address(value, member)}))`
      if (value.kind === 'operation') {
        const operands = value.operands.map((operand) => vectorOf(operand, member))
        text = operateOnVectors(this.frame, value.operator, operands)
      }
      if (!names.has(text)) {
        lines.push(`V w${names.size} = ${text}; IN_REGISTER(w${names.size});`)
        names.set(text, `w${names.size}`)
      }
      return names.get(text) as string
    }
    this.eachResult(members, (name, store, member) => {
      const sum = termsOf(this.loop, store).reduce((before, [sign, v]) => {
        const term = values[v]
        if (term.kind !== 'operation' || term.operator !== 'multiply')
          return `(${before} + ${sign}${vectorOf(v, member)})`
        const [a, b] = term.operands.map((operand) => vectorOf(operand, member))
        return `FUSED(${sign}${a}, ${b}, ${before})`
      }, name)
      lines.push(`${name} = ${part && this.sumsRows ? `ONLY_PART(${sum}, ${name})` : sum};`)
      return name
    })
    return lines
  }
}

/** A loop that is a product, and contiguous. Its results take half of the registers: AVX-512 has 32, and others 16. */
export const blockedProduct = (frame: Frame): string[] => [
  '#if BYTES == 64',
  ...new BlockWriter(frame, 16).write(),
  '#else',
  ...new BlockWriter(frame, 8).write(),
  '#endif',
]
