/**
 * The overlaps ∫₀ᴿ f̄ₗ uₗ dr of one electron with Coulomb's waves. At a point nucleus those are its exact free states, so
 * with the amplitudes beyond R these make the whole projection: it holds the electrons that are still on their way, and
 * no bound state, however far that reaches. Atomic units.
 */
import type { ComplexNumber } from '@psilux/core'
import { addTo, type ComplexArray, complex, dot } from '@psilux/numerics'
import { span } from '../angular/channels.ts'
import type { Electrons } from '../electrons.ts'
import type { Space } from '../hamiltonian/space.ts'
import { waveFactor } from '../hamiltonian/surface-flux.ts'
import { coulombWaves } from '../radial/coulomb-waves.ts'

/** An overlap is the factor times the sum of the weights times the coefficients on the inner nodes, and u(R) last. */
interface Projector {
  readonly factor: ComplexNumber
  readonly weights: Float64Array
}

export class InnerOverlaps {
  /** By momentum and l. */
  private readonly projectors: readonly (readonly Projector[])[]

  constructor(private readonly system: Electrons) {
    const { model, orbitals } = system
    const { basis, momenta, momentumStep } = system.space
    const [surface] = basis.surfaces
    const nodes = span(0, surface.node)
    const quadrature = nodes.map((node) =>
      node < surface.node
        ? Math.sqrt(basis.weights[node][0])
        : basis.shares[node] * complex.modulus(basis.weights[node]),
    )
    const deep = span(0, model.maxL).map((l) => orbitals.fitting(l))
    this.projectors = momenta.map((k) => {
      const waves = nodes.map((node) => coulombWaves(-model.tailCharge / k, k * basis.positions[node][0], model.maxL))
      return deep.map((states, l) => {
        const weights = Float64Array.from(nodes, (node) => quadrature[node] * waves[node][l].value)
        // The quadrature's error would let a little of a full level through, which can outweigh a weak yield.
        const inner = weights.subarray(0, surface.node)
        for (const state of states) addTo(inner, -dot(state, inner), state)
        return { factor: waveFactor(l, waves[0][l].phase, momentumStep), weights }
      })
    })
  }

  /** Adds them to amplitudes by atom of a space, by channel and by momentum. */
  addTo(amplitudes: ComplexArray, space: Space): void {
    const psi = this.system.state()
    const [{ node, value }] = space.basis.surfaces
    let index = 0
    for (const atom of space.each()) {
      for (const [n, { l1 }] of space.channels.entries()) {
        const box = atom.part({ channels: [n, n + 1], first: [0, node + 1] })
        const [re, im] = [psi.re.read(box), psi.im.read(box)]
        ;[re[node], im[node]] = complex.times([re[node], im[node]], value)
        for (const ofMomentum of this.projectors) {
          const { factor, weights } = ofMomentum[l1]
          const overlap = complex.times(factor, [dot(weights, re), dot(weights, im)])
          amplitudes.re[index] += overlap[0]
          amplitudes.im[index++] += overlap[1]
        }
      }
    }
  }
}
