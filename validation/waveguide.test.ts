import {
  box,
  compose,
  cpml,
  current,
  cylinder,
  dispersionCurves,
  everyStep,
  fitRingDown,
  gaussianPulse,
  grid,
  runStudy,
  waveguide,
  waveguideModes,
} from 'psilux'
import metalGuide from '../examples/waveguide-modes.ts'
import { validate } from './case.ts'

const source = 'Kuang et al. 2022'
const units = 'c=1'

validate(
  {
    source,
    name: 'TE modes of a metal guide, as the compact schemes turn them',
    erratum: 'The stage weights are not printed, and the printed limit of 0.916 is unstable.',
  },
  async (check) => {
    for (const [m, order, integrator, reference] of [
      [1, 4, 'fourth-order', 10.122571],
      [3, 4, 'fourth-order', 11.05418],
      [1, 2, 'leapfrog', 10.233643],
      [3, 2, 'leapfrog', 11.181291],
    ] as const) {
      const at = { x: [0, 2], y: [0, 1] } as const
      const guide = waveguide({ grid: grid({ ...at, spacing: 0.1 }), beta: 10, step: 0.05, order, integrator })
      const pulse = gaussianPulse({ angularFrequency: 10, width: 0.3 })
      const kick = current({ at, along: 'y', pulse, profile: ({ x }) => Math.sin((m * Math.PI * x) / 2) })
      await using sim = await compose({ units, plugins: [guide, kick] })
      await sim.run({ until: 5 })
      const field = sim.record(guide.probe('Ey', { x: 1, y: 0.5 }), everyStep())
      const { values: energy } = sim.record(guide.energy, everyStep())
      await sim.run({ until: 20 })
      const { angularFrequency } = fitRingDown(field)
      check(`ω of TE${m}0 at order ${order}`, angularFrequency, 'computed', { reference, relative: 1e-6 })
      if (m > 1 || order < 4) continue
      const ripple = Math.max(...energy) / Math.min(...energy) - 1
      check('Ripple of the energy', ripple, 'computed', { reference: 1.9e-4, relative: 0.1 })
    }
  },
)

validate({ source, name: 'The six lowest frequencies of rectangular guides' }, async (check) => {
  for (const parameters of [{}, { width: 1.3, height: 1.3, epsilon: 2.25, beta: 2 }]) {
    const { width = 2, height = 1, epsilon = 1, beta = 10 }: Record<string, number | undefined> = parameters
    const exact = Array.from({ length: 48 }, (_, n) => [(n + 1) % 7, Math.floor((n + 1) / 7)])
      .map(([m, n]) => Math.hypot(beta, (m * Math.PI) / width, (n * Math.PI) / height) / Math.sqrt(epsilon))
      .sort((a, b) => a - b)
      .filter((omega, n, all) => n === 0 || omega - all[n - 1] > 1e-9)
    const { results } = await runStudy(metalGuide, { parameters })
    const errors = exact.slice(0, 6).map((omega, n) => Math.abs(results.frequencies[n] / omega - 1))
    check(`Largest error, ${width} × ${height}`, Math.max(...errors), 'exact', { below: 5e-5 })
  }
})

validate({ source, name: 'The HE11 mode of a step-index rod' }, async (check) => {
  const rod = { units, media: [{ inside: cylinder({ radius: 1 }), epsilon: 1.45 ** 2 }], beta: 6, count: 2 } as const
  const criterion = { reference: 1.370294, absolute: 1e-3 }
  const section = grid({ cells: [60, 60], spacing: 0.1 })
  const periodic = await waveguideModes({ ...rod, grid: section, walls: 'periodic', step: 0.06 })
  for (const [n, { effectiveIndex }] of periodic.entries())
    check(`Effective index of polarisation ${n + 1}`, effectiveIndex, 'exact', criterion)
  const [open] = await waveguideModes({
    ...rod,
    grid: grid({ x: [0, 3], y: [0, 3], spacing: 0.1 }),
    walls: { x: ['magnetic', 'electric'] },
    absorbers: [cpml({ along: ['+x', '+y'] })],
    count: 1,
  })
  check('The same in a quarter, with matched layers', open.effectiveIndex, 'exact', criterion)
  check('Its decay rate', open.decayRate, 'exact', { below: 1e-4 })
})

