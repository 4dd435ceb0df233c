/** The controls of a design: what each acts on, where its values come from, and its limits. */
import {
  AXIS_NAMES,
  type AxisName,
  type Dimension,
  type OptionKit,
  type Part,
  type Position,
  type Pulse,
  parseOptions,
  plainWaveform,
  pulseContract,
  type Quantity,
  refuse,
  type Schema,
  suggest,
  type Units,
  type Waveform,
} from '@psilux/core'
import { type OperatorLike, operatorSchema, QuantumOperator } from '@psilux/matter'
import {
  type Constraints,
  type ControlConstraints,
  type ControlDimension,
  type Limits,
  limitSchemas,
  requireUsed,
} from './constraints.ts'

/** A pulse shaper: a row of pixels across the spectrum of a given pulse. */
export interface Pixels {
  /** The pulse that enters, without a polarisation. Put it in the middle of the duration, as pixels advance light too. */
  readonly input: Part<Pulse>
  /** The angular frequencies that the pixels cover, in equal parts. Light outside them is blocked. */
  readonly band: readonly [low: Quantity, high: Quantity]
  /** The number of pixels. */
  readonly count: number
  /** What each pixel sets. An amplitude lies between 0 and 1. Default: `phase`. */
  readonly vary?: 'phase' | 'amplitude and phase'
  /** The phase of each at the start. Default: zeros. */
  readonly phases?: readonly number[]
}

/** A number in the controls' formulas, which the design tunes. */
export interface FormulaParameter {
  /** The least. */
  readonly min: Quantity
  /** The greatest. */
  readonly max: Quantity
  /** The first guess. Default: the middle. */
  readonly start?: Quantity
  /** What the three are, if they have a unit: `'time'`, `'energy'` or any unit. Default: plain numbers. */
  readonly dimension?: Dimension
}

/** One control u(t). Give what it acts on: `along`, `operator` or `potential`. Without `formula` or `pixels` its samples are free. */
export interface Control extends ControlConstraints {
  /** It is the electric field along this axis. */
  readonly along?: AxisName
  /** It adds u(t) times this Hermitian matrix to the Hamiltonian. It is an energy, unless the matrix has a unit. */
  readonly operator?: OperatorLike
  /** It is an energy, and adds u(t) times this function to the potential on a grid. */
  readonly potential?: (position: Position) => number
  /** The values to start from: a constant, a function of time, or a pulse without a polarisation. */
  readonly guess?: Quantity | ((time: number) => number) | Part<Pulse>
  /** Its value at a time, given the design's `parameters`. All are in the simulation's units. It must be smooth in the parameters. */
  readonly formula?: (time: number, parameters: Readonly<Record<string, number>>) => number
  /** The pulse shaper that makes it. */
  readonly pixels?: Pixels
}

/** {@link Pixels} once checked. */
export interface PixelSettings extends Required<Pick<Pixels, 'count' | 'vary'>>, Pick<Pixels, 'phases'> {
  readonly input: Waveform
  readonly band: readonly [number, number]
}

/** A {@link Control} once checked, with the limits that it inherits. */
export interface ControlSettings extends Pick<Control, 'potential' | 'formula'> {
  readonly name: string
  readonly dimension: ControlDimension
  readonly limits: Limits
  readonly along?: number
  readonly operator?: QuantumOperator
  readonly guess?: Pick<Waveform, 'value' | 'band'>
  readonly pixels?: PixelSettings
}

/** All controls of a design, with what they share. */
export interface ControlSet {
  readonly controls: readonly ControlSettings[]
  /** Whether they are the axes of one field, and not named one by one. They then share a scale. */
  readonly isOneField: boolean
  /** By the controls' places in the list. */
  readonly pairs: readonly { readonly of: readonly number[]; readonly peak: number }[]
  /** The limit on the sum of their fluences. */
  readonly fluence?: number
  readonly parameters: Readonly<Record<string, Readonly<Record<'min' | 'max' | 'start', number>>>>
}

/** The options that describe a design's controls, as given. */
export interface GivenControls {
  readonly controls?: Readonly<Record<string, Control>>
  readonly constraints?: Constraints
  readonly parameters?: Readonly<Record<string, FormulaParameter>>
}

type Builders = Readonly<Record<string, () => Schema<unknown>>>

