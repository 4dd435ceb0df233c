/**
 * Point emitters that do not feel the lattice. On a lattice of spacing Δ, in a host with k² = εμω², a dipole p meets
 *
 *     E = (−a/εΔ³ + bμω²/Δ + ik³/6πε + …) p,
 *
 * and the echo of its surroundings. The first term is a Coulomb field and the second a mass, and both are taken away. The
 * third is the host's own radiation reaction, which the footprint gives right to fourth order in Δ. It stays in the
 * field, so the energy that an emitter loses is what the field gains, and nothing can run away while the bare mass is
 * positive. Between neighbours the same two terms are brought to their values in the continuum.
 */
import { brief, type PluginContext } from '@psilux/core'
import { boxOf, type Engine, type Expr, gather, type Kernel, kernel, scatter, sizeOf, type View } from '@psilux/kernels'
import { hostAt, maxNorm, plainHost } from '@psilux/numerics'
import type { Multipole } from '../levels/multipole.ts'
import type { EmitterSites } from '../transfer/emitter-sites.ts'
import { Line } from './at-the-line.ts'
import { type Corrected, type Correction, subtracting } from './correction.ts'
import { coulombPotential, summed } from './coulomb-potential.ts'
import { BAND, extrapolation, TAPS } from './extrapolation.ts'
import { requireIsotropic } from './host.ts'
import { type Emitter, type Entry, latticeExcess } from './lattice-excess.ts'
import { linesOf } from './lines.ts'
import { depositsOf, type Timing } from './timing.ts'

/** The most of the matter's mass that may be taken away. */
const MOST_MASS = 0.4
/**
 * A current that is foretold, and not solved for, amplifies the lattice's shortest waves. In a closed box they grow in each
 * step by about 100 × (the share of the mass)² × atoms/cells. That product, without the 100, is kept below this.
 */
const MOST_GROWTH = 1e-9
/** The passes that solve for the current in a splitting: at least, at most, and for matter that states no sum rule. */
const [LEAST_PASSES, MOST_PASSES, BLIND_PASSES] = [2, 20, 5]
/** An absorber nearer than this many radians of the line reflects the near field. */
const NEAREST_ABSORBER = 0.2

/** Lines within this share of each other count as one, and at most so many are fitted. */
const [SAME_LINE, MOST_LINES] = [0.05, 6]

/** A system whose atoms are points. */
export interface PointSystem extends Corrected {
  readonly interaction: Multipole
  readonly sites: EmitterSites
}

/** The name by which a checkpoint shows that it treats a system as point emitters. */
export const pastCurrentsName = (label: string): string => `${label}potential of the past currents`

/** The first line, and a few others that are spread over the range of the rest. */
function representative([main, ...others]: readonly number[]): number[] {
  if (main === undefined) return []
  const distinct = [main]
  for (const line of others.toSorted((a, b) => a - b))
    if (distinct.every((kept) => Math.abs(line / kept - 1) > SAME_LINE)) distinct.push(line)
  const stride = Math.ceil((distinct.length - 1) / (MOST_LINES - 1))
  return distinct.filter((_, n) => n === 0 || (n - 1) % stride === 0)
}

/** A system's multipoles are listed by coefficient and then by atom, from `offset` on. */
function emittersOf(
  { field, coupled, port, interaction, sites }: PointSystem,
  offset: number,
  timing: Timing,
  context: PluginContext,
): Emitter[] {
  const { geometry, matter } = coupled
  const multiplicity = geometry.multiplicity(field.grid, matter.grid)
  const hosts = geometry.places.map((at) => hostAt(field, at))
  // Elsewhere a line changes too little to be worth a search for levels.
  const dependsOnLine = field.grid.axes.length === 2 || hosts.some(({ responses }) => responses.length > 0)
  const frequencies = representative(linesOf(coupled, port, dependsOnLine, context))
  if (dependsOnLine && !coupled.system.lines && !('bare' in coupled.system))
    context.warn(
      'This matter names no line, so in two dimensions or in a lossy host it may be shifted by a fraction of its width. Give its plugin `lines()`.',
    )
  return geometry.places.map((at, atom) => {
    const host = hosts[atom]
    const lines = frequencies
      .map((frequency) => frequency + (geometry.shifts?.[atom] ?? 0) / context.units.hbar)
      .filter((frequency) => frequency > 0)
      .map((frequency) => new Line(frequency, host, field, timing, context.units))
      .filter((line) => line.isResolved(interaction.components))
    const multipoles = interaction.coefficients.map((coefficient, n) => ({
      ...coefficient,
      index: offset + n * geometry.places.length + atom,
      footprint: sites.footprint(atom, coefficient),
    }))
    return { at, host, lines, gain: lines[0]?.gain(matter.clock.step) ?? 1, multiplicity, multipoles }
  })
}

