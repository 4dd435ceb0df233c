/**
 * The master equation of emitters and their reservoirs, in the rotating-wave approximation. With x the lowering operators of
 * a reservoir's modes and transitions, it adds Σ ħJₐᵦ xₐ†xᵦ to the Hamiltonian, and a jump for each eigenvector of Γₐᵦ.
 */
import { type ComplexNumber, optionsOf, parseOptions, refuse, suggest } from '@psilux/core'
import type { DrivenTerm, Jump, QuantumOperator } from '@psilux/matter'
import { complex, diagonalise } from '@psilux/numerics'
import type { Dense } from './dense.ts'
import { type Driving, drivingOf, fieldsOf, inFrame, transferOf } from './drives.ts'
import { frameOf } from './frame.ts'
import type { GreenTensor } from './green-tensor.ts'
import { type Group, groupsOf } from './groups.ts'
import { type ModelSettings, modelSettings } from './model-options.ts'
import type { DetectedLight, DetectionOptions, LightModel, LightModelOptions, QuantisedMode } from './model-types.ts'
import type { Emission } from './reservoir.ts'
import { ExcitationSpace, quantaOf } from './space.ts'

/** By default, light or a pump may add so many excitations to all that the emitters hold. */
const SPARE_EXCITATIONS = 2
/** Beyond this error of the emitted field, a warning says so. */
const POOR_EMISSION = 0.1
/** A drive is left out at a transition where it has less than this share of its strongest Rabi frequency. */
const DARK = 1e-7
/** Or where it is so far detuned that its Stark shift is below this share of the transition's coupling. */
const SLIGHT_SHIFT = 1e-3

/** A group of lines in the space of states. */
interface Block extends Group {
  readonly frame: number
  /** Of its modes, then of its transitions. */
  readonly lowering: readonly QuantumOperator[]
}

const detectionOptions = optionsOf(({ z, quantity }) => ({
  transition: z.int().min(0).optional(),
  withDrives: z.boolean().default(false),
  time: quantity('time').default(0),
}))

function itemOf<Item>(items: readonly Item[], number: number, what: string): Item {
  return (
    (Number.isInteger(number) ? items[number] : undefined) ??
    refuse(`There is no ${what} ${number}.`, `Count them from 0 to ${items.length - 1}.`)
  )
}

const combined = (operators: readonly QuantumOperator[], weight: (n: number) => ComplexNumber): QuantumOperator =>
  operators.map((operator, n) => operator.times(weight(n))).reduce((a, b) => a.plus(b))

function hamiltonianOf({ reservoir: { exchange, modes, middle }, lowering, frame }: Block): QuantumOperator {
  const terms = lowering.map((operator, a) =>
    operator
      .dagger()
      .times(
        combined(lowering, (b) => complex.plus(exchange.at(a, b), [a === b && a < modes ? middle - frame : 0, 0])),
      ),
  )
  return terms
    .reduce((a, b) => a.plus(b))
    .plusAdjoint()
    .times(1 / 2)
}

function jumpsOf({ reservoir: { rates }, lowering }: Block): { operator: QuantumOperator; rate: number }[] {
  const { values, vectors } = diagonalise(lowering.map((_, a) => lowering.map((_, b) => rates.at(a, b))))
  return values
    .map((rate, n) => ({ rate, operator: combined(lowering, (a) => complex.conjugate(vectors[n][a])) }))
    .filter(({ rate }) => rate > 1e-12 * Math.max(...values))
    .reverse()
}

