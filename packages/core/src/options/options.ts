import * as z from 'zod'
import type { ComplexNumber } from '../contracts/wave-absorber.ts'
import { PsiluxError, refuse, suggest } from '../errors.ts'
import { AXIS_NAMES } from '../grid/axis.ts'
import type { Token } from '../plugins/token.ts'
import type { Dimension } from '../units/dimensions.ts'
import type { Quantity } from '../units/quantity.ts'
import type { UnitSystem, Units } from '../units/units.ts'
import { explain } from './explain.ts'
import type { Direction, Extent, Place, Ranges } from './geometry.ts'
import type { Part } from './part.ts'

/** A zod schema that turns what a user gives into what a plugin gets. */
export type Schema<Checked, Given = unknown> = z.ZodType<Checked, Given>
/** A zod schema for each option. */
export type Shape = z.core.$ZodShape
/** The options as a user writes them. */
export type Input<Options extends Shape> = keyof Options extends never ? object : z.input<z.ZodObject<Options>>
/** The options once checked, with quantities as numbers and parts resolved. */
export type Output<Options extends Shape> = z.output<z.ZodObject<Options>>

/** The pieces from which option schemas are built. */
export interface OptionKit {
  /** zod itself, so that a plugin needs no copy of its own. */
  readonly z: typeof z
  /** An object that refuses unknown keys, and names the nearest known one. */
  object<Options extends Shape>(shape: Options): z.ZodObject<Options, z.core.$strict>
  /** A quantity of a dimension, as a number in the simulation's units. */
  quantity(dimension: Dimension, sign?: 'positive' | 'non-negative'): z.ZodType<number, number | string>
  /** A {@link Part} that fills a contract, resolved. */
  part<Contract>(contract: Token<Contract>): z.ZodType<Contract, Part<Contract>>
  /** One value or a list of them, as a list. */
  list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[], z.input<Item> | readonly z.input<Item>[]>
  /** A value that one schema checks if `isFirst`, and otherwise another. Unlike a union, it keeps the message of the one that was meant. */
  either<First extends z.ZodType, Second extends z.ZodType>(
    isFirst: (given: unknown) => boolean,
    first: First,
    second: Second,
  ): z.ZodType<z.output<First | Second>, z.input<First | Second>>
  /** A function. */
  callback<Signature extends (...parameters: never[]) => unknown>(): z.ZodType<Signature, Signature>
  /** A point, as its three coordinates. */
  position(): z.ZodType<readonly number[], Place<number | string>>
  /** `'x'`, `'y'` or `'z'`, as 0, 1 or 2. */
  axis(): z.ZodType<number, 'x' | 'y' | 'z'>
  /** A quantity or a pair `[re, im]` of them, as a pair. */
  complex(dimension: Dimension): z.ZodType<ComplexNumber, Quantity | readonly [Quantity, Quantity]>
  /** A {@link Direction}, as a unit vector. */
  direction(): z.ZodType<number[], Direction>
  /** A coordinate or a range of them, as its two ends. */
  range(): z.ZodType<readonly [number, number], number | string | readonly (number | string)[]>
  /** An {@link Extent}, as its range along each axis. */
  extent(): z.ZodType<Ranges, Extent>
  /** A deprecated name of the option `current` beside it, which then gets its value. Giving both is refused. */
  aliasOf(current: string): z.ZodOptional<z.ZodType<never, unknown>>
}

/** A schema from a function that throws a {@link PsiluxError}; zod then adds the option's path. */
function checked<In, Out>(convert: (value: In) => Out): z.ZodType<Out, In> {
  return z
    .custom<In>((value) => value !== undefined)
    .transform((value, context) => {
      try {
        return convert(value)
      } catch (error) {
        if (!(error instanceof PsiluxError)) throw error
        context.issues.push({ code: 'custom', input: value, params: { error } })
        return z.NEVER
      }
    })
}

/** Resolves a part, after checking that it is one and fills the contract. */
export function resolvePart<Contract>(part: Part<Contract>, contract: Token<Contract>, units: Units): Contract {
  if (part?.fills === contract) return part.resolve(units)
  const given = part?.fills ? `${part.name}() is a ${part.fills.name}, but a` : 'A'
  return refuse(`${given} ${contract.name} is needed.`, `Pass one, such as ${contract.example}.`, 'invalid-option', {
    value: part,
  })
}

/** Schemas never change, so equal arguments can share one. */
function shared<Arguments extends unknown[], Made>(make: (...given: Arguments) => Made): (...given: Arguments) => Made {
  const made = new Map<string, Made>()
  return (...given) => {
    const key = given.join()
    if (!made.has(key)) made.set(key, make(...given))
    return made.get(key) as Made
  }
}

/** The current name that each schema from `aliasOf` stands for. */
const aliases = new WeakMap<object, string>()

/** The options, with each deprecated name replaced by the current one, in nested objects too. */
function withCurrentNames(given: unknown, schema: z.ZodType): unknown {
  const { innerType, shape } = schema.def as { innerType?: z.ZodType; shape?: Record<string, z.ZodType> }
  if (innerType) return withCurrentNames(given, innerType)
  if (!shape || typeof given !== 'object' || given === null) return given
  let options = given as Record<string, unknown>
  for (const [name, member] of Object.entries(shape)) {
    if (options[name] === undefined) continue
    const [current, value] = [aliases.get(member), withCurrentNames(options[name], member)]
    if (current !== undefined && options[current] !== undefined)
      refuse(`"${name}" is an older name of "${current}", and both are given.`, `Give only "${current}".`)
    if (current !== undefined || value !== options[name]) {
      const { [name]: _, ...others } = options
      options = { ...others, [current ?? name]: value }
    }
  }
  return options
}

