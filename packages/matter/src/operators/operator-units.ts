/** The unit that an operator takes from a factor such as '5 GHz'. Frequencies stand for energies, as E = hf = ħω. */
import { type Dimension, PsiluxError, refuse, Units } from '@psilux/core'

const QUANTITY = /^(?:2\s*(?:π|pi)\s*[×*·]\s*(?=.*Hz$))?([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/is
const ANGULAR = new Units('GHz-ns')

/** The number and the unit of a factor. As an energy, 2π × f is the same as f. */
export function splitQuantity(text: string): { value: number; unit?: string } {
  const [, digits, unit] = QUANTITY.exec(text.trim().replace(/^−/, '-')) ?? []
  if (!Number.isFinite(Number(digits)))
    refuse(`"${text}" is not a finite number with a unit.`, 'Write it like "5 GHz" or "0.3 e nm".')
  if (unit && !/^(a\.u\.|au)$/.test(unit)) ANGULAR.siFactor(unit)
  return { value: Number(digits), unit: unit || undefined }
}

function joulesIn(unit: string): number | undefined {
  try {
    return ANGULAR.value(`1 ${unit}`, 'energy') * ANGULAR.siFactor('energy')
  } catch (error) {
    if (error instanceof PsiluxError) return undefined
    throw error
  }
}

/** One of a unit, as a quantity that every system with a physical scale reads. */
export function oneOf(unit: string, dimension: Dimension): string {
  const joules = dimension === 'energy' ? joulesIn(unit) : undefined
  return joules === undefined ? `1 ${unit}` : `${joules} J`
}

/** How many of one unit make another, for two operators that are added. */
export function unitRatio(from: string | undefined, to: string | undefined): number {
  if (from === to) return 1
  if (from === undefined || to === undefined)
    refuse(
      `An operator in ${from ?? to} is added to one of bare numbers.`,
      `Give each term its unit, as in times('1 ${from ?? to}'), or none.`,
      'wrong-dimension',
    )
  const [a, b] = [joulesIn(from), joulesIn(to)]
  return a && b ? a / b : ANGULAR.value(`1 ${from}`, to) / ANGULAR.value(`1 ${to}`, to)
}

/** The unit of a product. */
export const unitProduct = (a?: string, b?: string): string | undefined => (a && b ? `(${a}) (${b})` : (a ?? b))