/** Continuous light that turns with the frame gives static terms. */
function driveTerms(
  { name, rabi, isContinuous }: Driving,
  blocks: readonly Block[],
  lines: readonly number[],
  hbar: number,
) {
  const [steady, driven]: [QuantumOperator[], DrivenTerm[]] = [[], []]
  const strongest = Math.max(...rabi.map(({ peak }) => peak))
  for (const { members, lowering, frame, reservoir, coupling } of blocks)
    for (const [n, t] of members.entries()) {
      const { peak, carrier, start, end, duration } = rabi[t]
      const detuning = Math.abs(carrier - lines[t])
      const isFar =
        detuning * duration > 100 && detuning > 100 * coupling && peak ** 2 < 4 * SLIGHT_SHIFT * coupling * detuning
      if (peak <= DARK * strongest || (isFar && blocks.length > 1 && carrier !== frame)) continue
      const raising = lowering[reservoir.modes + n].dagger().times(hbar / 2)
      if (isContinuous && carrier === frame) steady.push(raising.times(rabi[t].at(0)).plusAdjoint())
      else
        for (const part of [0, 1])
          driven.push({
            name: `${name}.${t}.${'IQ'[part]}`,
            matrix: raising.times([1 - part, part]).plusAdjoint(),
            amplitude: (time) => inFrame(rabi[t], frame, time)[part],
            peak: 1.1 * peak,
            ...(!isContinuous && { start, end }),
          })
    }
  return { steady, driven }
}

function otherJumps(
  { dephasing, pumping, decay }: ModelSettings,
  { emitters }: GreenTensor,
  space: ExcitationSpace,
): Jump[] {
  const jumps: Jump[] = []
  const add = (name: string, rate: number, ...transition: [number, number, number]): void => {
    if (rate > 0) jumps.push({ name, rate, operator: space.transition(...transition) })
  }
  for (const [t, { emitter, lower, upper }] of emitters.lines.entries()) {
    add(`pumping.${t}`, pumping[t], emitter, upper, lower)
    add(`decay.${t}`, decay[t], emitter, lower, upper)
  }
  for (const [emitter, energies] of emitters.levels.entries())
    for (const level of energies.keys())
      if (level !== energies.indexOf(Math.min(...energies)))
        add(`dephasing.${emitter}.${level}`, 2 * dephasing[emitter], emitter, level, level)
  return jumps
}

function modesOf(blocks: readonly Block[], transitions: number): QuantisedMode[] {
  return blocks.flatMap(({ members, lowering, reservoir: { modes, middle, exchange, rates } }) =>
    lowering.slice(0, modes).map((annihilation, a) => ({
      annihilation,
      angularFrequency: middle + exchange.at(a, a)[0],
      decayRate: rates.at(a, a)[0],
      couplings: Array.from(
        { length: transitions },
        (_, t): ComplexNumber => (members.includes(t) ? exchange.at(modes + members.indexOf(t), a) : [0, 0]),
      ),
    })),
  )
}

function detection(
  tensor: GreenTensor,
  blocks: readonly Block[],
  drivings: readonly Driving[],
  blockOf: (t: number) => Block,
): LightModel['detector'] {
  const { units, readings, crossing } = tensor
  const known = new Map<string, Emission>()
  return (name: string, options?: DetectionOptions): DetectedLight => {
    if (!Object.hasOwn(readings.sensors, name))
      refuse(`No detector "${name}" was measured.`, suggest(String(name), Object.keys(readings.sensors)))
    const { transition, withDrives, time } = parseOptions(detectionOptions, options, units)
    if (transition === undefined && blocks.length > 1)
      refuse(
        'The lines lie so far apart that their light is detected separately.',
        'Say which, as in { transition: 0 }.',
      )
    const { reservoir, lowering, frame, members } = blockOf(transition ?? 0)
    const key = `${members[0]} ${name}`
    const emission = known.get(key) ?? reservoir.emission((frequency) => tensor.detected(name, frequency), 2 * crossing)
    const { weights, delay, error } = emission
    if (!known.has(key) && error > POOR_EMISSION)
      tensor.warn(
        `The field at the detector "${name}" has a relative error of ${error.toPrecision(2)}. Give more "modes", or move it out of a node.`,
      )
    known.set(key, emission)
    const phase = complex.polar(1, (frame - reservoir.middle) * delay)
    const isNearest = (carrier: number): boolean =>
      blocks.every((block) => Math.abs(block.reservoir.middle - carrier) >= Math.abs(reservoir.middle - carrier))
    const incident = drivings
      .map(({ incident }) => incident[name])
      .filter(({ carrier }) => withDrives && isNearest(carrier))
    const field = combined(lowering, (n) => complex.times(weights[n], phase)).plus(
      ...incident.map((one) => inFrame(one, frame, time + delay)),
    )
    const perSquare = 2 * units.epsilon0 * units.c * readings.sensors[name].admittance(reservoir.middle)
    return { field, intensity: field.dagger().times(field).times(perSquare), frame, delay, error }
  }
}

