import type {
  AxisName,
  ComplexNumber,
  ComposeOptions,
  Direction,
  Energy,
  FieldSystem,
  Length,
  OptionKit,
  Output,
  Part,
  Place,
  Plugin,
  Pulse,
  Quantity,
  Simulation,
  Time,
} from '@psilux/core'

/** A transition dipole. Give `dipole` or `rate`. */
export interface TransitionDipole {
  /** Its direction. Components `[re, im]` make it elliptical: `{ x: 1, y: [0, 1] }` is circular. */
  readonly along: Direction | Readonly<Partial<Record<AxisName, number | ComplexNumber>>>
  /** The magnitude of ⟨lower|d|upper⟩. */
  readonly dipole?: Quantity
  /** The rate at which it would decay in vacuum, with as many dimensions as the grid. */
  readonly rate?: Quantity
}

/** A colour of light. Give one of the four. */
export interface Colour {
  /** In vacuum. */
  readonly wavelength?: Length
  /** In cycles per time. */
  readonly frequency?: Quantity
  /** In radians per time. */
  readonly angularFrequency?: Quantity
  /** Of a photon. */
  readonly energy?: Energy
}

/** An emitter with the levels 0 and 1. Its line is the one that it has in the endless host medium. */
export interface TwoLevelEmitter extends TransitionDipole, Colour {
  /** Where it is. Default: the origin. */
  readonly at?: Place<Length>
}

/** An emitter with any levels. */
export interface MultilevelEmitter {
  /** Where it is. Default: the origin. */
  readonly at?: Place<Length>
  /** The energy of each level. */
  readonly levels: readonly Energy[]
  /** The pairs of levels that light joins. */
  readonly transitions: readonly (TransitionDipole & { readonly between: readonly [number, number] })[]
}

/** Where the emitted light is seen, through a polariser. Give `at` or `direction`. */
export interface Detector {
  /** A point on the grid. */
  readonly at?: Place<Length>
  /** A direction, at a great distance. */
  readonly direction?: Direction
  /** The component of E that it sees. */
  readonly along: Direction
}

/** A way of lighting the structure that is measured once, for all pulses. */
export interface Illumination {
  /** Makes the sources for a pulse, as in `(pulse) => planeWave({ direction: 'x', pulse })`. */
  readonly source: (pulse: Part<Pulse>) => Plugin | readonly Plugin[]
  /** The polarisation of that pulse, for a source that has none of its own. */
  readonly along?: Direction
}

/** The options of {@link measureEnvironment}. */
export interface EnvironmentOptions extends Omit<ComposeOptions, 'plugins'> {
  /** A field solver with its media, and its absorbers. No sources. */
  readonly structure: readonly Plugin[]
  /** One or more. */
  readonly emitters: TwoLevelEmitter | MultilevelEmitter | readonly (TwoLevelEmitter | MultilevelEmitter)[]
  /** By name: sources with their own pulses, or illuminations. Each takes one more run. */
  readonly drives?: Readonly<Record<string, Plugin | readonly Plugin[] | Illumination>>
  /** By name. They take no runs. */
  readonly detectors?: Readonly<Record<string, Detector>>
  /** A study's `compose`, which brings its flags, progress and checkpoints. Default: the plain one. */
  readonly compose?: (options: ComposeOptions) => Promise<Simulation>
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** On a 1D grid, one over the area of the mode; on a 2D grid, one over its thickness. Default: 1 in the simulation's units. */
  readonly density?: Quantity
  /** The angular frequencies to measure between. Default: from half the lowest line to 1.5 times the highest. */
  readonly band?: readonly [low: Quantity, high: Quantity]
  /** A run ends once going on changes the tensor by less than this share. Default: 1e-3. */
  readonly tolerance?: number
  /** The longest that a run goes on after its pulse. Default: 1,000 periods, or 50 crossings of the grid if that is more. */
  readonly duration?: Time
}

type Shape = ReturnType<typeof environmentShape>
/** The options in the simulation's units. */
export type Settings = Output<Shape>

/** The schemas of a {@link Colour}. */
export const colourShape = ({ quantity }: OptionKit) => ({
  wavelength: quantity('length', 'positive').optional(),
  frequency: quantity('frequency', 'positive').optional(),
  angularFrequency: quantity('angular frequency', 'positive').optional(),
  energy: quantity('energy', 'positive').optional(),
})

const has = (key: string) => (given: unknown) => typeof given === 'object' && given !== null && key in given

export function environmentShape(kit: OptionKit) {
  const { z, object, list, quantity, either } = kit
  const component = kit.complex('dimensionless').default([0, 0])
  const dipole = {
    along: either(
      (given) => typeof given !== 'object',
      kit.direction().transform((way) => way.map((part): ComplexNumber => [part, 0])),
      object({ x: component, y: component, z: component })
        .transform(({ x, y, z }) => [x, y, z])
        .refine((way) => way.flat().some(Boolean), 'A direction cannot be the zero vector'),
    ),
    dipole: quantity('dipole moment', 'positive').optional(),
    rate: quantity('rate', 'positive').optional(),
  }
  const at = kit.position().default([0, 0, 0])
  const level = z.int().min(0)
  const plugins = list(z.custom<Plugin>(has('name'), 'Pass what a plugin function returns, as in cpml()'))
  const emitter = either(
    (given) => has('levels')(given) || has('transitions')(given),
    object({
      at,
      levels: z.array(quantity('energy')).min(2),
      transitions: z.array(object({ between: z.tuple([level, level]), ...dipole })).min(1),
    }),
    object({ at, ...dipole, ...colourShape(kit) }),
  )
  const illumination = object({ source: kit.callback<Illumination['source']>(), along: kit.direction().optional() })
  const detector = object({
    at: kit.position().optional(),
    direction: kit.direction().optional(),
    along: kit.direction(),
  }).refine(({ at, direction }) => !at !== !direction, 'Give one of "at" and "direction"')
  const frequency = quantity('angular frequency', 'positive')
  return {
    structure: plugins,
    emitters: list(emitter).refine(({ length }) => length > 0, 'Give at least one emitter'),
    drives: z.record(z.string(), either(has('source'), illumination, plugins)).default({}),
    detectors: z.record(z.string(), detector).default({}),
    compose: kit.callback<NonNullable<EnvironmentOptions['compose']>>().optional(),
    on: z.custom<Plugin<FieldSystem>>().optional(),
    density: z.union([z.number(), z.string()]).optional(),
    band: z.tuple([frequency, frequency]).optional(),
    tolerance: z.number().min(1e-8).max(0.1).default(1e-3),
    duration: quantity('time', 'positive').optional(),
  }
}
