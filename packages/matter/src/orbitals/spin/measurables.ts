import {
  type AxisName,
  type DefineMeasurable,
  type GridData,
  gridData,
  type Measurable,
  NODES,
  orbitalsOf,
  PsiluxError,
} from '@psilux/core'
import { kernel, total } from '@psilux/kernels'
import { profile } from '../observables/grid-sum.ts'
import { directionOf } from '../observables/measurables.ts'
import type { WaveSystem } from '../wave-system.ts'
import { magneton, type Spin } from './spin.ts'
import { spinDensity, spinorBox, totalSpin } from './spinors.ts'

/** What can be measured of Pauli spinors. */
export interface SpinMeasurables {
  /** ⟨σ⟩ along an axis: the number of spins up less that of those down. */
  spin(along: AxisName): Measurable<number>
  /** ψ†σψ along an axis. */
  spinDensity(along: AxisName): Measurable<GridData>
  /** One component of the electric current ∇×(μψ†σψ), at the inner nodes, by central differences. */
  magnetisationCurrent(along: AxisName): Measurable<GridData>
}

function spinOf({ model: { spin } }: WaveSystem): Spin {
  if (spin) return spin
  throw new PsiluxError({
    code: 'invalid-option',
    problem: 'The wave function has no spin.',
    remedy: 'Give it spin: {}.',
  })
}

function densityAlong(system: WaveSystem, direction: number): () => GridData {
  const { space, psi } = system
  return profile(space, spinDensity(psi)[direction].times(space.occupation), spinorBox(space, orbitalsOf(psi)), {})
}

function curlAlong(system: WaveSystem, direction: number): () => GridData {
  const { space, model } = system
  const { grid } = space
  const { engine } = space.context
  const inner = grid.inner()
  const result = engine.array(inner)
  const parts = [1, 2].flatMap((turn) => {
    const axis = grid.axis((direction + turn) % 3)
    if (!axis) return []
    const values = engine.array(grid.points())
    const width = space.line(axis, (node) => axis.coordinate(node + 1) - axis.coordinate(node - 1))
    const slope = values.shift(axis.direction, 1).minus(values.shift(axis.direction, -1)).over(width)
    return {
      values,
      measure: densityAlong(system, (direction + 3 - turn) % 3),
      term: turn === 1 ? slope : slope.negate(),
    }
  })
  const moment = magneton(spinOf(system).settings.g, model.motion)
  const program = engine.program([kernel(inner, [result.set(total(parts.map(({ term }) => term)).times(moment))])])
  return () => {
    for (const { values, measure } of parts) values.write(measure().values)
    program.run()
    return gridData(grid, result, inner, NODES)
  }
}

export function spinMeasurables(define: DefineMeasurable<WaveSystem>): SpinMeasurables {
  const directed =
    <Value>(
      name: string,
      unit: (axes: number) => string,
      bind: (system: WaveSystem, direction: number) => () => Value,
    ) =>
    (along: AxisName): Measurable<Value> =>
      define({
        name: `${name} along ${along}`,
        dimension: ({ grid }) => unit(grid.axes.length),
        bind(system, { units }) {
          spinOf(system)
          const measure = bind(system, directionOf(along, units))
          return () => {
            system.state()
            return measure()
          }
        },
      })
  return {
    spin: directed(
      'spin',
      () => 'dimensionless',
      ({ space, psi }, direction) => {
        const measure = totalSpin(space, psi)
        return () => measure()[direction]
      },
    ),
    spinDensity: directed('spin density', (axes) => `m^-${axes}`, densityAlong),
    magnetisationCurrent: directed('magnetisation current', (axes) => `A m^${1 - axes}`, curlAlong),
  }
}
