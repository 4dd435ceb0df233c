import {
  emptySeries,
  type Measurable,
  type Part,
  parseOptions,
  refuse,
  type Schedule,
  type Series,
  type Simulation,
  Units,
} from '@psilux/core'
import type {
  Cell,
  Column,
  Frames,
  LinePlotOptions,
  MapPlotOptions,
  Output,
  PolarPlotOptions,
  ValueMapOptions,
} from '../output.ts'
import { linePlot, numberList } from '../plots/line.ts'
import { type Film, mapPlot, valueMap } from '../plots/map.ts'
import type { PendingPlot, Plot } from '../plots/plot.ts'
import { polarPlot } from '../plots/polar.ts'
import { csvText, requireEqualColumns } from './csv.ts'
import { type Frame, Iterations, Mesh, meshName } from './mesh.ts'
import { Reel } from './reel.ts'
import { type Dataset, namedUnitAttributes, type Sink, unitAttributes } from './sink.ts'
import { Slabs } from './slabs.ts'
import { subjectOf } from './subject.ts'

const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_ .+-]*$/u
const MOST_LIVE_PLOTS = 24

/** The output of one study. Its methods are bound, so that a study may take them out of the object. */
export class Recorder implements Output {
  private readonly paths = new Set<string>()
  private readonly films = new Map<Frames, Film>()
  private readonly asked: PendingPlot[] = []
  private readonly standard: PendingPlot[] = []

  private readonly iterations: Iterations | undefined

  /** Without a sink, all is checked and nothing is written. */
  constructor(private readonly sink?: Sink) {
    this.iterations = sink && new Iterations(sink)
  }

  readonly series = (
    sim: Simulation,
    name: string,
    measurable: Measurable<number>,
    schedule: Part<Schedule>,
  ): Series<number> => {
    const samples = sim.observe(measurable, schedule)
    if (typeof sim.measure(measurable) !== 'number') {
      refuse(`"${measurable.name}" is not a single number.`, 'Record values on a grid with output.frames.')
    }
    const path = this.claim('series', name)
    const dimension = sim.dimensionOf(measurable)
    const times = this.declare(`${path}/time`, unitAttributes(sim.units, 'time'))
    const values = this.declare(`${path}/value`, {
      ...unitAttributes(sim.units, dimension),
      label: measurable.name,
    })
    const series = emptySeries<number>(sim.units, dimension)
    samples.subscribe(({ time, value }) => {
      series.times.push(time)
      series.values.push(value)
      this.sink?.append(times, [time])
      this.sink?.append(values, [value])
    })
    this.standard.push(
      linePlot({
        title: name,
        x: { label: 'Time', unit: sim.units.symbol('time') },
        y: { label: measurable.name, unit: sim.units.symbol(dimension) },
        lines: [{ label: name, x: series.times, y: series.values }],
      }),
    )
    return series
  }

  readonly frames: Output['frames'] = (sim, name, given, schedule) => {
    const { units } = sim
    const { measurables, label, dimension } = subjectOf(sim, given)
    const sources = measurables.map(([component, measurable]) => new Slabs(name, component, measurable))
    const streams = sources.map(({ outline }) => sim.observe(outline, schedule))
    const components = new Map(sources.flatMap(({ outline }) => sim.measure(outline)))
    this.claim('frames', name)
    this.claim('meshes', meshName(name))
    const mesh = new Mesh({ name, label, dimension, units, components }, this.sink)
    // Plots show the first component.
    const [[shown, axes]] = components
    const reel = new Reel(axes)
    let [frame, arrived]: [Frame | undefined, number] = [undefined, 0]
    for (const [n, stream] of streams.entries()) {
      stream.subscribe(({ value, ...tick }) => {
        frame ??= mesh.begin(this.iterations?.numberFor(sim, tick, name) ?? 0, tick.time)
        sources[n].each(sim, value, (component, slab) => {
          if (component === shown) reel.add(tick.time, slab)
          frame?.append(component, slab)
        })
        if (++arrived % streams.length > 0) return
        frame.end()
        frame = undefined
      })
    }
    const frames = { name }
    this.films.set(frames, { reel, units, dimension, label: `${shown === 're' ? 'Re ' : ''}${measurables[0][1].name}` })
    if (reel.isPlottable) this.standard.push(mapPlot({ title: name, frames }, this.films))
    return frames
  }

  readonly table = (name: string, given: Readonly<Record<string, Column>>): void => {
    const { columns } = parseOptions(
      (kit) => ({
        columns: kit.z.record(
          kit.z.string(),
          kit.object({ unit: kit.z.string().default(''), values: numberList(kit) }),
        ),
      }),
      { columns: given },
      new Units('SI'),
    )
    const entries = Object.entries(columns)
    requireEqualColumns(name, Object.fromEntries(entries.map(([column, { values }]) => [column, values])))
    const path = this.claim('tables', name)
    this.sink?.group(path, { columns: Object.keys(columns) })
    for (const [column, { unit, values }] of entries) {
      this.declare(this.claim(path, column), namedUnitAttributes(unit), Float64Array.from(values))
    }
  }

  readonly csv = (name: string, columns: Readonly<Record<string, ArrayLike<Cell>>>): void => {
    const text = csvText(name, columns)
    this.claim('CSV files', name)
    this.sink?.attach(`${name.replace(/\.csv$/, '')}.csv`, text)
  }

  readonly linePlot = (options: LinePlotOptions): void => {
    this.asked.push(linePlot(options))
  }

  readonly polarPlot = (options: PolarPlotOptions): void => {
    this.asked.push(polarPlot(options))
  }

  readonly mapPlot = (options: MapPlotOptions | ValueMapOptions): void => {
    this.asked.push(options && 'values' in options ? valueMap(options) : mapPlot(options, this.films))
  }

  /** The plots that the study asked for or, if there are none, one of each thing that it recorded. */
  plots(): Plot[] {
    return (this.asked.length > 0 ? this.asked : this.standard).map((draw) => draw())
  }

  /** Plots of the latest things that are being recorded, for a study that is still running. */
  recordings(): Plot[] {
    return this.standard.slice(-MOST_LIVE_PLOTS).map((draw) => draw())
  }

  private claim(group: string, name: string): string {
    const path = `${group}/${name}`
    if (typeof name !== 'string' || !NAME.test(name)) {
      refuse(
        `"${name}" cannot be a name in the results.`,
        'Start with a letter or digit, and use only those, spaces and _ . + -',
      )
    }
    if (this.paths.has(path)) refuse(`The name "${name}" is used twice in ${group}.`, 'Give each a name of its own.')
    this.paths.add(path)
    return path
  }

  private declare(
    path: string,

    attributes: Dataset['attributes'],
    values: ArrayLike<number> = [],
  ): Dataset {
    const dataset = { path, attributes }
    this.sink?.append(dataset, values)
    return dataset
  }
}