/** The most current that a sudden unit of A drives through one atom. */
function sumRuleOf({ port, elements }: PointSystem, engine: Engine): number {
  const perLink = port.sumRule?.()
  if (perLink === undefined) return 0
  const [{ box }] = elements
  const sums = engine.array(boxOf(box.hi[0]))
  engine.program([kernel(box, [sums.arrange([0, null, null, null]).sum(perLink)])]).run()
  return maxNorm(sums.read())
}

/** A bound on the share of its mass that the lattice lends an emitter. It is 0 for matter that does not state its own. */
function massShareOf(
  system: PointSystem,
  entries: readonly Entry[],
  { period }: Timing,
  { engine }: PluginContext,
): number {
  const sums = new Map<number, number>()
  for (const { row, inductance, damping } of entries)
    sums.set(row, (sums.get(row) ?? 0) + Math.abs(inductance) + (2 * Math.abs(damping)) / period)
  return sumRuleOf(system, engine) * [...sums.values()].reduce((a, b) => Math.max(a, b), 0)
}

function warnOfAbsorbers({ field }: PointSystem, emitters: readonly Emitter[], { warn, units }: PluginContext): void {
  const { grid, interior } = field
  // Only in three dimensions does the near field outgrow the radiation so far.
  if (grid.axes.length < 3) return
  for (const { at, lines } of emitters) {
    const gaps = grid.axes.flatMap((axis) => {
      const { direction: d, cells } = axis
      const faces = [interior.lo[d], interior.hi[d] - 1].filter((node) => node > 0 && node < cells)
      return faces.map((node) => Math.abs(axis.coordinate(node) - at[d]))
    })
    const least = lines.length > 0 ? NEAREST_ABSORBER / Math.hypot(...lines[0].waveNumbers[0]) : 0
    if (!(Math.min(...gaps) < least)) continue
    warn(
      `An emitter lies ${units.format(Math.min(...gaps), 'length')} from an absorber, which may reflect its near field and change its line and rate. Leave at least ${units.format(least, 'length')}, or give cpml() 16 layers and no other option.`,
    )
    return
  }
}

/** How the lattice's share of the mass is taken away, and how much of it can be. */
function takingOf(
  mass: number,
  systems: readonly PointSystem[],
  { period, splitting, isExplicit }: Timing,
  { warn }: PluginContext,
): Pick<Assembly, 'passes' | 'massTaken'> {
  const massTaken = Math.min(1, MOST_MASS / mass)
  if (massTaken < 1)
    warn(
      `The lattice adds ${brief(mass, 2)} of an emitter's mass, and only ${MOST_MASS} can be taken away stably, so its line is too low. Use larger cells, or a weaker dipole.`,
    )
  const atoms = systems.reduce((count, { coupled }) => count + coupled.geometry.places.length, 0)
  const allowed = (MOST_GROWTH * sizeOf(systems[0].field.grid.cells)) / atoms
  // Each further pass leaves the share of the mass of what was amiss.
  const needed = Math.ceil(Math.log(Math.min(allowed, 1e-3)) / Math.log(mass * massTaken)) - 1
  // Beyond its band the extrapolation would amplify a line.
  const isSlow = systems.every(({ coupled }) => coupled.system.lines?.().every((line) => line * period <= BAND))
  if (systems.some(({ port }) => !port.sumRule)) return { passes: Math.max(BLIND_PASSES, needed), massTaken }
  if ((splitting || isExplicit) && isSlow && needed <= 1) return { passes: 1, massTaken }
  return { passes: Math.min(MOST_PASSES, Math.max(LEAST_PASSES, needed)), massTaken }
}