validate({ source: 'Slab guide (exact)', name: 'TE and TM indices of 220 nm of silicon at 1550 nm' }, async (check) => {
  const modes = await waveguideModes({
    units: 'eV-nm-fs',
    grid: grid({ y: ['-0.8 um', '0.8 um'], spacing: '10 nm' }),
    media: [{ inside: box({ y: ['-110 nm', '110 nm'] }), epsilon: 12 }],
    absorbers: [cpml()],
    wavelength: '1550 nm',
    count: 2,
  })
  for (const [n, ratio] of [1, 12].entries()) {
    let [lo, hi] = [1, Math.sqrt(12)]
    while (hi - lo > 1e-9) {
      const index = (lo + hi) / 2
      const [inside, outside] = [Math.sqrt(12 - index ** 2), Math.sqrt(index ** 2 - 1)]
      if ((Math.PI * inside * 220) / 1550 > Math.atan((ratio * outside) / inside)) lo = index
      else hi = index
    }
    check(['TE', 'TM'][n], modes[n].effectiveIndex, 'exact', { reference: lo, relative: 3e-3 })
  }
})

validate({ source, name: 'A photonic-crystal fibre with a pitch of 5 µm, in silica of index 1.45' }, async (check) => {
  const holes = [
    [1, 0],
    [2, 0],
    [0.5, 1],
    [1.5, 1],
    [0, 2],
    [1, 2],
  ].map(([column, row]) => ({ x: 5 * column, y: 2.5 * Math.sqrt(3) * row }))
  const curve = (diameter: number, betas: number[]) =>
    dispersionCurves({
      units,
      grid: grid({ x: [0, 8], y: [0, 8], cells: 24 }),
      walls: { x: ['magnetic', 'electric'] },
      media: [
        { epsilon: 1.45 ** 2 },
        ...holes
          .filter(({ x, y }) => Math.max(x, y) < 8)
          .map((at) => ({ inside: cylinder({ radius: diameter / 2, at }) })),
      ],
      betas,
    })
  const small = await curve(1, [15, 6])
  const [short, long] = small.angularFrequencies[0].map((omega) => (2 * Math.PI) / omega)
  check('Wavelength at β = 15/µm, in µm', short, 'published', { reference: 0.6, absolute: 0.05 })
  check('Wavelength at β = 6/µm, in µm', long, 'published', { reference: 1.5, absolute: 0.05 })
  const [high, low] = small.effectiveIndices[0]
  check('Effective index at 0.6 µm', high, 'exact', { below: 1.45 })
  check('Its fall up to 1.5 µm', high - low, 'published', { above: 0 })
  let last = low
  for (const share of [0.5, 0.6, 0.7]) {
    const [[index]] = (await curve(5 * share, [6])).effectiveIndices
    check(`Its further fall at d/a = ${share}`, last - index, 'published', { above: 0 })
    last = index
  }
})

validate(
  { source: 'Slab guide (exact)', name: 'A silicon wire is bound, so that absorbers change nothing' },
  async (check) => {
    const wire = {
      units,
      grid: grid({ x: [-1.2, 1.2], y: [-1, 1], spacing: 0.04 }),
      media: [{ epsilon: 2.085 }, { inside: box({ x: [-0.25, 0.25], y: [-0.11, 0.11] }), epsilon: 12.08 }],
      beta: 10,
    } as const
    const [[closed], [open]] = [await waveguideModes(wire), await waveguideModes({ ...wire, absorbers: [cpml()] })]
    check('Effective index', open.effectiveIndex, 'computed', { reference: closed.effectiveIndex, relative: 1e-4 })
  },
)
