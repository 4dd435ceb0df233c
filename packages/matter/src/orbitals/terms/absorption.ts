import {
  type ComplexNumber,
  type ComplexPosition,
  type Lacks,
  type Position,
  refuse,
  type WaveAbsorber,
} from '@psilux/core'
import { forEachCell, type View } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { Range } from '../hamiltonians/bounds.ts'
import type { Stretch } from '../kinetic/kinetic.ts'
import type { Space } from '../space.ts'
import type { PotentialValue } from './sampled.ts'
import type { Term } from './term.ts'

const complexBy = ({ summary }: WaveAbsorber): Lacks => ({
  real: `${summary} makes it complex`,
  hermitian: `${summary} damps it`,
})

/** The absorbers of a wave function, as the pieces that its Hamiltonian and its steps need. */
export class Absorption {
  readonly all: WaveAbsorber[] = []

  constructor(private readonly space: Space) {}

  /** The complex coordinate, if any absorber has one. Their displacements add up. */
  stretch(only: (absorber: WaveAbsorber) => unknown = () => true): Stretch | undefined {
    const stretches = this.all.flatMap((absorber) => (absorber.stretch && only(absorber) ? [absorber] : []))
    if (stretches.length === 0) return undefined
    return (axis, x) =>
      stretches.reduce<ComplexNumber>(
        (z, absorber) => complex.plus(z, complex.minus(absorber.stretch?.(axis, x) ?? [x, 0], [x, 0])),
        [x, 0],
      )
  }

  /** The factor on ψ after each step, if there is a mask. */
  mask(step: number): View | undefined {
    const { space, all } = this
    if (!all.some(({ mask }) => mask)) return undefined
    return space.array().fill((index) => {
      const position = space.grid.position(index)
      return all.reduce((product, absorber) => product * (absorber.mask?.(position, step) ?? 1), 1)
    }, space.nodes)
  }

  /** What they add to the Hamiltonian, given the static potential. */
  terms(potential: (position: Position) => PotentialValue): Term[] {
    return this.all.flatMap((absorber) => {
      const terms: Term[] = []
      if (absorber.damping) terms.push(this.sample(absorber, (position) => [0, -(absorber.damping?.(position) ?? 0)]))
      if (absorber.stretch) {
        const lacks = {
          ...complexBy(absorber),
          splittable: `${absorber.summary} changes its kinetic part near the walls`,
        }
        terms.push({ spectrum: { lower: 0, upper: 0 }, lacks })
      }
      if (absorber.continuation) terms.push(this.continued(absorber, potential))
      return terms
    })
  }

  /** The change of the potential from the real to the complex coordinates. */
  private continued(absorber: WaveAbsorber, potential: (position: Position) => PotentialValue): Term {
    const { grid, components } = this.space
    if (components > 1)
      refuse(
        `${absorber.summary[0].toUpperCase()}${absorber.summary.slice(1)} cannot continue a matrix of potentials.`,
        'Use wavePml() or absorbingPotential() with coupled levels.',
        'unsupported',
      )
    const scalar = potential as (position: Position) => number
    return this.sample(absorber, (position) => {
      if (absorber.spares(position)) return [0, 0]
      const [x, y, z] = [position.x, position.y, position.z].map((coordinate, direction): ComplexNumber => {
        const axis = grid.axis(direction)
        return (axis && absorber.stretch?.(axis, coordinate)) ?? [coordinate, 0]
      })
      const place: ComplexPosition = { x, y, z }
      return complex.minus(absorber.continuation?.(place, position, scalar) as ComplexNumber, [scalar(position), 0])
    })
  }

  private sample(absorber: WaveAbsorber, value: (position: Position) => ComplexNumber): Term {
    const { space } = this
    const [real, imaginary] = [new Range(), new Range()]
    const damping = space.array()
    let potential: View | undefined
    forEachCell(space.nodes, (index) => {
      const position = space.grid.position(index)
      const [re, im] = value(position).map((part) => space.finite(part, `value of ${absorber.summary}`, position))
      real.include(re)
      imaginary.include(im)
      damping.put(index, -im)
      if (re === 0) return
      potential ??= space.array()
      potential.put(index, re)
    })
    return { potential, damping, spectrum: { ...real, imaginary }, lacks: complexBy(absorber) }
  }
}
