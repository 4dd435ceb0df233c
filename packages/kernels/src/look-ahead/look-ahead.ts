/**
 * Runs a large program whose inputs depend on its outputs, without taking it back and without giving up its tiles in
 * time. Only the light cone of the outputs is run ahead, on copies, as often as the inputs need to settle. The inputs are
 * recorded, and the whole program then replays them, many repeats in one call. The bits are those of the plain program.
 */
import { boxOf, disjointHulls, intersect, sizeOf } from '../box.ts'
import { type Kernel, kernel } from '../kernel.ts'
import { DEPTHS } from '../planning/plan.ts'
import { recorderOf } from '../recording.ts'
import { rewriter, viewsOf } from '../rewrite.ts'
import type { View } from '../view.ts'
import { type Clipped, lightCone, type Traced, trace, untiledWork, workOf } from './light-cone.ts'
import { type Builder, footprintOf, patchOf } from './patch.ts'

/**
 * Three arrays on one box, at which a program meets its caller. Only kernels that write them read the last two. Ports may
 * be disjoint parts of the same arrays, if each has kernels of its own.
 */
export interface ProgramPort {
  /** What the program reads. It is steady during an exchange. */
  readonly input: View
  /** The output on which the input of the same exchange depends, such as a mean over it. */
  readonly feedback: View
  /** The output at the end of an exchange. */
  readonly output: View
}

/** A program that trades values at its ports once every few repeats, which make an exchange. Exchanges count from 0. */
export interface LookAhead {
  /** The most exchanges between {@link begin} and {@link catchUp}. */
  readonly depth: number
  /** The arrays that stand still until {@link catchUp}, and so need no snapshot. */
  readonly deferred: readonly View[]
  /** Starts so many exchanges from the present state. */
  begin(exchanges: number): void
  /** Only where the feedback does not depend on the same exchange's input: writes it. It must precede {@link advance}. */
  readonly foresee?: (exchange: number) => void
  /** Takes an exchange with the present inputs, as far as the ports can tell. */
  advance(exchange: number): void
  /** Keeps the state before an exchange, other than that of the ports. */
  save(): void
  /** Goes back to it. */
  restore(): void
  /** Takes all else through the exchanges, with the inputs that each had last. */
  catchUp(exchanges: number): void
}

/** What a look-ahead is for. */
export interface LookAheadOptions {
  readonly ports: readonly ProgramPort[]
  /** The repeats of one exchange. */
  readonly repeats: number
  /** What the inputs of an exchange depend on, of that same exchange: nothing, the feedback alone, or both outputs. */
  readonly dependence: 'none' | 'feedback' | 'outputs'
}

/** A longer cone takes long to build, and fills most grids. */
const MOST_REPEATS = 128
/** Each cone has loops of its own to compile. */
const MOST_CONES = 16
/** The passes that an exchange is expected to take where it iterates. */
const PASSES = 1.5

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0)
const nothing = (): void => {}
const outputsOf = (ports: readonly ProgramPort[]): View[] => ports.flatMap(({ feedback, output }) => [feedback, output])
const writesAny = ({ statements }: Kernel, views: readonly View[]): boolean =>
  statements.some(({ target }) => views.some(({ memory }) => memory === target.memory))

interface Cone {
  readonly outputs: readonly View[]
  readonly parts: Clipped[][]
}

/** Ports share a cone if one round both is smaller than two. No port lies within the hull of another group. */
function groupsOf(ports: readonly ProgramPort[], repeats: number): ProgramPort[][] {
  let hulls = ports.map(({ output }) => output.box)
  for (let margin = 2 * repeats; margin === 2 * repeats || hulls.length > MOST_CONES; margin *= 2)
    hulls = disjointHulls(hulls, margin)
  return hulls.map((box) => ports.filter(({ output }) => sizeOf(intersect(box, output.box)) > 0))
}

/** The cones and the depth with the least work for an exchange; undefined if that is to run the program in place. */
function cheapest(
  program: readonly Traced[],
  { ports, repeats }: LookAheadOptions,
  iterates: boolean,
  ranks: number,
): { cones: Cone[]; depth: number } | undefined {
  const { whole, penalty } = untiledWork(program, ranks)
  const [deep, shallow] = DEPTHS
  const inOneCall = (count: number): number =>
    whole * (count + (penalty * ((count % deep) - (count % shallow))) / shallow + penalty * (count % shallow))
  const passes = iterates ? PASSES : 1
  let least = passes * inOneCall(repeats) + (iterates ? whole * (1 + penalty) : 0)
  let best: { cones: Cone[]; depth: number } | undefined
  for (let depth = 1; depth <= deep && depth * repeats <= MOST_REPEATS; depth *= 2) {
    let work = inOneCall(depth * repeats)
    const cones = groupsOf(ports, depth * repeats).flatMap((group): Cone[] => {
      const outputs = outputsOf(group)
      const parts = lightCone(program, outputs, depth * repeats, (least * depth - work) / passes)
      work += parts ? passes * sum(parts.flat().map(({ box, traced }) => workOf(box, traced.accesses))) : Infinity
      if (!parts) return []
      const copying = sum([...footprintOf(parts, outputs).values()].map((box) => workOf(box, 4)))
      const recording = depth * repeats * sum(group.map(({ input }) => workOf(input.box, 4)))
      work += copying * (iterates ? 1 + depth : 1) + passes * recording
      return [{ outputs, parts }]
    })
    if (work / depth >= least) continue
    least = work / depth
    best = { cones, depth }
  }
  return best
}