/** `dipoles` holds those of the transitions as columns. */
export function lightModel(tensor: GreenTensor, dipoles: Dense, options?: LightModelOptions): LightModel {
  const { units, emitters } = tensor
  const { lines, levels } = emitters
  const settings = modelSettings(options, tensor)
  const drivings = settings.drives.map(([name, setting]) => drivingOf(tensor, dipoles, name, setting))
  const groups = groupsOf(tensor, dipoles, settings, drivings)

  const wishes = groups.map(({ members, reservoir: { middle } }) => {
    const isNearest = (carrier: number): boolean =>
      groups.every(({ reservoir }) => Math.abs(reservoir.middle - carrier) >= Math.abs(middle - carrier))
    const laser = drivings.find(({ isContinuous, rabi }) => isContinuous && isNearest(rabi[0].carrier))
    return { members, wish: laser?.rabi[0].carrier ?? middle, insists: laser !== undefined }
  })
  const rotating = frameOf(emitters, wishes)
  if (!rotating)
    tensor.warn(
      'The emitters’ loops of transitions have no rotating frame in common, so the steps must follow the period of the light.',
    )
  const { frequencies, detunings } = rotating ?? {
    frequencies: groups.map(() => 0),
    detunings: levels.map((energies) => energies.map((energy) => energy / units.hbar)),
  }

  const quanta = quantaOf(emitters)
  const held = quanta.reduce((sum, ofLevels) => sum + Math.max(...ofLevels), 0)
  const modeCount = groups.reduce((sum, { reservoir }) => sum + reservoir.modes, 0)
  const isFed = drivings.length > 0 || settings.pumping.some(Boolean)
  const most = settings.excitations ?? held + (isFed ? SPARE_EXCITATIONS : 0)
  const space = new ExcitationSpace(quanta, modeCount, most)
  let factor = levels.length
  const blocks = groups.map((group, n): Block => {
    const ofModes = Array.from({ length: group.reservoir.modes }, () => space.annihilation(factor++))
    const ofLines = group.members.map((t) => space.transition(lines[t].emitter, lines[t].lower, lines[t].upper))
    return { ...group, frame: frequencies[n], lowering: [...ofModes, ...ofLines] }
  })
  const blockOf = (t: number): Block => {
    itemOf(lines, t, 'transition')
    return blocks.find(({ members }) => members.includes(t)) as Block
  }

  const sumOver = (values: readonly (readonly number[])[]): QuantumOperator =>
    space.diagonal((state) => values.reduce((sum, ofLevels, emitter) => sum + ofLevels[state[emitter]], 0))
  const frequenciesOfLines = lines.map(({ angularFrequency }) => angularFrequency)
  const terms = drivings.map((driving) => driveTerms(driving, blocks, frequenciesOfLines, units.hbar))
  const edge = space.diagonal((state) =>
    Number(
      lines.some(
        ({ emitter, lower, upper }) => state[emitter] === lower && space.excitations(state.with(emitter, upper)) > most,
      ),
    ),
  )
  // Without light or a pump nothing rises, and room beyond the emitters' own is asked for only by those who add either.
  const mayOverflow = (isFed || most > held) && edge.norm() > 0
  const emission = blocks.flatMap(jumpsOf).map((jump, n) => ({ ...jump, name: `emission.${n}` }))
  const worst = (name: 'error' | 'spectralError' | 'markovError'): number =>
    Math.max(...groups.map(({ reservoir }) => reservoir[name]))
  const transition: LightModel['transition'] = (emitter, to, from) => {
    for (const level of [to, from]) itemOf(itemOf(levels, emitter, 'emitter'), level, 'level')
    return space.transition(emitter, to, from)
  }

  return {
    units: units.system,
    equation: {
      hamiltonian: sumOver(detunings)
        .plus(...blocks.map(hamiltonianOf))
        .times(units.hbar)
        .plus(...terms.flatMap(({ steady }) => steady)),
      jumps: [...emission, ...otherJumps(settings, tensor, space)],
      driven: terms.flatMap(({ driven }) => driven),
      ...(mayOverflow && { truncation: { edge, remedy: `Give the model more "excitations" than ${most}.` } }),
    },
    light: modeCount > 0 ? 'modes' : 'markov',
    modes: modesOf(blocks, lines.length),
    error: worst('error'),
    spectralError: worst('spectralError'),
    markovError: worst('markovError'),
    frames: lines.map((_, t) => blockOf(t).frame),
    states: space.states,
    excitation: sumOver(quanta),
    photons: space.diagonal((state) => state.slice(levels.length).reduce((a, b) => a + b, 0)),
    transition,
    population: (emitter = 0, level = 1) => transition(emitter, level, level),
    detector: detection(tensor, blocks, drivings, blockOf),
    state(given = 0, photons = Array.from({ length: modeCount }, () => 0)) {
      const chosen = Array.isArray(given) ? given : levels.map(() => given)
      if (chosen.length !== levels.length || photons?.length !== modeCount)
        refuse(
          `A state needs a level for each of ${levels.length} emitters, and a number of photons for each of ${modeCount} modes.`,
          'Give lists of those lengths.',
        )
      for (const [emitter, level] of chosen.entries()) itemOf(levels[emitter], level, 'level')
      return (
        space.ket([...chosen, ...photons]) ??
        refuse(
          `This state is not among those with up to ${most} excitations.`,
          'Give whole numbers of photons, and the model more "excitations".',
        )
      )
    },
    rabiFrequency(drive, t = 0) {
      const { frame } = blockOf(t)
      const names = drivings.map(({ name }) => name)
      const { rabi } =
        drivings[names.indexOf(drive)] ?? refuse(`The model has no drive "${drive}".`, suggest(String(drive), names))
      return (time) => inFrame(rabi[t], frame, time)
    },
    controls(drive, t = 0) {
      const { members, lowering, reservoir, frame } = blockOf(t)
      if (!rotating)
        refuse(
          'The model has no rotating frame, in which controls would be slow.',
          'Make the emitters’ loops of transitions alike.',
          'unsupported',
        )
      const rabi = fieldsOf(tensor, transferOf(tensor, drive), dipoles, frame)
      const raising = combined(lowering.slice(reservoir.modes), (n) => complex.conjugate(rabi[members[n]]))
        .dagger()
        .times(units.hbar / 4)
      return { inPhase: raising.plusAdjoint(), quadrature: raising.times([0, 1]).plusAdjoint() }
    },
    spectralDensity(angularFrequency) {
      const omega = units.value(angularFrequency, 'angular frequency')
      const density = lines.map(() => lines.map(() => 0))
      for (const { members, reservoir } of blocks) {
        const selfEnergy = reservoir.selfEnergy(omega)
        for (const [a, t] of members.entries())
          for (const [b, u] of members.entries())
            density[t][u] = -(selfEnergy.at(a, b)[1] + selfEnergy.at(b, a)[1]) / (2 * Math.PI)
      }
      return density
    },
  }
}
