/**
 * Exterior complex scaling (Simon 1979; Kamban et al. 2019). Beyond the layer's face at R the coordinate turns into the
 * complex plane, z = R + exp(iθ)(x − R), in every term of the Hamiltonian. Outgoing waves decay there, and the solution
 * inside is unchanged even by a long-range potential. The three-point stencil is first order at the kink.
 */
import {
  type ComplexNumber,
  type ComplexPosition,
  definePlugin,
  matterSystem,
  type Plugin,
  type Position,
  type Quantity,
  refuse,
} from '@psilux/core'
import { Layers, layerShape, type WaveLayerOptions } from './layers.ts'

/** The options of {@link complexScaling}. */
export interface ComplexScalingOptions extends WaveLayerOptions {
  /** θ, below π/4. Default: 0.35. */
  readonly angle?: Quantity
  /** The static potential at complex coordinates, as `[re, im]`. It may be left out where that is flat in the layers. */
  readonly potential?: (position: ComplexPosition) => ComplexNumber
}

/** Potentials that differ by less than this share of the largest inside count as equal. */
const FLAT = 1e-8

/** Absorbs a wave function by turning its coordinates complex. It suits Coulomb tails, and needs a stencil. */
export const complexScaling: (options: ComplexScalingOptions) => Plugin = definePlugin({
  name: 'complexScaling',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...layerShape(kit),
    angle: kit.quantity('angle', 'positive').default(0.35),
    potential: kit.callback<(position: ComplexPosition) => ComplexNumber>().optional(),
  }),
  setup(context, { on: matter, angle, potential: continued, ...placing }) {
    const layers = new Layers(matter, placing, context)
    const { units } = context
    if (angle >= Math.PI / 4)
      refuse(`An angle of ${angle} turns the kinetic energy negative.`, 'Keep it below π/4; 0.35 suits most.')
    const { lower, upper } = matter.bare.spectrum
    const differ = (a: number, b: number): boolean =>
      !(Math.abs(a - b) <= FLAT * Math.max(Math.abs(lower), 1e-4 * (upper - lower), Math.abs(a)))
    const onFace = (position: Position): Position => {
      const moved = { ...position }
      for (const axis of layers.axes) moved[axis.name] -= layers.depth(axis, position[axis.name])
      return moved
    }
    matter.addAbsorber({
      summary: 'complex scaling',
      spares: (position) => layers.spares(position),
      stretch(axis, coordinate) {
        const depth = layers.depth(axis, coordinate)
        return [coordinate + depth * (Math.cos(angle) - 1), depth * Math.sin(angle)]
      },
      continuation(position, real, potential) {
        const value = potential(real)
        if (continued) {
          const given = continued({ x: [real.x, 0], y: [real.y, 0], z: [real.z, 0] })?.[0]
          if (!differ(value, given)) return continued(position)
          refuse(
            `Complex scaling's potential is ${given} at real coordinates where the system's is ${value}.`,
            'Give the same function, continued.',
          )
        }
        if (!differ(value, potential(onFace(real)))) return [value, 0]
        return refuse(
          'The potential varies within the layers, so complex scaling needs it at complex coordinates.',
          'Give that as its "potential", or use wavePml().',
        )
      },
    })
    for (const axis of layers.axes) {
      const face = [axis.min + layers.width, axis.max - layers.width].find(
        (x, side) => layers.walls[axis.direction][side] && !Number.isInteger(axis.indexAt(x)),
      )
      if (face === undefined) continue
      const node = axis.coordinate(Math.round(axis.indexAt(face)))
      const width = units.format(Math.min(node - axis.min, axis.max - node), 'length')
      refuse(
        `The layer's face along ${axis.name} lies between nodes, where the kink would reflect.`,
        `Use a width of ${width}.`,
      )
    }
  },
})