function kitFor(units: Units): OptionKit {
  const kit: OptionKit = {
    z,
    object: (shape) =>
      z.strictObject(shape, {
        error: (issue) => (issue.code === 'unrecognized_keys' ? suggest(issue.keys[0], Object.keys(shape)) : undefined),
      }),
    quantity: shared((dimension, sign) =>
      checked((given: number | string) => {
        if (typeof given !== 'number' && typeof given !== 'string') {
          refuse(`It must be a quantity (${dimension}).`, 'Give a number, or a string with a unit.', 'invalid-option', {
            value: given,
          })
        }
        const value = units.value(given, dimension)
        const wrong = sign === 'positive' ? value <= 0 : sign === 'non-negative' && value < 0
        return wrong
          ? refuse(`${given} is not ${sign}.`, `Give a ${sign} value.`, 'invalid-option', { value: given })
          : value
      }),
    ),
    part: <Contract>(contract: Token<Contract>) =>
      checked((part: Part<Contract>) => resolvePart(part, contract, units)),
    list: (item) =>
      z.preprocess((given) => (Array.isArray(given) || given === undefined ? given : [given]), z.array(item)) as never,
    either: (isFirst, first, second) =>
      z.unknown().transform((given, context) => {
        const result = (isFirst(given) ? first : second).safeParse(given, { reportInput: true })
        if (result.success) return result.data
        context.issues.push(...(result.error.issues as typeof context.issues))
        return z.NEVER
      }) as never,
    callback: <Signature>() =>
      checked((given: Signature) => {
        if (typeof given !== 'function')
          refuse('It must be a function.', 'Pass one.', 'invalid-option', { value: given })
        // A function that was read from a file knows its unit system.
        const { units: system = units.system } = given as { units?: unknown }
        if (system === units.system) return given
        return refuse(
          `It was read in the ${system} system, but the simulation has ${units.system}.`,
          `Read the file with units: '${units.system}'.`,
          'invalid-option',
          { value: system },
        )
      }),
    position: shared(() => {
      const coordinate = kit.quantity('length').default(0)
      return kit
        .object({ x: coordinate, y: coordinate, z: coordinate })
        .transform((place) => [place.x, place.y, place.z])
    }),
    axis: shared(() => z.enum(['x', 'y', 'z']).transform((name) => 'xyz'.indexOf(name))),
    complex: shared((dimension) => {
      const part = kit.quantity(dimension)
      return z.preprocess((given) => (Array.isArray(given) ? given : [given, 0]), z.tuple([part, part])) as never
    }),
    direction: shared(() => {
      const part = z.number().default(0)
      const vector = kit
        .object({ x: part, y: part, z: part })
        .refine((v) => Math.hypot(v.x, v.y, v.z) > 0, 'A direction cannot be the zero vector')
        .transform((v) => [v.x, v.y, v.z].map((along) => along / Math.hypot(v.x, v.y, v.z)))
      const named = z
        .enum(['x', 'y', 'z', '-x', '-y', '-z'])
        .transform((name) => AXIS_NAMES.map((axis) => (name === axis ? 1 : name === `-${axis}` ? -1 : 0)))
      return z.union([named, vector])
    }),
    range: shared(() =>
      kit
        .list(kit.quantity('length'))
        .refine(
          (ends) => ends.length === 1 || (ends.length === 2 && ends[0] <= ends[1]),
          'Give a coordinate, or a range with its lower end first',
        )
        .transform((ends) => [ends[0], ends[ends.length - 1]] as const),
    ),
    aliasOf(current) {
      const schema = z.never().optional()
      aliases.set(schema, current)
      return schema
    },
    extent: shared(() => {
      const along = kit.range().optional()
      return kit.object({ x: along, y: along, z: along }).transform(({ x, y, z }) => [x, y, z]) as never
    }),
  }
  return kit
}

/** Types a function for {@link parseOptions} that is kept in a constant, so that its schemas are built only once. */
export const optionsOf = <Options extends Shape>(shape: (kit: OptionKit) => Options): typeof shape => shape

/** For each unit system, its kit and the schema that each function has built with it. */
const systems = new Map<UnitSystem, { readonly kit: OptionKit; readonly schemas: WeakMap<object, z.ZodObject> }>()

/**
 * Checks options against their schemas, and throws an error that names the first one at fault. Building schemas costs
 * far more than using them, so each function `shape` is called once for a unit system.
 */
export function parseOptions<Options extends Shape>(
  shape: (kit: OptionKit) => Options,
  given: unknown,
  units: Units,
): Output<Options> {
  const known = systems.get(units.system) ?? { kit: kitFor(units), schemas: new WeakMap() }
  const schema = known.schemas.get(shape) ?? known.kit.object(shape(known.kit))
  systems.set(units.system, known)
  known.schemas.set(shape, schema)
  const result = schema.safeParse(withCurrentNames(given ?? {}, schema), { reportInput: true, jitless: true })
  if (result.success) return result.data as Output<Options>
  throw explain(result.error.issues)
}