/** How many kernels the feedback takes, if all of them come before any input is read. */
function foreseeable(kernels: readonly Kernel[], ports: readonly ProgramPort[]): number | undefined {
  const [feedback, inputs] = [ports.map((port) => port.feedback), new Set(ports.map(({ input }) => input.memory))]
  const count = kernels.findLastIndex((one) => writesAny(one, feedback)) + 1
  const read = viewsOf(kernels.slice(0, count).flatMap(({ statements }) => statements.map(({ value }) => value)))
  return read.some(({ memory }) => inputs.has(memory)) ? undefined : count
}

/** One repeat in place, with a pause once the feedback is known. */
function inTwoParts(engine: Builder, kernels: readonly Kernel[], count: number): LookAhead {
  const [before, after] = [engine.program(kernels.slice(0, count)), engine.program(kernels.slice(count))]
  const rest = { begin: nothing, save: nothing, restore: nothing, catchUp: nothing }
  return { depth: 1, deferred: [], foresee: () => before.run(), advance: () => after.run(), ...rest }
}

/** Undefined where it is cheaper to run the whole program in place, and to roll it back if need be. */
export function lookAhead(engine: Builder, given: readonly Kernel[], options: LookAheadOptions): LookAhead | undefined {
  const { ports, repeats, dependence } = options
  const kernels = given.filter(({ box, statements }) => sizeOf(box) > 0 && statements.length > 0)
  const early = repeats === 1 && dependence === 'feedback' ? foreseeable(kernels, ports) : undefined
  const iterates = dependence !== 'none' && early === undefined
  const plan = cheapest(trace(kernels), options, iterates, engine.transport?.size ?? 1)
  if (!plan) return early === undefined ? undefined : inTwoParts(engine, kernels, early)

  const { cones, depth } = plan
  const patches = cones.map(({ parts, outputs }) => patchOf(engine, parts, outputs))
  const records = new Map(
    [...new Set(ports.map(({ input }) => input.memory))].map((memory) => [
      memory,
      engine.array(boxOf(depth * repeats * memory.data.length), { precision: memory.precision }),
    ]),
  )
  const exchanges = Array.from({ length: depth }, (_, exchange) => {
    const [from, to] = [exchange * repeats, (exchange + 1) * repeats]
    const ahead = patches.map((patch) => patch.repeats.slice(from, to).flat())
    const pause = (own: readonly Kernel[]): number => (early === undefined ? 0 : (foreseeable(own, ports) as number))
    const recording = ports.map(({ input }) => {
      const { offset, strides, box } = input.layout
      const span = { lo: [from, ...box.lo], hi: [to, ...box.hi] }
      const record = (records.get(input.memory) as View).with({
        offset,
        strides: [input.data.length, ...strides],
        box: span,
      })
      return kernel(span, [record.set(input)])
    })
    return {
      before: engine.program(ahead.flatMap((own) => own.slice(0, pause(own)))),
      after: engine.program([...ahead.flatMap((own) => own.slice(pause(own))), ...recording]),
    }
  })
  const recorded = rewriter((view) => {
    const record = records.get(view.memory)
    return record ? record.with({ ...view.layout, repeatStride: view.data.length, repeats: depth * repeats }) : view
  })
  const outputs = outputsOf(ports)
  const rest = kernels.filter((one) => !writesAny(one, outputs))
  const replay = engine.program(
    rest.map((one) => ({
      ...one,
      statements: one.statements.map((each) => ({ ...each, value: recorded(each.value) })),
    })),
  )
  const load = engine.program(patches.flatMap((patch) => patch.load))
  const pairs = (iterates ? patches.flatMap(({ changing }) => changing) : []).map((live) => ({
    live: live.flat(),
    kept: engine.array(live.box, { precision: live.precision }).flat(),
  }))
  const save = engine.program(pairs.map(({ live, kept }) => kernel(live.box, [kept.set(live)])))
  const restore = engine.program(pairs.map(({ live, kept }) => kernel(live.box, [live.set(kept)])))
  return {
    depth,
    deferred: rest
      .flatMap(({ statements }) => statements)
      .flatMap(({ target }) => [target, ...(recorderOf(target.memory, target.layout.repeatStride)?.results ?? [])]),
    begin: () => load.run(),
    foresee: early === undefined ? undefined : (exchange) => exchanges[exchange].before.run(),
    advance: (exchange) => exchanges[exchange].after.run(),
    save: () => save.run(),
    restore: () => restore.run(),
    catchUp: (count) => replay.run(count * repeats),
  }
}
