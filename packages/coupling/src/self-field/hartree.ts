import { DIRECTIONS, type FieldSystem, type PluginContext, type Position, refuse } from '@psilux/core'
import type { View } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import { routine } from '../routine.ts'
import { Electrostatics } from './electrostatics.ts'
import { depositCharge } from './gauss-law.ts'

/** With ions, a closed box may miss being neutral by this share of the matter's charge. */
const MOST_NET_CHARGE = 0.01

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b)

/**
 * Starts a field as the electrostatic one of some matter and of ions. Returns the fixed charge density, which includes
 * the uniform background that keeps a closed box neutral.
 */
export function startHartreeField(
  field: FieldSystem,
  junctions: readonly Junction[],
  ions: ((position: Position) => number) | undefined,
  { engine, units }: PluginContext,
): View {
  const { grid } = field
  const medium = field.plainMedium(grid.points())
  if (!medium || !field.setElectric) {
    refuse(
      medium
        ? 'This solver cannot start from an electrostatic field.'
        : 'A Hartree field is found only where one plain medium fills the grid.',
      "Use selfField: 'frozen-background', with the static Coulomb energy in the matter's potential.",
      'unsupported',
    )
  }
  const [density, fixed] = [0, 1].map(() => engine.array(grid.points()))
  routine(engine, depositCharge(junctions, density, engine))()
  if (ions) fixed.fill((index) => ions(grid.position(index)))
  if (!fixed.data.every(Number.isFinite))
    refuse('The ions have a density that is not a finite number.', 'Return one at every point.')
  const solver = new Electrostatics(field)
  const [matter, shares] = [density.read(), solver.shares]
  const net = sum(matter) + sum(fixed.read().map((value, n) => value * shares[n]))
  if (solver.isClosed && ions && Math.abs(net) > MOST_NET_CHARGE * sum(matter.map(Math.abs))) {
    refuse(
      `No wall is grounded, so the box must be neutral, but the ions leave ${(100 * Math.abs(net / sum(matter))).toPrecision(3)}% of the matter's charge.`,
      'Scale them, or leave "ions" out for a uniform background.',
    )
  }
  const uniform = solver.isClosed ? -net / sum(shares) : 0
  const all = fixed.write(fixed.read().map((value) => value + uniform)).read()
  const permittivity = units.epsilon0 * medium.epsilon
  const electric = solver.solve(matter.map((value, n) => (value + all[n] * shares[n]) / permittivity))
  const components = DIRECTIONS.map((direction) => {
    const [component, values] = [engine.array(grid.points(field.electricStagger(direction))), electric.get(direction)]
    return values ? component.write(values) : component
  })
  engine.program(field.setElectric(components)).run()
  return fixed
}
