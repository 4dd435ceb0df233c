/** Lines that lie far apart exchange nothing, so each group of neighbours gets a reservoir of its own. */
import { brief, type ComplexNumber } from '@psilux/core'
import { Dense } from './dense.ts'
import type { Driving } from './drives.ts'
import { groupLines } from './frame.ts'
import type { GreenTensor } from './green-tensor.ts'
import type { ModelSettings } from './model-options.ts'
import { type Reservoir, reservoirOf } from './reservoir.ts'

/** Lines share modes unless they are this share of their frequency apart. */
const SHARED_MODES = 0.2
/** In Markov's approximation, lines exchange less than the tolerance once they are this many couplings over it apart. */
const SECULAR = 3
/** Beyond this share of the line, a coupling or a Rabi frequency makes the counter-rotating terms count. */
const ULTRASTRONG = 0.1
/** The sidebands of a drive count once it lasts this share of the emitters' time scale. They reach so many Rabi frequencies. */
const [LASTING, SIDEBANDS] = [0.1, 1.25]

export interface Group {
  /** The numbers of its transitions. */
  readonly members: readonly number[]
  /** The fastest rate, shift or coupling among them. */
  readonly coupling: number
  readonly reservoir: Reservoir
}

/** The s for which |Σ(ω + is)| = s: half the rate or the shift where those are well defined, and the coupling to a narrow mode. */
function couplingOf(
  { emitters, strengths, plan }: GreenTensor,
  dipoles: Dense,
  response: (frequency: ComplexNumber) => Dense,
  t: number,
): number {
  const { vacuumRate } = strengths[t]
  const own = dipoles.block(0, dipoles.rows, t, 1).adjoint()
  const bounded = (value: number): number =>
    Math.min(Math.max(value, 1e-3 * vacuumRate), (plan.band[1] - plan.band[0]) / 4)
  let coupling = bounded(vacuumRate)
  for (let pass = 0; pass < 12; pass++)
    coupling = bounded(
      Math.sqrt(
        coupling *
          own
            .times(response([emitters.lines[t].angularFrequency, coupling]))
            .times(dipoles)
            .norm(),
      ),
    )
  return coupling
}

export function groupsOf(
  tensor: GreenTensor,
  dipoles: Dense,
  settings: ModelSettings,
  drivings: readonly Driving[],
): Group[] {
  const { units, emitters, plan, poles, warn } = tensor
  const lines = emitters.lines.map(({ angularFrequency }) => angularFrequency)
  const response = (frequency: ComplexNumber): Dense => tensor.at(frequency).scaled(1 / units.hbar)
  const couplings = lines.map((_, t) => couplingOf(tensor, dipoles, response, t))
  const strongest = (t: number, lasting: number): number =>
    Math.max(0, ...drivings.map(({ rabi }) => (rabi[t].duration * couplings[t] >= lasting ? rabi[t].peak : 0)))
  const share = Math.max(...lines.map((line, t) => Math.max(couplings[t], strongest(t, 0) / 2) / line))
  if (share > ULTRASTRONG)
    warn(
      `A coupling is ${brief(share, 2)} of its line, where the rotating-wave approximation fails. For a strong drive, use coupler().`,
    )
  const halfWidths = lines.map((_, t) =>
    settings.bandwidth ? settings.bandwidth / 2 : SIDEBANDS * strongest(t, LASTING),
  )

  function groupOf(members: readonly number[], wish: ModelSettings, notify: typeof warn): Group {
    const own = Dense.of(dipoles.rows, members.length, (row, n) => dipoles.at(row, members[n]))
    const coupling = Math.max(...members.map((t) => couplings[t]))
    const widest = Math.max(...members.map((t) => halfWidths[t]))
    const halfWidth = widest > coupling * (settings.bandwidth ? 0 : 2) ? Math.max(widest, coupling) : undefined
    const setting = {
      lines: members.map((t) => lines[t]),
      couplings: members.map((t) => couplings[t]),
      dipoles: own,
      band: plan.band,
      poles,
      response,
    }
    return { members, coupling, reservoir: reservoirOf(setting, { ...wish, halfWidth }, notify) }
  }

  return groupLines(lines, (below) => SHARED_MODES * lines[below]).flatMap((sharing) => {
    if (settings.light === 'modes') return groupOf(sharing, settings, warn)
    const reach = Math.max(
      ...sharing.map((t) => (SECULAR * couplings[t]) / Math.min(0.01, settings.tolerance) + 2 * halfWidths[t]),
    )
    const failures: string[] = []
    const parts = groupLines(
      sharing.map((t) => lines[t]),
      () => reach,
    ).map((part) =>
      groupOf(
        part.map((n) => sharing[n]),
        { ...settings, light: 'markov' },
        (message) => failures.push(message),
      ),
    )
    if (failures.length > 0 && settings.light === 'auto') return groupOf(sharing, { ...settings, light: 'modes' }, warn)
    for (const message of failures) warn(message)
    return parts
  })
}
