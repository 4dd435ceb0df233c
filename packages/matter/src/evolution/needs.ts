import { type Capability, type Lacks, type Propagator, refuse } from '@psilux/core'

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
