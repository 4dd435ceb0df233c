import { expect, it } from 'vitest'

/** What a value is held against. Give a reference with one tolerance, or a bound. */
export type Criterion =
  | { readonly reference: number; readonly relative: number }
  | { readonly reference: number; readonly absolute: number }
  | { readonly below: number }
  | { readonly above: number }

/** Where a reference comes from: a paper, a closed formula, or an independent computation. */
export type Origin = 'published' | 'exact' | 'computed'

/** One line of the validation table. */
export interface Row {
  readonly quantity: string
  readonly origin: Origin
  readonly value: number
  readonly criterion: Criterion
}

/** A case as the table shows it. */
export interface Case {
  /** The paper, by author and year, or the exact result's name. */
  readonly source: string
  readonly name: string
  /** A fault of the paper that changes this result. */
  readonly erratum?: string
}

/** Asserts that a value meets a criterion, and enters it in the table. */
export type Check = (quantity: string, value: number, origin: Origin, criterion: Criterion) => void

declare module 'vitest' {
  interface TaskMeta {
    validation?: Case & { readonly rows: Row[] }
  }
}

/** A test whose checks also make up `docs/validation.md`. */
export function validate(about: Case, run: (check: Check) => Promise<void> | void): void {
  it(`${about.source}: ${about.name}`, async ({ task }) => {
    const rows: Row[] = []
    task.meta.validation = { ...about, rows }
    await run((quantity, value, origin, criterion) => {
      rows.push({ quantity, origin, value, criterion })
      const label = `${quantity} = ${value}`
      if ('below' in criterion) expect.soft(value, label).toBeLessThan(criterion.below)
      else if ('above' in criterion) expect.soft(value, label).toBeGreaterThan(criterion.above)
      else {
        const allowed =
          'absolute' in criterion ? criterion.absolute : criterion.relative * Math.abs(criterion.reference)
        expect.soft(Math.abs(value - criterion.reference), label).toBeLessThanOrEqual(allowed)
      }
    })
    expect(rows).not.toHaveLength(0)
  })
}
