import type { DesignedPulse, PulseDesign, TargetState } from '@psilux/control'
import { type Dimension, PsiluxError, parseOptions, refuse, type Units } from '@psilux/core'
import type { Output } from '@psilux/io'
import { maxNorm, spectrum } from '@psilux/numerics'

/** The spectra end half as far again beyond the frequency below which this share of the power lies. */
const POWER_SHOWN = 0.999
const MAP_POINTS = 160
/** The spectrogram's window is a Gaussian this many times shorter than the pulse. */
const WINDOWS = 16

/** What {@link plotDesign} shows. A unit that is left out is the simulation's. */
export interface PlotDesignOptions {
  /** The states whose populations are drawn, by their labels. */
  readonly populations: Readonly<Record<string, TargetState>>
  /** The unit of time, such as `fs`. */
  readonly time?: string
  /** The unit of the field, such as `V/nm`. */
  readonly field?: string
  /** The unit of controls that are energies, such as `MHz`. */
  readonly energy?: string
  /** The unit of the spectra's axis: a photon energy, a frequency or an angular frequency, such as `eV` or `GHz`. */
  readonly frequency?: string
}

interface Scale {
  readonly label: string
  readonly unit: string
  /** The number of these units in one of the simulation's. */
  readonly factor: number
}

const scaleOf = (units: Units, label: string, dimension: Dimension, unit: string | undefined): Scale =>
  unit === undefined
    ? { label, unit: units.symbol(dimension), factor: 1 }
    : { label, unit, factor: 1 / units.value(`1 ${unit}`, dimension) }

function frequencyScale(units: Units, unit: string | undefined): Scale {
  const kinds = [
    ['Angular frequency', 'angular frequency', 1],
    ['Frequency', 'frequency', 1 / (2 * Math.PI)],
    ['Photon energy', 'energy', units.hbar],
  ] as const
  for (const [label, dimension, perRadian] of kinds) {
    try {
      const scale = scaleOf(units, label, dimension, unit)
      return { ...scale, factor: scale.factor * perRadian }
    } catch (error) {
      if (!(error instanceof PsiluxError && error.code === 'wrong-dimension')) throw error
    }
  }
  return refuse(
    `"${unit}" is not a unit of frequency or energy in the ${units.system} system.`,
    'Give one such as eV, GHz or rad/fs, or none.',
    'wrong-dimension',
  )
}

/** The largest value of the controls that have a control's dimension, by which different dimensions are compared. */
function sizeOf({ controls, fields }: DesignedPulse, name: string): number {
  const alike = Object.keys(fields).filter((other) => controls[other].dimension === controls[name].dimension)
  return Math.max(...alike.map((other) => maxNorm(fields[other]))) || 1
}

/** The power of all controls round each time and angular frequency, relative to its peak. */
function spectrogram(best: DesignedPulse, moments: readonly number[], omegas: readonly number[]): number[] {
  const { times, fields } = best
  const signals = Object.entries(fields).map(([name, row]) => ({ row, size: sizeOf(best, name) }))
  const width = times[times.length - 1] / WINDOWS
  const power = moments.flatMap((moment) => {
    const near = [...times.keys()].filter((n) => Math.abs(times[n] - moment) < 4 * width)
    const rows = signals.map(({ row, size }) =>
      near.map((n) => (row[n] / size) * Math.exp(-(((times[n] - moment) / width) ** 2) / 2)),
    )
    return omegas.map((omega) =>
      rows.reduce((sum, row) => {
        // Goertzel's recurrence, for evenly spaced samples.
        const twice = 2 * Math.cos(omega * times[1])
        let [last, before] = [0, 0]
        for (const value of row) [last, before] = [value + twice * last - before, last]
        return sum + Math.max(0, last * last + before * before - twice * last * before)
      }, 0),
    )
  })
  const peak = power.reduce((most, value) => Math.max(most, value), 0) || 1
  return power.map((value) => value / peak)
}

