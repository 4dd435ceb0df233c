import { type Capability, type Hamiltonian, type Lacks, type Propagator, refuse, type Stepper } from '@psilux/core'

const ADJECTIVES: Readonly<Record<Capability, string>> = {
  real: 'is real',
  hermitian: 'is Hermitian',
  static: 'is constant in time',
  linear: 'is linear',
  splittable: 'splits into a kinetic and a potential part',
  local: 'is local in space',
  uncoupled: 'is not coupled to a field',
  shared: 'is the same for all orbitals',
}

/** Refuses a propagator that needs what a Hamiltonian lacks, or that cannot add the source that there is. */
export function requireNeeds(propagator: Propagator, lacks: Lacks, hasSource: boolean): void {
  for (const [capability, remedy] of Object.entries(propagator.needs) as [Capability, string][]) {
    const reason = lacks[capability]
    if (!reason) continue
    const problem = `The propagator (${propagator.summary}) needs a Hamiltonian that ${ADJECTIVES[capability]}, but ${reason}.`
    refuse(problem, remedy, 'unsupported')
  }
  if (hasSource && !propagator.takesSources) {
    const problem = `The propagator (${propagator.summary}) cannot add a source or an open face.`
    const remedy = 'Use crankNicolson(), rungeKutta(), semiGlobal(), partitionedRungeKutta() or leapfrog() of order 2.'
    refuse(problem, remedy, 'unsupported')
  }
}

/** Refuses a substep of a symplectic coupler that a propagator cannot take. */
export function requireSubsteps(
  propagator: Propagator,
  stepper: Stepper,
  hamiltonian: Hamiltonian,
  duration: number,
): void {
  if (stepper.own)
    refuse(
      `The propagator (${propagator.summary}) keeps the state to itself, where substeps of several lengths cannot share it.`,
      'Use crankNicolson(), or coupler().',
      'unsupported',
    )
  if (duration < 0 && hamiltonian.lacks.hermitian)
    refuse(
      `Substeps that run backwards would amplify the matter, since ${hamiltonian.lacks.hermitian}.`,
      'Use order: 2.',
      'unsupported',
    )
  if (duration < 0 && propagator.needs.real)
    refuse(
      `The propagator (${propagator.summary}) keeps a norm that depends on its step, so substeps of several lengths make the shortest waves grow.`,
      'Use order: 2, or splitOperator() or crankNicolson().',
      'unsupported',
    )
}
