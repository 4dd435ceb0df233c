import {
  box,
  compose,
  cpml,
  current,
  cylinder,
  everyStep,
  farField,
  flux,
  fourierField,
  gaussianPulse,
  grid,
  type Medium,
  type Plugin,
  type Simulation,
  sphere,
  yee,
} from 'psilux'

const TAU = 2 * Math.PI
const spread = (count: number, from: number, to: number): number[] =>
  Array.from({ length: count }, (_, n) => from + ((to - from) * n) / (count - 1))

/** What both programs are told, in units of the cell and of c. Each takes its own default step. */
export const SHARED = {
  pulse: { frequency: 0.05, width: 20, cutoff: 5 },
  layers: 10,
  many: spread(100, 0.03, 0.07),
  few: spread(21, 0.04, 0.06),
  /** In cycles per time. */
  metal: { plasma: 0.15, damping: 0.005, resonances: [0.08, 0.12], linewidth: 0.02 },
  bloch: [0.05, 0.02],
  /** Where the Fourier field is compared, along x. */
  points: spread(13, -30, 30),
  /** The polar angles at which the far field is compared. */
  angles: spread(7, 0.3, 2.7),
  /** When the probe is compared. */
  times: spread(33, 60, 188),
}

type Field = ReturnType<typeof yee>

interface Problem {
  readonly light: Field
  readonly others: readonly Plugin[]
  /** Is called before the run, and returns the function that gives the answer after it. */
  watch(sim: Simulation): () => number[]
}

const { many, few, metal } = SHARED
// The time derivative of a Gaussian times a sine, which is Meep's Gaussian source.
const pulse = gaussianPulse({ ...SHARED.pulse, envelopeOn: 'potential', phase: Math.PI / 2 })
const FACES = { x: [-28, 28], y: [-28, 28], z: [-28, 28] } as const

function litSphere(medium: Omit<Medium, 'inside'> = { epsilon: 4 }, z: number = 3): { light: Field; source: Plugin } {
  const media = [{ inside: sphere({ radius: 20 }), ...medium }]
  return {
    light: yee({ grid: grid({ cells: [96, 96, 96], spacing: 1 }), media }),
    source: current({ at: { x: 1, y: 2, z }, along: 'z', pulse }),
  }
}

function withFluxes(light: Field, source: Plugin, ...surfaces: Parameters<typeof flux>[0]['through'][]): Problem {
  const monitors = surfaces.map((through) => flux({ through, frequencies: many }))
  return {
    light,
    others: [source, ...monitors],
    watch: (sim) => () => monitors.flatMap(({ spectrum }) => sim.measure(spectrum)),
  }
}

function metasurface(walls: Parameters<typeof yee>[0]['walls']): Problem {
  const media = [
    { inside: box({ z: [-200, -10] }), epsilon: 2.1 },
    { inside: cylinder({ radius: 20, along: 'z', height: 20 }), epsilon: 4 },
  ]
  const light = yee({ grid: grid({ cells: [64, 64, 200], spacing: 1 }), walls, media })
  const sheet = current({ at: { x: [-32, 32], y: [-32, 32], z: 70 }, along: 'x', pulse })
  return withFluxes(light, sheet, { z: -60 }, { z: 60 })
}

/** The problems, as bench/peers/meep-everyday.py has them too. */
export const PROBLEMS = {
  spectrum(): Problem {
    const { light, source } = litSphere()
    return withFluxes(light, source, FACES)
  },
  metal(): Problem {
    const drude = { plasma: TAU * metal.plasma, damping: TAU * metal.damping }
    const lorentz = metal.resonances.map((f) => ({ resonance: TAU * f, damping: TAU * metal.linewidth, strength: 1 }))
    const { light, source } = litSphere({ epsilon: 1, drude, lorentz }, 24)
    return withFluxes(light, source, FACES)
  },
  metasurface: (): Problem => metasurface({ x: 'periodic', y: 'periodic' }),
  plane(): Problem {
    const media = [
      { inside: cylinder({ radius: 300, along: 'z' }), epsilon: 4 },
      { inside: cylinder({ radius: 280, along: 'z' }), epsilon: 1 },
    ]
    const light = yee({ grid: grid({ cells: [1000, 1000], spacing: 1 }), media })
    // The pulse does not come a quarter of the way round in this time, so a second monitor lies near the source.
    const source = current({ at: { x: 290, y: 0 }, along: 'z', pulse })
    return withFluxes(light, source, { x: 0, y: [260, 320] }, { x: [260, 320], y: 20 })
  },
  bloch: (): Problem => metasurface({ x: { bloch: SHARED.bloch[0] }, y: { bloch: SHARED.bloch[1] } }),
  fourier(): Problem {
    const { light, source } = litSphere()
    const planes = ['Ex', 'Ey', 'Ez'].map((component) =>
      fourierField({ component, at: { x: [-36, 36], y: [-36, 36], z: 5.5 }, frequencies: few }),
    )
    const answer = (sim: Simulation): number[] => {
      const { values } = sim.measure(planes[2].amplitude('modulus', few.length >> 1))
      return SHARED.points.map((x) => values[(x + 36) * 73 + 36])
    }
    return { light, others: [source, ...planes], watch: (sim) => () => answer(sim) }
  },
  far(): Problem {
    const { light, source } = litSphere()
    const monitor = farField({ around: FACES, frequencies: few })
    const pattern = monitor.pattern(SHARED.angles.map((angle) => ({ x: Math.sin(angle), z: Math.cos(angle) })))
    return { light, others: [source, monitor], watch: (sim) => () => sim.measure(pattern).flat() }
  },
  probe(): Problem {
    const { light, source } = litSphere()
    const watch = (sim: Simulation): (() => number[]) => {
      const { times, values } = sim.record(light.probe('Ez', { x: 10, y: -6, z: 4.5 }), everyStep())
      return () =>
        SHARED.times.map((time) => {
          const [before, share] = [Math.floor(time / times[1]), (time / times[1]) % 1]
          return (1 - share) * values[before] + share * values[before + 1]
        })
    }
    return { light, others: [source], watch }
  },
}

/** A problem on default options, ready to run. */
export async function everyday(name: keyof typeof PROBLEMS, threads: number) {
  const { light, others, watch } = PROBLEMS[name]()
  const plugins = [light, ...others, cpml({ layers: SHARED.layers })]
  // The shortest waves have seven cells, of which the monitors warn.
  const sim = await compose({ units: 'c=1', plugins, threads, warn: () => undefined })
  return { sim, answer: watch(sim), [Symbol.asyncDispose]: () => sim.dispose() }
}
