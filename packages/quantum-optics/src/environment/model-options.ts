import { type OptionKit, type Output, parseOptions, pulseContract, refuse } from '@psilux/core'
import type { DriveSetting } from './drives.ts'
import { frequenciesOf } from './emitters.ts'
import type { GreenTensor } from './green-tensor.ts'
import type { LightModelOptions } from './model-types.ts'
import { colourShape } from './options.ts'

function modelShape(kit: OptionKit) {
  const { z, object, list, quantity, either } = kit
  const rates = list(quantity('rate', 'non-negative')).default([0])
  const narrowband = object({
    envelope: kit.part(pulseContract).optional(),
    amplitude: quantity('electric field').optional(),
    rabi: quantity('angular frequency', 'non-negative').optional(),
    detuning: quantity('angular frequency').optional(),
    ...colourShape(kit),
  }).refine(
    ({ amplitude, rabi }) => (amplitude === undefined) !== (rabi === undefined),
    'Give one of "amplitude" and "rabi"',
  )
  const light = either(
    (given) => typeof given === 'object' && given !== null && 'fills' in given,
    kit.part(pulseContract),
    narrowband,
  )
  return {
    light: z.enum(['auto', 'markov', 'modes']).default('auto'),
    modes: z.int().min(1).max(24).optional(),
    tolerance: z.number().positive().max(2).default(0.01),
    bandwidth: quantity('angular frequency', 'positive').optional(),
    excitations: z.int().min(1).max(1000).optional(),
    drives: z
      .record(
        z.string(),
        either((given) => typeof given === 'number', z.number(), light),
      )
      .optional(),
    dephasing: rates,
    pumping: rates,
    decay: rates,
  }
}

/** The options of a model, with a rate for every emitter or transition and a setting for every drive that is on. */
export type ModelSettings = Omit<Output<ReturnType<typeof modelShape>>, 'drives'> & {
  readonly drives: readonly [string, DriveSetting][]
}

export function modelSettings(
  options: LightModelOptions | undefined,
  { units, emitters, lightings }: GreenTensor,
): ModelSettings {
  const given = parseOptions(modelShape, options, units)
  if (given.modes !== undefined && given.light === 'markov')
    refuse("Markov's approximation has no modes.", 'Leave "modes" or "light" out.')
  const forEach = (name: 'dephasing' | 'pumping' | 'decay', things: readonly unknown[], what: string): number[] => {
    const rates = given[name]
    if (rates.length === 1 || rates.length === things.length) return things.map((_, n) => rates[n] ?? rates[0])
    return refuse(
      `"${name}" has ${rates.length} rates for ${things.length} ${what}.`,
      'Give one for all, or one for each.',
    )
  }
  const own = [...lightings].filter(([, { isTransfer }]) => !isTransfer).map(([name]) => [name, 1] as const)
  const drives = (given.drives ? Object.entries(given.drives) : own).map(([name, drive]): [string, DriveSetting] => {
    if (typeof drive === 'number' || 'terms' in drive) return [name, drive]
    const line = emitters.lines[0].angularFrequency
    const [angularFrequency = line, ...others] = [
      ...frequenciesOf(drive, units),
      ...(drive.detuning === undefined ? [] : [line + drive.detuning]),
    ]
    if (others.length > 0)
      refuse(
        `The drive "${name}" has several frequencies.`,
        'Give one of "detuning", "wavelength", "frequency", "angularFrequency" and "energy".',
      )
    return [name, { amplitude: drive.amplitude, rabi: drive.rabi, envelope: drive.envelope, angularFrequency }]
  })
  return {
    ...given,
    light: given.modes === undefined ? given.light : 'modes',
    drives,
    dephasing: forEach('dephasing', emitters.levels, 'emitters'),
    pumping: forEach('pumping', emitters.lines, 'transitions'),
    decay: forEach('decay', emitters.lines, 'transitions'),
  }
}
