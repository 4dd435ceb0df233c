/** Sums of poles as a medium. */
import {
  AXIS_NAMES,
  type AxisName,
  type ComplexNumber,
  type Energy,
  type MediumResponse,
  mediumResponseContract,
  type Part,
  parseOptions,
  type Quantity,
  refuse,
  type Units,
} from '@psilux/core'
import { complex } from '@psilux/numerics'
import { isotropicMedium } from '../media/fit.ts'
import type { Medium } from '../media/medium.ts'
import type { Pole } from '../media/pole-sum.ts'
import { pole as isotropicPole } from '../media/responses.ts'
import type { PoleSum } from './passive-fit.ts'

/** A constant that differs by direction is a pole this many times above the band, which is stepped implicitly. */
const FAR_ABOVE = 300

/** Sums along two axes are the same if they differ by less than this. */
const ROUND_OFF = 1e-9

function isSame(a: PoleSum, b: PoleSum): boolean {
  const [first, second] = [a, b].map(({ constant, poles }) => [constant, ...poles.flatMap(Object.values)])
  return first.length === second.length && first.every((value, n) => Math.abs(value - second[n]) <= ROUND_OFF * value)
}

/** A pole that answers only the field along one axis. */
function along(
  axis: number,
  { weight, resonance, damping }: Pole,
  isFar: boolean,
  measuredIn: Units,
): Part<MediumResponse> {
  return {
    name: 'linearResponse',
    fills: mediumResponseContract,
    resolve(units) {
      if (units.system !== measuredIn.system && [units.system, measuredIn.system].includes('c=1'))
        refuse(
          `The response was found in the ${measuredIn.system} system, but the simulation has ${units.system}.`,
          `Give linearResponse() units: '${units.system}'.`,
        )
      const scale = units.system === 'c=1' ? 1 : units.siFactor('time') / measuredIn.siFactor('time')
      const pole = isotropicPole(weight * scale ** 2, resonance * scale, damping * scale)
      const state = Object.entries(pole.state ?? {}).map(([name, variable]) => [
        name,
        isFar ? { ...variable, staggered: false } : variable,
      ])
      return {
        name: `pole along ${AXIS_NAMES[axis]}`,
        state: Object.fromEntries(state),
        isPassive: pole.isPassive,
        equations: (point) =>
          pole.equations?.({ ...point, field: point.field.times(Number(point.direction === axis)) }) as never,
        susceptibility: (omega, direction) => (direction === axis ? pole.susceptibility(omega, direction) : [0, 0]),
      }
    },
  }
}

/** The medium of one sum, or of one for each axis, and its permittivity. `top` is the band's highest frequency. */
export function mediumOf(
  sums: readonly PoleSum[],
  host: number,
  top: number,
  units: Units,
): { medium: Omit<Medium, 'inside'>; permittivity(energy: Energy, along?: AxisName): ComplexNumber } {
  const permittivity = (energy: Energy, along: AxisName = 'z'): ComplexNumber => {
    const given = parseOptions(
      ({ quantity, axis }) => ({ energy: quantity('energy'), along: axis() }),
      { energy, along },
      units,
    )
    const { constant, poles } = sums[given.along] ?? sums[0]
    return poles
      .map(({ weight, resonance, damping }) =>
        isotropicPole(weight, resonance, damping).susceptibility(given.energy / units.hbar, given.along),
      )
      .reduce(complex.plus, [host + constant, 0])
  }
  if (sums.every((sum) => isSame(sum, sums[0]))) {
    const angular = (value: number): Quantity =>
      units.system === 'c=1' ? value : `${units.convert(value, 'rad/s')} rad/s`
    return {
      medium: isotropicMedium({ epsilon: host + sums[0].constant, poles: sums[0].poles }, angular),
      permittivity,
    }
  }
  const shared = Math.min(...sums.map(({ constant }) => constant))
  const resonance = FAR_ABOVE * top
  const response = sums.flatMap(({ constant, poles }, axis) => [
    ...poles.map((pole) => along(axis, pole, false, units)),
    ...(constant > shared
      ? [along(axis, { weight: (constant - shared) * resonance ** 2, resonance, damping: 0 }, true, units)]
      : []),
  ])
  return { medium: { epsilon: host + shared, response }, permittivity }
}