interface Assembly {
  /** The latest deposit of all systems' multipoles. */
  readonly deposited: View
  readonly timing: Timing
  /** With 1, the present current is foretold from past ones, and not solved for. */
  readonly passes: number
  /** The share of the lattice's mass that is taken away. */
  readonly massTaken: number
}

function correctionOf(
  system: PointSystem,
  { offset, emitters, entries }: { offset: number; emitters: readonly Emitter[]; entries: readonly Entry[] },
  { deposited, timing, passes, massTaken }: Assembly,
  context: PluginContext,
): Correction {
  const { field, elements, interaction, label } = system
  const { engine, store } = context
  const box = boxOf(interaction.coefficients.length * emitters.length)
  const byCoefficient = (values: View, from: number = 0): View[] =>
    interaction.coefficients.map((_, n) => values.shift(0, from + n * emitters.length).arrange([0, null, null, null]))

  /** target ← a matrix × the latest deposit. */
  function product(target: View, entryOf: (entry: Entry) => number): Kernel[] {
    const kept = entries.filter((entry) => entryOf(entry) !== 0)
    const listed = (value: (entry: Entry) => number): View => engine.array(boxOf(kept.length)).write(kept.map(value))
    const clear = kernel(box, [target.set(0)])
    if (kept.length === 0) return [clear]
    const [rows, columns] = [
      listed(({ row }) => target.positionOf([row - offset])),
      listed(({ column }) => deposited.positionOf([column])),
    ]
    return [clear, kernel(rows.box, [scatter(target, rows, listed(entryOf).times(gather(deposited, columns)))])]
  }

  const changes = elements.map((element) => engine.array(element.box))
  const pulls = entries.some(({ stiffness }) => stiffness !== 0)
    ? elements.map(({ box }) => engine.array(box))
    : undefined
  const setting = { field, elements, timing }
  const potential = summed(
    coulombPotential({ ...setting, changes, hosts: emitters.map(({ host }) => host), label }, context),
    pulls &&
      coulombPotential({ ...setting, changes: pulls, hosts: [plainHost()], label: `${label}stiffness: ` }, context),
  )
  const [coulomb, induced, damped, sum, foretold] = [0, 1, 2, 3, 4].map(() => engine.array(box))
  const { period } = timing
  // The current's rate of change is taken from this period's and the last.
  const lastDamped = entries.some(({ damping }) => damping !== 0)
    ? store.array(`${label}damping of the last current`, box)
    : undefined
  const respond = [
    ...product(coulomb, (entry) => entry.coulomb),
    ...interaction.expand(byCoefficient(coulomb), changes),
    ...(pulls
      ? [
          ...product(coulomb, ({ stiffness }) => massTaken * stiffness),
          ...interaction.expand(byCoefficient(coulomb), pulls),
        ]
      : []),
    ...product(induced, ({ inductance }) => (massTaken * inductance) / period),
    ...(lastDamped
      ? [
          ...product(damped, ({ damping }) => (massTaken * damping) / period ** 2),
          kernel(box, [induced.add(lastDamped.minus(damped))]),
        ]
      : []),
  ]
  const spread = elements.map((element) => engine.array(element.box))
  const removing = (targets: readonly View[], inductive: View, others: readonly Expr[]): Kernel[] => [
    ...interaction.expand(byCoefficient(inductive), spread),
    ...subtracting(
      elements,
      targets,
      others.map((other, n) => other.plus(spread[n])),
    ),
  ]

  const foretells = passes === 1
  const pastBox = boxOf(foretells ? TAPS : 2, sizeOf(box))
  const [past, aged] = [store.array(pastCurrentsName(label), pastBox), engine.array(pastBox)]
  const deposits = depositsOf(timing)
  const middle = deposits.reduce((mean, { share, time }) => mean + share * time, 0)
  /** For a time in the present period, from 0 to 1. */
  const foretell = (time: number): Kernel => {
    const ahead = 1 - middle + time
    const taps = engine.array(boxOf(pastBox.hi[0])).write(foretells ? extrapolation(ahead) : [1 + ahead, -ahead])
    return kernel(pastBox, [foretold.arrange([null, 0]).sum(past.times(taps.arrange([0, null])))])
  }
  const remember = [
    kernel(pastBox, [aged.set(past)]),
    kernel({ lo: [1, 0], hi: pastBox.hi }, [past.set(aged.shift(0, -1))]),
    kernel(box, [past.slice(0, 0).set(sum), ...(lastDamped ? [lastDamped.set(damped)] : [])]),
  ]
  const hasMass = entries.some(({ inductance }) => inductance !== 0)
  return {
    passes: hasMass ? passes : 1,
    coulombField: potential.field,
    afterDeposit: () => [
      kernel(
        boxOf(emitters.length, 1, 1, 1),
        byCoefficient(deposited, offset).map((slot, n) => slot.set(interaction.changes[n])),
      ),
    ],
    apply: (targets, deposit) => [
      foretell(deposit === undefined ? 0 : deposits[deposit].time),
      ...removing(targets, foretold, potential.at(deposit)),
    ],
    applyAgain: (targets, deposit) => [
      ...respond,
      kernel(box, [foretold.set(induced.over(deposits[deposit].share))]),
      ...removing(targets, foretold, potential.at(deposit)),
    ],
    applyToMean: (targets) =>
      foretells
        ? [foretell(middle), ...removing(targets, foretold, potential.mean())]
        : [...respond, ...removing(targets, induced, potential.mean())],
    drift: potential.drift,
    kick: (deposit) => [
      ...respond,
      ...potential.kick(deposit),
      kernel(box, [deposit === 0 ? sum.set(induced) : sum.add(induced)]),
      ...(deposit === deposits.length - 1 ? remember : []),
    ],
  }
}

