/**
 * The energies that a default step must follow, where the core no longer sets it. Each has a weight, by which it counts
 * the more, the more of the results it carries. The weights come from runs that were converged in the step. Atomic units.
 */
import type { UniformDrive } from '@psilux/core'
import { type BoundElectron, strengthOf } from './basis-size.ts'
import type { Electrons } from './electrons.ts'
import { startsInLengthGauge } from './gauge.ts'
import type { Pace } from './hamiltonian/stiff-part.ts'

const WEIGHTS = {
  /** The bound states that light mixes in, and those that the atom starts in. */
  binding: 11,
  /** The light's highest frequency, of which any default step takes a fortieth of the period. */
  photon: 40 / (2 * Math.PI),
  /** The electrons that return to the core. */
  cutoff: 2,
  /** The fastest electrons that are counted, at the peak of A. */
  fastest: 2 / 3,
  /** A·p in the innermost shell, whose errors the dipole's acceleration weighs most. */
  core: 0.45,
  /** A further factor on the first two for a field that is held over each step, which is second order. */
  held: 3,
}

/** The most energy that a returning electron has, in units of the ponderomotive energy A²/4. */
const RETURN = 3.17
/** An excited electron may be driven down, so it is stepped like one that is bound by this much. */
const VALENCE = 0.5
/** The repulsion is explicit too, and limits a step like this share of the ion's binding energy in A²/2. */
const REPULSION = 1 / 32
/** The A that the length gauge leaves in the Hamiltonian stays below this. */
const LEFT_OVER = 0.1

/** `peak` bounds the A of the Hamiltonian. `drives` are the pulses, with any incident waves that a coupler knows of. */
export function paceOf(
  system: Electrons,
  electron: BoundElectron,
  drives: readonly UniformDrive[],
  peak: number,
): Pace {
  const { model, light } = system
  const { field, potential, quiver } = strengthOf(drives, model.scales)
  const held = light.isForeseen && startsInLengthGauge(system) ? Math.min(peak, LEFT_OVER) : peak
  const photon = Math.max(0, ...drives.map(({ fastest = 0 }) => fastest)) * model.scales.time
  // A static field never brings an electron back, and gives it what it gains on the way out.
  const gained = Math.min(
    quiver > 0 ? (RETURN * potential ** 2) / 4 : Infinity,
    field * model.mesh.edges[model.mesh.edges.length - 1],
  )
  const momentum = model.photoelectrons?.maxMomentum ?? 0
  const innermost = -system.orbitals.find(0).energy
  const binding = Math.max(electron.deepest, Math.min(VALENCE, innermost))
  const beat = Math.max(
    (light.isForeseen ? 1 : WEIGHTS.held) * Math.max(WEIGHTS.binding * binding, WEIGHTS.photon * photon),
    WEIGHTS.core * Math.min(held, potential) * Math.sqrt(2 * innermost),
    WEIGHTS.cutoff * (electron.deepest + gained),
    WEIGHTS.fastest * (electron.deepest + model.electrons * momentum * (momentum / 2 + potential)),
  )
  return { beat, drift: Math.max(held ** 2 / 2, model.electrons === 2 ? REPULSION * innermost : 0) }
}
