import {
  type BackendName,
  compose,
  cpml,
  current,
  customPulse,
  grid,
  type Plugin,
  sphere,
  type YeeOptions,
  yee,
} from 'psilux'
import { stepping } from '../harness/stepping.ts'
import { cpuSeconds } from '../harness/timing.ts'

/** The example dielectric-box: a point source in a sphere of ε = 4. Its pulse has the one form that openEMS offers. */
export const BOX = { step: 0.5, frequency: 0.05, width: 13, probes: Array.from({ length: 20 }, (_, n) => 2 * n + 5) }

interface Variant {
  readonly cells: number
  readonly pml: number
  readonly backend?: BackendName
  readonly precision?: YeeOptions['precision']
  readonly threads?: number
  readonly solver?: typeof yee
  readonly more?: readonly Plugin[]
  readonly clock?: typeof cpuSeconds
  /** A study's, in place of the plain one. */
  readonly compose?: typeof compose
}

const signal = (t: number): number =>
  Math.exp(-((t / BOX.width - 3) ** 2)) * Math.cos(2 * Math.PI * BOX.frequency * (t - 3 * BOX.width))

export async function dielectricBox(variant: Variant) {
  const {
    cells,
    pml,
    backend = 'native',
    precision,
    threads = 1,
    solver = yee,
    more = [],
    clock = cpuSeconds,
  } = variant
  const light = solver({
    grid: grid({ cells: [cells, cells, cells], spacing: 1 }),
    media: [{ inside: sphere({ radius: cells / 5 }), epsilon: 4 }],
    step: BOX.step,
    precision,
  })
  const source = current({ along: 'z', pulse: customPulse({ value: signal, start: 0, end: 6 * BOX.width }) })
  const plugins = [light, source, ...(pml > 0 ? [cpml({ layers: pml })] : []), ...more]
  const sim = await (variant.compose ?? compose)({ units: 'c=1', plugins, backend, threads })
  return {
    sim,
    advance: stepping(sim, BOX.step, clock),
    field: (): number[] => BOX.probes.map((x) => sim.measure(light.probe('Ez', { x }))),
    [Symbol.asyncDispose]: () => sim.dispose(),
  }
}
