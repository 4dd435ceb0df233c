import {
  coherence,
  compose,
  coupler,
  cpml,
  densityMatrix,
  gaussianPulse,
  grid,
  type LightModel,
  measureEnvironment,
  nLevel,
  planeWave,
  runStudy,
  sheet,
  steadyState,
  yee,
} from 'psilux'
import { type ComplexNumber, complex } from 'psilux/plugin'
import cavityQed from '../../examples/cavity-qed.ts'
import { validate } from '../case.ts'
import { Cavity, inverted, propagator } from './exact.ts'

const { minus, over, plus, scaled, times } = complex
const square = (value: ComplexNumber) => complex.modulus(value) ** 2
const source = 'One excitation (exact)'

function structureOf(cavity: Cavity) {
  const spacing = Math.PI / 180
  const half = (Math.round(cavity.end / spacing) + 60) * spacing
  return [yee({ grid: grid({ x: [-half, half], spacing }), media: cavity.media }), cpml({ layers: 20 })]
}

/** The expectation values of some operators at each time. */
async function evolved(model: LightModel, levels: number | number[], operators: LightModel['photons'][], at: number[]) {
  const system = densityMatrix({ ...model.equation, initial: model.state(levels), step: 0.05 })
  await using sim = await compose({ units: 'c=1', plugins: [system] })
  const found: number[][] = []
  for (const until of at) {
    await sim.run({ until })
    found.push(operators.map((operator) => sim.measure(system.expectation(operator))))
  }
  return found
}

for (const [index, periods, rate] of [
  [3, 2, 0.002],
  [2, 1, 0.02],
  [3.5, 4, 0.0005],
  [1.5, 5, 0.01],
]) {
  validate({ source, name: `\`cavity-qed\`, index ${index}, ${periods} layers, rate ${rate}` }, async (check) => {
    const at = [25, 50, 100, 150, 600]
    const { results } = await runStudy(cavityQed, { parameters: { index, periods, rate, times: at } })
    const cavity = new Cavity(index, periods)
    const amplitude = (omega: ComplexNumber) => propagator(omega, scaled(cavity.response(omega, 0, 0), -rate))
    const misses = at.map((time, n) => Math.abs(results.excited[n] - square(inverted(amplitude, time, 1))))
    check('largest error of the population', Math.max(...misses), 'exact', { below: 0.005 })
    check('modes', results.modes, 'computed', { below: 7 })
  })
}

validate({ source, name: 'two detuned emitters in a cavity, and the light that leaves it' }, async (check) => {
  const [cavity, places, rate, detuning] = [new Cavity(3, 2), [-0.2, 0.7], 0.002, 0.01]
  const environment = await measureEnvironment({
    units: 'c=1',
    structure: structureOf(cavity),
    emitters: places.map((x, n) => ({
      at: { x },
      along: 'z',
      angularFrequency: 1 + n * detuning,
      dipole: Math.sqrt(rate),
    })),
    detectors: { out: { direction: 'x', along: 'z' } },
  })
  const model = environment.model()
  const amplitudes = (omega: ComplexNumber) => {
    const [own, shared, other] = [
      [0, 0],
      [0, 1],
      [1, 1],
    ].map(([a, b]) => scaled(cavity.response(omega, places[a], places[b]), -rate))
    const led = times(shared, propagator(omega, plus(other, [detuning, 0])))
    const first = propagator(omega, plus(own, times(shared, led)))
    return [first, times(led, first)]
  }
  const emitted = (omega: ComplexNumber) =>
    amplitudes(omega)
      .map((amplitude, n) => times(scaled(amplitude, Math.sqrt(rate)), cavity.emitted(omega, places[n])))
      .reduce(plus)
  const { intensity, delay } = model.detector('out')
  const at = [30, 60, 120, 240, 480]
  const found = await evolved(model, [1, 0], [model.population(0), model.population(1), intensity], at)
  const exact = at.map((time) => [
    ...[0, 1].map((n) => square(inverted((omega) => amplitudes(omega)[n], time, 1 - n))),
    2 * square(inverted(emitted, time + delay, 0)),
  ])
  const miss = (n: number) => Math.max(...at.map((_, k) => Math.abs(found[k][n] - exact[k][n])))
  check('largest error of a population', Math.max(miss(0), miss(1)), 'exact', { below: 0.01 })
  check('of the intensity, over its peak', miss(2) / Math.max(...exact.map((row) => row[2])), 'exact', { below: 0.02 })
  check('error that the fit reports', model.error, 'computed', { below: 0.01 })
})

validate({ source, name: 'an emitter whose echo from a mirror is late' }, async (check) => {
  const [height, rate] = [10.2, 0.01]
  const environment = await measureEnvironment({
    units: 'c=1',
    structure: [yee({ grid: grid({ x: [0, 14], spacing: 0.05 }) }), cpml({ layers: 20, along: ['+x'] })],
    emitters: { at: { x: height }, along: 'z', angularFrequency: 1, rate },
  })
  const model = environment.model()
  const echo = (omega: ComplexNumber) => complex.polar(Math.exp(-2 * height * omega[1]), 2 * height * omega[0])
  const amplitude = (omega: ComplexNumber) =>
    propagator(omega, times(times([0, -rate / 2], omega), minus([1, 0], echo(omega))))
  const at = [10, 30, 60, 120, 240]
  const found = await evolved(model, 1, [model.population()], at)
  const misses = at.map((time, n) => Math.abs(found[n][0] - square(inverted(amplitude, time, 1))))
  check('largest error of the population', Math.max(...misses), 'exact', { below: 0.01 })
  check('error of Markov’s approximation', model.markovError, 'computed', { above: 0.03 })
})