/** Checks the object at a path of options, and builds schemas only for the members that it has. */
function parseAt<Checked>(
  path: readonly string[],
  given: unknown,
  units: Units,
  builders: (kit: OptionKit) => Builders,
): Checked {
  const [top, ...inner] = path
  const shape = (kit: OptionKit): Record<string, Schema<unknown>> => {
    const absent = kit.z.undefined().optional()
    const members = Object.entries(builders(kit)).map(([key, build]) => [
      key,
      Object(given)[key] === undefined ? absent : build().optional(),
    ])
    const own: Schema<unknown> = kit.object(Object.fromEntries(members))
    return { [top]: inner.reduceRight((schema, key) => kit.object({ [key]: schema }), own) }
  }
  const nested = path.reduceRight((value, key) => ({ [key]: value }), given)
  const checked = path.reduce((value, key) => Object(value)[key], parseOptions(shape, nested, units) as unknown)
  return Object.fromEntries(Object.entries(Object(checked)).filter(([, value]) => value !== undefined)) as Checked
}

/** The design's `constraints` for a control of some dimension, but for those that it has itself. */
function inherited(given: Constraints | undefined, dimension: ControlDimension, own: Limits, units: Units): Limits {
  if (given === undefined) return {}
  if (given.ramp !== undefined && given.rise !== undefined)
    refuse('"ramp" is an older name of "rise", and both are given.', 'Give only "rise".')
  const others = Object.entries(given).filter(([key]) => key !== 'pairs' && (key === 'fluence' || !(key in own)))
  const { ramp, ...limits } = parseAt<Limits & { ramp?: number }>(
    ['constraints'],
    Object.fromEntries(others),
    units,
    (kit) => {
      const builders = limitSchemas(kit, dimension, units)
      return { ...builders, ramp: builders.rise, pairs: () => kit.z.unknown() }
    },
  )
  return ramp ? { ...limits, rise: ramp } : limits
}

function dimensionOf({ along, operator, potential }: Control, name: string): ControlDimension {
  if ([along, operator, potential].filter((target) => target !== undefined).length !== 1)
    refuse(`The control ${name} must act on one thing.`, 'Give it one of "along", "operator" and "potential".')
  if (along !== undefined) return 'electric field'
  const entries: unknown[] = operator instanceof QuantumOperator ? [operator.unit] : [operator].flat(3)
  return entries.some((entry) => typeof entry === 'string') ? 'dimensionless' : 'energy'
}

function controlSchemas(kit: OptionKit, dimension: ControlDimension, units: Units): Builders {
  const { z, object, quantity, either, callback, part } = kit
  const waveform = (): Schema<Waveform> => part(pulseContract).transform(plainWaveform)
  const frequency = quantity('angular frequency', 'non-negative')
  return {
    ...limitSchemas(kit, dimension, units),
    along: kit.axis,
    operator: () => operatorSchema(kit, 'energy'),
    potential: callback,
    formula: callback,
    guess: () =>
      either(
        (given) => typeof given === 'object',
        waveform(),
        either(
          (given) => typeof given === 'function',
          callback().transform((value) => ({ value })),
          quantity(dimension).transform((constant) => ({ value: () => constant })),
        ),
      ),
    pixels: () =>
      object({
        input: waveform().refine(({ end }) => Number.isFinite(end), 'Give a pulse that ends'),
        band: z.tuple([frequency, frequency]).refine(([low, high]) => low < high, 'Give the lower end first'),
        count: z.int().min(1).max(4096),
        vary: z.enum(['phase', 'amplitude and phase']).default('phase'),
        phases: z.array(z.number()).optional(),
      }).refine(({ count, phases }) => (phases?.length ?? count) === count, 'Give one of the phases for each pixel'),
  }
}

/** A named control with its own limits alone. */
function namedControl(name: string, given: Control, units: Units): ControlSettings {
  if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name) || name === 'time')
    refuse(`A control cannot be called "${name}".`, 'Use letters, digits and _, from a letter on, and not "time".')
  const hasOneTarget = [given?.along, given?.operator, given?.potential].some((target) => target !== undefined)
  const dimension = hasOneTarget ? dimensionOf(given, name) : 'dimensionless'
  const { along, operator, potential, guess, formula, pixels, ...limits } = parseAt<
    Limits & Omit<ControlSettings, 'name' | 'dimension' | 'limits'>
  >(['controls', name], given, units, (kit) => controlSchemas(kit, hasOneTarget ? dimension : 'energy', units))
  // This comes second, so that a misspelt "operator" is named as such.
  dimensionOf(given, name)
  if ([guess, formula, pixels].filter(Boolean).length > 1)
    refuse(
      `The control ${name} has more than one of "guess", "formula" and "pixels".`,
      'Keep one. A formula starts from the "start" of its parameters, and pixels from their "phases".',
    )
  if (operator && !operator.isHermitian())
    refuse(
      `The operator of the control ${name} is not Hermitian.`,
      'Add its adjoint with plusAdjoint(), and give the other quadrature as a second control.',
    )
  return { name, dimension, limits, along, operator, potential, guess, formula, pixels }
}

