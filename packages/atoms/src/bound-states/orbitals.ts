/** The bound states of one electron: the eigenvectors of each partial wave's matrix within the radius. Atomic units. */

import { brief, refuse } from '@psilux/core'
import { diagonalise, type Eigensystem } from '@psilux/numerics'
import { span } from '../angular/channels.ts'
import { RadialTerms } from '../hamiltonian/radial-terms.ts'
import type { Model } from '../model.ts'
import type { AtomicLevel } from '../options.ts'
import { ElementBasis } from '../radial/element-basis.ts'

export interface Orbital {
  readonly l: number
  /** Where the level named one. */
  readonly m?: number
  readonly energy: number
  /** The coefficients on the inner nodes. */
  readonly state: readonly number[]
}

/** A state fits if it has no more than this probability beyond that share of the radius. */
const FIT = { probability: 1e-6, beyond: 0.8 }
/** Levels closer than this share of their energy count in the order of l. */
const DEGENERATE = 1e-4
/** The share by which a finer basis may move a level's energy. */
const CONVERGED = 1e-3

/** Whether an inner node is so far out that a bound state should hardly reach it. */
export const isOutlying = ({ positions, inner, radius }: ElementBasis, node: number): boolean =>
  Math.abs(positions[inner[0] + node][0]) > FIT.beyond * radius

/** Refuses a state that is not bound, or that the radius cuts off. */
export function requireFit(name: string, isBound: boolean, outlying: number): void {
  if (isBound && outlying <= FIT.probability) return
  const problem = isBound
    ? `The level ${name} does not fit: ${brief(outlying, 2)} of it lies in the outer fifth of the radius.`
    : `The level ${name} is not bound within the radius.`
  refuse(problem, 'Give the atom a larger "radius", or take a lower level.')
}

function solve(radial: RadialTerms, l: number): Eigensystem {
  const [from, to] = radial.basis.inner
  return diagonalise(
    radial
      .matrix(l, 0)
      .slice(from, to)
      .map((row) => row.slice(from, to)),
  )
}

export class Orbitals {
  private readonly waves = new Map<number, Eigensystem>()

  constructor(
    private readonly model: Model,
    private readonly radial: RadialTerms,
  ) {}

  find(level: AtomicLevel): Orbital {
    const { isLine, maxL } = this.model
    const name = typeof level === 'number' ? String(level) : `n = ${level.n}, l = ${level.l}`
    if (typeof level !== 'number' && isLine) refuse('A line has no n and l.', 'Count its levels from 0.')
    if (typeof level !== 'number' && level.l > maxL) refuse(`The level ${name} is beyond "maxL".`, 'Raise "maxL".')
    const { l, index } = typeof level === 'number' ? this.ranked(level) : { l: level.l, index: level.n - level.l - 1 }
    const { values, vectors } = this.wave(l)
    const state = values[index] < 0 ? vectors[index] : []
    requireFit(name, state.length > 0, this.outlying(state))
    return { l, m: typeof level === 'number' ? undefined : level.m, energy: values[index], state }
  }

  /** All states of a partial wave below the continuum, whether they fit or not. */
  bound(l: number): Float64Array[] {
    const [from, to] = this.radial.basis.inner
    // The kinetic energy is positive, so a barrier that covers the whole well leaves none.
    if (span(from, to - 1).every((node) => this.radial.diagonal(l, node)[0] >= 0)) return []
    const { values, vectors } = this.wave(l)
    return values.flatMap((energy, index) => (energy < 0 ? [Float64Array.from(vectors[index])] : []))
  }

  /** Those of them that fit. */
  fitting(l: number): Float64Array[] {
    return this.bound(l).filter((state) => this.outlying([...state]) <= FIT.probability)
  }

  /** Warns if two more nodes in each element move the lowest level. */
  checkBasis(warn: (message: string) => void): void {
    const { mesh, isLine, potential } = this.model
    const finer = new ElementBasis({ ...mesh, nodes: mesh.nodes.map((count) => count + 2) }, isLine)
    const change = Math.abs(this.wave(0).values[0] / solve(new RadialTerms(finer, potential), 0).values[0] - 1)
    if (change <= CONVERGED) return
    warn(
      `The elements do not resolve the potential: a finer basis moves the lowest level by ${brief(100 * change, 2)}%. Give "elements" a smaller size or more nodes, with an edge at each kink or step.`,
    )
  }

  private outlying(state: readonly number[]): number {
    return state.reduce((sum, value, n) => sum + (isOutlying(this.radial.basis, n) ? value ** 2 : 0), 0)
  }

  private wave(l: number): Eigensystem {
    const wave = this.waves.get(l) ?? solve(this.radial, l)
    this.waves.set(l, wave)
    return wave
  }

  private ranked(level: number): { l: number; index: number } {
    const all = span(0, Math.min(level, this.model.maxL))
      .flatMap((l) => this.wave(l).values.map((energy, index) => ({ l, index, energy })))
      .sort((a, b) => (a.l !== b.l && Math.abs(a.energy / b.energy - 1) < DEGENERATE ? a.l - b.l : a.energy - b.energy))
    return all[level] ?? { l: 0, index: level }
  }
}