for (const [light, rate, width] of [
  ['markov', 2e-7, 15],
  ['modes', 0.002, 15],
] as const) {
  validate(
    { source: 'The coupled run', name: `a weak pulse on an emitter in a cavity, light: '${light}'` },
    async (check) => {
      const structure = structureOf(new Cavity(3, 2))
      const pulse = { amplitude: 1e-3, angularFrequency: 1.01, width }
      const wave = planeWave({ direction: 'x', pulse: gaussianPulse({ ...pulse, along: 'z' }) })
      const dipole = Math.sqrt(rate)
      const environment = await measureEnvironment({
        units: 'c=1',
        structure,
        emitters: { along: 'z', angularFrequency: 1, dipole },
        drives: { own: wave, any: { source: (given) => planeWave({ direction: 'x', pulse: given }), along: 'z' } },
      })
      const at = [8, 10, 14, 24].map((widths) => widths * width)
      const atom = nLevel({
        energies: [0, 1],
        dipoles: {
          z: [
            [0, dipole],
            [dipole, 0],
          ],
        },
      })
      const link = coupler({ geometry: sheet({ density: 1 }), selfField: 'corrected' })
      await using sim = await compose({ units: 'c=1', plugins: [...structure, wave, atom, link] })
      const coupled: number[] = []
      for (const until of at) {
        await sim.run({ until })
        coupled.push(sim.measure(atom.population(1)))
      }
      for (const [name, drives] of [
        ['its own pulse', undefined],
        ['a pulse given later', { any: gaussianPulse(pulse) }],
      ] as const) {
        const model = environment.model({ light, drives })
        const found = await evolved(model, 0, [model.population()], at)
        const miss = Math.max(...coupled.map((value, n) => Math.abs(found[n][0] - value)))
        check(`error of the population over its peak, ${name}`, miss / Math.max(...coupled), 'computed', {
          below: 0.015,
        })
      }
    },
  )
}

validate(
  { source: 'Transfer matrices (exact)', name: 'weak light through a cavity that holds an emitter' },
  async (check) => {
    const [cavity, rate] = [new Cavity(3, 2), 0.002]
    const environment = await measureEnvironment({
      units: 'c=1',
      structure: structureOf(cavity),
      emitters: { along: 'z', angularFrequency: 1, rate },
      drives: { laser: { source: (pulse) => planeWave({ direction: 'x', pulse }), along: 'z' } },
      detectors: { behind: { at: { x: cavity.end + 0.3 }, along: 'z' } },
    })
    const amplitude = 1e-5
    for (const detuning of [0, 0.01, -0.02]) {
      const omega: ComplexNumber = [1 + detuning, 0]
      const model = environment.model({ drives: { laser: { amplitude, detuning } }, tolerance: 0.003 })
      const found = model
        .detector('behind', { withDrives: true })
        .intensity.mean(await steadyState(model.equation, { units: 'c=1' }))
      // An emitter in the middle scales the field there, and all that lies behind it, by one factor.
      const own = cavity.response(omega, 0, 0)
      const out = cavity.emitted(omega, 0)
      const empty = over(times(out, out), times(own, times([0, 1 / 2], omega)))
      const factor = times(propagator(omega, scaled(own, -rate)), [detuning, 0])
      check(`transmittance at a detuning of ${detuning}`, found / (amplitude ** 2 / 2), 'exact', {
        reference: square(times(empty, factor)),
        absolute: 0.01,
      })
    }
  },
)

validate(
  { source: 'Jaynes and Cummings’ model (exact)', name: 'photon blockade in the light that a cavity transmits' },
  async (check) => {
    const environment = await measureEnvironment({
      units: 'c=1',
      structure: structureOf(new Cavity(3, 3)),
      emitters: { along: 'z', angularFrequency: 1, rate: 0.0002 },
      drives: { laser: { source: (pulse) => planeWave({ direction: 'x', pulse }), along: 'z' } },
      detectors: { behind: { direction: 'x', along: 'z' } },
    })
    const [{ angularFrequency, decayRate, couplings }] = environment.model().modes
    const coupling = complex.modulus(couplings[0])
    for (const share of [1, 0.75, 1.3]) {
      const detuning = share * coupling
      const model = environment.model({ drives: { laser: { amplitude: 1e-4, detuning } } })
      const { field } = model.detector('behind', { withDrives: true })
      const { g2 } = await coherence(model.equation, { units: 'c=1', source: field, delays: [0] })
      // The amplitudes of one and of two photons under a weak drive of the cavity. The factor ω² in the field shifts the line by g²/ω.
      const [atom, mode]: ComplexNumber[] = [
        [detuning - coupling ** 2, 0],
        [1 + detuning - angularFrequency, decayRate / 2],
      ]
      const [both, squared] = [plus(atom, mode), complex.of(coupling ** 2)]
      const above = times(minus(times(atom, mode), squared), plus(times(atom, both), squared))
      const reference = square(over(above, times(times(atom, atom), minus(times(mode, both), squared))))
      check(`g⁽²⁾(0) at a detuning of ${share} g`, g2[0], 'exact', { reference, relative: 0.03 })
    }
  },
)
