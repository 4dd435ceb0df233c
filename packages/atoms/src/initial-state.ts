import { AXIS_NAMES, brief, refuse } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { span } from './angular/channels.ts'
import type { BareAtom } from './bare-atom.ts'
import { isOutlying } from './bound-states/orbitals.ts'
import type { Space } from './hamiltonian/space.ts'
import type { AtomicLevel, Initial } from './options.ts'

/** More probability than this near the radius sends out a flux of its own when it is cut off. */
const OUTLYING = 1e-6

/** Writes a function on a line into the state, normalised. */
function sample(wavefunction: NonNullable<Initial['wavefunction']>, psi: ComplexView, space: Space): void {
  const { basis, model } = space
  if (!model.isLine)
    refuse('Only an electron on a line starts from a wavefunction.', 'Give "initial" a level.', 'unsupported')
  const values = span(basis.inner[0], basis.inner[1] - 1).map((node) => {
    const position = {
      x: 0,
      y: 0,
      z: 0,
      [AXIS_NAMES[model.directions[0]]]: basis.positions[node][0] * model.scales.length,
    }
    return complex.scaled(complex.of(wavefunction(position)), Math.sqrt(basis.weights[node][0]))
  })
  const norm = Math.hypot(...values.map(complex.modulus))
  if (!(norm > 0 && norm < Infinity))
    refuse(`The initial wave function has the norm ${norm}.`, 'Return finite numbers, not all zero within the radius.')
  const outlying = (Math.hypot(...values.filter((_, n) => isOutlying(basis, n)).map(complex.modulus)) / norm) ** 2
  if (outlying > OUTLYING) {
    const problem = `Of the initial wave function, ${brief(outlying, 2)} lies in the outer fifth of the radius.`
    refuse(
      problem,
      `Give the atom a larger "radius", and check that the function depends on ${AXIS_NAMES[model.directions[0]]}.`,
    )
  }
  for (const [n, part] of [psi.re, psi.im].entries())
    part.write(
      values.map((value) => value[n] / norm),
      space.part({ first: basis.inner }),
    )
}

/** Writes the state of each atom into a block of zeros. */
export function writeInitial(bare: BareAtom, initial: readonly Initial[], psi: ComplexView): void {
  for (const [atom, { level, populations = [], wavefunction }] of initial.entries()) {
    const space = bare.space.only(atom)
    if (wavefunction) sample(wavefunction, psi, space)
    const shares: [AtomicLevel, number][] = level === undefined ? [...populations.entries()] : [[level, 1]]
    for (const [one, share] of shares.filter(([, share]) => share > 0)) {
      const { values, box } = bare.stateOf(one)
      psi.re.write(
        psi.re.read(space.own(box)).map((sum, n) => sum + Math.sqrt(share) * values[n]),
        space.own(box),
      )
    }
  }
}