function pairsOf(given: unknown, controls: readonly ControlSettings[], units: Units): ControlSet['pairs'] {
  if (given === undefined) return []
  const names = controls.map(({ name }) => name)
  const { pairs } = parseAt<{ pairs: { of: string[]; peak: Quantity }[] }>(
    ['constraints'],
    { pairs: given },
    units,
    ({ z, object }) => ({
      pairs: () => z.array(object({ of: z.tuple([z.string(), z.string()]), peak: z.union([z.number(), z.string()]) })),
    }),
  )
  return pairs.map((pair) => {
    const of = pair.of.map((name) =>
      names.includes(name) ? names.indexOf(name) : refuse(`A pair names no control: "${name}".`, suggest(name, names)),
    )
    const [first, second] = of.map((index) => controls[index])
    if (first === second || first.dimension !== second.dimension)
      refuse(`${first.name} and ${second.name} are no pair.`, 'Name two different controls of the same dimension.')
    const peak = units.value(pair.peak, first.dimension)
    if (!(peak > 0)) refuse(`The peak of ${first.name} and ${second.name} is ${pair.peak}.`, 'Give a positive one.')
    return { of, peak }
  })
}

function parametersOf(given: GivenControls['parameters'], units: Units): ControlSet['parameters'] {
  const ranges = Object.entries(given ?? {}).map(([name, range]) => {
    const { min, max, start } = parseAt<Partial<ControlSet['parameters'][string]>>(
      ['parameters', name],
      range,
      units,
      ({ z, quantity }) => {
        const value = (): Schema<number> => quantity(String(range.dimension ?? 'dimensionless'))
        return { min: value, max: value, start: value, dimension: z.string }
      },
    )
    if (min === undefined || max === undefined || !(min < max) || (start ?? min) < min || (start ?? max) > max)
      refuse(`The parameter ${name} has no range.`, 'Give a "min" below a "max", with any "start" between them.')
    return [name, { min, max, start: start ?? (min + max) / 2 }]
  })
  return Object.fromEntries(ranges)
}

/** The design's named controls, each with its own limits alone, or undefined if it names none. */
export function namedControls({ controls }: GivenControls, units: Units): ControlSettings[] | undefined {
  if (controls === undefined) return undefined
  const named = Object.entries(controls).map(([name, control]) => namedControl(name, control, units))
  return named.length > 0 ? named : refuse('There are no controls.', 'Name one, such as { probe: { along: "z" } }.')
}

/** The named controls, or else one for each of some axes, with all that they inherit and share. */
export function controlSet(
  { constraints, parameters: ranges }: GivenControls,
  named: readonly ControlSettings[] | undefined,
  axes: readonly number[],
  units: Units,
): ControlSet {
  const fields = named ? {} : inherited(constraints, 'electric field', {}, units)
  const own: readonly ControlSettings[] =
    named ?? axes.map((along) => ({ name: AXIS_NAMES[along], dimension: 'electric field', limits: {}, along }))
  if (constraints?.fluence !== undefined && own.some(({ dimension }) => dimension !== own[0].dimension))
    refuse('The fluences of controls of different dimensions cannot be added.', 'Give each control its own "fluence".')
  let total: number | undefined
  const controls = own.map((control) => {
    const { fluence, ...shared } = named ? inherited(constraints, control.dimension, control.limits, units) : fields
    const limits = { ...shared, ...control.limits }
    total = fluence
    requireUsed(limits, control.name)
    return { ...control, limits }
  })
  const parameters = parametersOf(ranges, units)
  const hasParameters = Object.keys(parameters).length > 0
  if (hasParameters && !controls.some(({ formula }) => formula))
    refuse('There are "parameters", but no control has a "formula".', 'Give one, or leave them out.')
  if (!hasParameters && controls.every(({ formula }) => formula))
    refuse('There is nothing to vary.', 'Give the formulas "parameters", each with a "min" and a "max".')
  const pairs = pairsOf(constraints?.pairs, controls, units)
  return { controls, isOneField: !named, pairs, fluence: total, parameters }
}
