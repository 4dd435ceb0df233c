/**
 * The time-dependent surface flux (Tao and Scrinzi 2012; Zielinski, Majety and Scrinzi 2016) as an equation of motion.
 * Beyond R the electron is free, so the overlaps bₗ(k) = ∫ f̄ₗ(kr) uₗ dr there with free waves obey
 *
 *     i ∂bₗ/∂t = k²bₗ/2 + (f̄ₗuₗ′ − f̄ₗ′uₗ)/2 + Σ ⟨l|A·n|l′⟩ (k bₗ′ + i f̄ₗuₗ′),
 *
 * with f and u taken at R. These rows join the Hamiltonian and never act back on the nodes, so the propagator integrates
 * the flux to its own order. With two electrons, the ion that each momentum leaves behind, and the flux out of that,
 * follow from the same rows acting on either coordinate.
 *
 * Where the potential keeps its Coulomb tail, the f are Coulomb's waves. That is exact without a field, and leaves out
 * only what the tail adds to the momentum in the term with A.
 */
import type { ComplexNumber } from '@psilux/core'
import { Complex, type ComplexView, kernel } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { quarterTurns } from '../angular/channels.ts'
import { coulombWaves } from '../radial/coulomb-waves.ts'
import type { Surface } from '../radial/element-basis.ts'
import { CHANNEL, FIRST, rangeOf, type Space, type Term } from './space.ts'

/** f̄ on a surface, and its outward derivative, by l and by the point of the coordinate. */
type FreeWave = (l: number, point: number) => readonly [value: ComplexNumber, slope: ComplexNumber]

/** What turns a Coulomb wave with its phase into f̄, whose overlap squared is the probability of a step in momentum. */
export const waveFactor = (l: number, phase: number, momentumStep: number): ComplexNumber =>
  complex.scaled(
    complex.times(quarterTurns(l), [Math.cos(phase), Math.sin(phase)]),
    Math.sqrt((2 * momentumStep) / Math.PI),
  )

function freeWave({ basis, momenta, momentumStep, free, model }: Space, { side }: Surface): FreeWave {
  const { radius } = basis
  if (basis.isLine) {
    return (_, point) => {
      const k = side * momenta[point - free[0]]
      const value = complex.scaled(
        [Math.cos(k * radius), -Math.sin(k * radius)],
        Math.sqrt(momentumStep / (2 * Math.PI)),
      )
      return [value, complex.times(value, [0, -k])]
    }
  }
  const waves = momenta.map((k) => coulombWaves(-model.tailCharge / k, k * radius, model.maxL))
  return (l, point) => {
    const { value, slope, phase } = waves[point - free[0]][l]
    const factor = waveFactor(l, phase, momentumStep)
    return [complex.scaled(factor, value), complex.scaled(factor, momenta[point - free[0]] * slope)]
  }
}

export const sumOf = (terms: readonly Complex[]): Complex => terms.reduce((sum, term) => sum.plus(term), new Complex(0))

/** Builds the kernels that write these rows of the first electron's share. Without a potential there is no field. */
export function surfaceFlux(space: Space, potential?: (q: number) => Complex): Term {
  const { basis, channels, momenta, free } = space
  if (momenta.length === 0) return () => []
  const all = [0, channels.length] as const
  const energies = space.table(all, free, (_, point) => [momenta[point - free[0]] ** 2 / 2, 0])
  const surfaces = basis.surfaces.map((surface) => {
    const wave = freeWave(space, surface)
    return {
      ...surface,
      wave,
      onValue: space.table(all, free, (a, point) =>
        complex.scaled(complex.times(wave(channels[a].l1, point)[1], surface.value), -0.5),
      ),
      onSlope: space.table(all, free, (a, point) => complex.scaled(wave(channels[a].l1, point)[0], 0.5)),
    }
  })
  const couplings = (potential ? space.runs : []).map((run) => {
    const angular = (channel: number): number => run.values[channel - run.first]
    return {
      run,
      factor: potential?.(run.q) as Complex,
      onWave: space.table(rangeOf(run), free, (a, point) => [angular(a) * momenta[point - free[0]], 0]),
      onValues: surfaces.map(({ wave, value, side }) =>
        space.table(rangeOf(run), free, (a, point) =>
          complex.times(complex.times(wave(channels[a].l1, point)[0], value), [0, side * angular(a)]),
        ),
      ),
    }
  })
  const at = (state: ComplexView, point: number): ComplexView => state.map((part) => part.pin(FIRST, point))
  // The slope on each surface waits in a row of the spare array.
  return (psi, on) => [
    ...surfaces.map(({ slope }, s) =>
      kernel(
        on.part({ first: [free[0] + s, free[0] + s + 1] }),
        on.spare.set(sumOf([...slope].map(([node, factor]) => at(psi, node).times(new Complex(...factor))))),
      ),
    ),
    kernel(
      on.part({ first: free }),
      on.share.set(
        sumOf([
          psi.times(energies),
          ...surfaces.map(({ node, onValue, onSlope }, s) =>
            at(psi, node)
              .times(onValue)
              .plus(at(on.spare, free[0] + s).times(onSlope)),
          ),
        ]),
      ),
    ),
    ...couplings.map(({ run, factor, onWave, onValues }) => {
      const from = psi.shift(CHANNEL, run.offset)
      const terms = [from.times(onWave), ...surfaces.map(({ node }, s) => at(from, node).times(onValues[s]))]
      return kernel(on.part({ channels: rangeOf(run), first: free }), on.share.add(sumOf(terms).times(factor)))
    }),
  ]
}