/** Adds a design's convergence, its best pulse with spectrum and spectrogram, and the populations to a report. */
export function plotDesign(output: Output, design: PulseDesign, options: PlotDesignOptions): void {
  const { units } = design
  const given = parseOptions(
    ({ z }) => {
      const unit = z.string().optional()
      return {
        populations: z.record(z.string(), z.custom<TargetState>()),
        time: unit,
        field: unit,
        energy: unit,
        frequency: unit,
      }
    },
    options,
    units,
  )
  const time = scaleOf(units, 'Time', 'time', given.time)
  const scales = {
    'electric field': scaleOf(units, 'Field', 'electric field', given.field),
    energy: scaleOf(units, 'Control', 'energy', given.energy),
    dimensionless: scaleOf(units, 'Control', 'dimensionless', undefined),
  }
  const frequency = frequencyScale(units, given.frequency)
  const axis = ({ label, unit }: Scale): { label: string; unit: string } => ({ label, unit })
  const scaled = (values: ArrayLike<number>, { factor }: Scale): number[] =>
    Array.from(values, (value) => value * factor)
  const best = design.best()
  const { costs, times } = best
  const controls = Object.entries(best.fields).map(([name, values]) => ({
    name,
    label: /^[xyz]$/.test(name) ? `Along ${name}` : name,
    dimension: best.controls[name].dimension,
    size: sizeOf(best, name),
    ...spectrum({ times, values }),
  }))

  const { angularFrequencies } = controls[0]
  let power = 0
  const below = angularFrequencies.map((_, k) => {
    for (const { amplitudes, size } of controls) power += (amplitudes[k] / size) ** 2
    return power
  })
  const shown = Math.min(below.length, Math.ceil(1.5 * below.findIndex((sum) => sum >= POWER_SHOWN * power)) + 8)
  const upTo = (end: number): number[] => Array.from({ length: MAP_POINTS }, (_, n) => (end * n) / (MAP_POINTS - 1))
  const [moments, omegas] = [upTo(times[times.length - 1]), upTo(angularFrequencies[shown - 1])]
  const labels = Object.keys(given.populations)

  output.linePlot({
    title: 'Convergence',
    x: { label: 'Iteration' },
    y: { label: 'Cost', log: costs.every((cost) => cost > 0) },
    lines: [{ label: 'Cost', x: [...costs.keys()], y: costs }],
  })
  const dimensions = [...new Set(controls.map(({ dimension }) => dimension))]
  for (const dimension of dimensions) {
    const [scale, own] = [scales[dimension], controls.filter((control) => control.dimension === dimension)]
    const which = dimensions.length > 1 ? `: ${own.map(({ name }) => name).join(', ')}` : ''
    const hasUnit = given.time && (dimension === 'energy' ? given.energy : dimension === 'dimensionless' || given.field)
    output.linePlot({
      title: `The designed pulse${which}`,
      x: axis(time),
      y: axis(scale),
      lines: own.map(({ label, name }) => ({
        label,
        x: scaled(best.columns.time, time),
        y: scaled(best.columns[name], scale),
      })),
    })
    output.linePlot({
      title: `The pulse's spectrum${which}`,
      x: axis(frequency),
      y: { label: 'Amplitude', unit: hasUnit ? `${scale.unit} ${time.unit}`.trim() : undefined },
      lines: own.map(({ label, amplitudes }) => ({
        label,
        x: scaled(angularFrequencies.subarray(0, shown), frequency),
        y: amplitudes.subarray(0, shown).map((value) => value * scale.factor * time.factor),
      })),
    })
  }
  output.mapPlot({
    title: "The pulse's spectrogram",
    x: { ...axis(time), points: scaled(moments, time) },
    y: { ...axis(frequency), points: scaled(omegas, frequency) },
    colour: { label: 'Relative power' },
    values: spectrogram(best, moments, omegas),
  })
  output.linePlot({
    title: 'Populations',
    x: axis(time),
    y: { label: 'Population' },
    lines: design
      .populations(best.fields, Object.values(given.populations))
      .map((series, n) => ({ label: labels[n], x: scaled(series.times, time), y: series.values })),
  })
}