/** The corrections of all of a coupler's point emitters, which see each other. It belongs in `prepare`. */
export function pointCorrections(
  systems: readonly PointSystem[],
  timing: Timing,
  context: PluginContext,
): Correction[] {
  if (systems.length === 0) return []
  const [{ field }] = systems
  let multipoles = 0
  const groups = systems.map((system) => {
    const offset = multipoles
    const emitters = emittersOf(system, offset, timing, context)
    multipoles += emitters.length * system.interaction.coefficients.length
    requireIsotropic(
      emitters.map(({ host }) => host),
      system.interaction.components,
      field,
    )
    warnOfAbsorbers(system, emitters, context)
    return { offset, emitters }
  })
  const all = groups.flatMap(({ emitters }) => emitters)
  const { entries, shares, range } = latticeExcess(field, all, timing, context.units)
  let atoms = 0
  const parts = groups.map((group, n) => {
    const [from, to] = [atoms, atoms + group.emitters.length]
    atoms = to
    const gains = group.emitters.map(({ gain }) => gain)
    systems[n].interaction.scale(
      gains,
      gains.map((gain, atom) => gain * shares[from + atom]),
    )
    return { ...group, entries: entries.slice(from, to).flat() }
  })

  const mass = Math.max(...systems.map((system, n) => massShareOf(system, parts[n].entries, timing, context)))
  const { passes, massTaken } = takingOf(mass, systems, timing, context)
  context.describe(() => ({
    'near fields': range > 0 ? `exact within ${range} cells` : 'as on the lattice, in so dense a crowd',
  }))
  const assembly = { deposited: context.engine.array(boxOf(multipoles)), timing, passes, massTaken }
  return systems.map((system, n) => correctionOf(system, parts[n], assembly, context))
}
