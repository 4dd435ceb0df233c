import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import {
  box,
  coherence,
  compose,
  coupler,
  cpml,
  defineStudy,
  densityMatrix,
  dipole,
  emissionSpectrum,
  emittedPulse,
  gaussianPulse,
  grid,
  measureEnvironment,
  nLevel,
  planeWave,
  riemannSilberstein,
  runStudy,
  sheet,
  steadyState,
  yee,
} from 'psilux'
import { complex, definePart, diagonalise, mediumResponseContract } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const units = 'c=1'
const rate = 1e-5
const line = { along: 'z', angularFrequency: 1, rate } as const
const guide = (options = {}, solver = yee) => [
  solver({ grid: grid({ x: [-6, 6], spacing: 0.05 }), ...options }),
  cpml({ layers: 20 }),
]
const measure = (options) => measureEnvironment({ units, structure: guide(), emitters: line, ...options })
const laser = { source: (pulse) => planeWave({ direction: 'x', pulse }), along: 'z' } as const
const ahead = { direction: 'x', along: 'z' } as const
const mirrors = [
  { inside: [box({ x: [Math.PI / 2, 0.6 * Math.PI] }), box({ x: [-0.6 * Math.PI, -Math.PI / 2] })], epsilon: 25 },
]

async function meanAt(model, initial, operator, until, warn?) {
  const system = densityMatrix({ ...model.equation, initial, step: until / 4 })
  await using sim = await compose({ units: model.units, plugins: [system], warn })
  await sim.run({ until })
  return sim.measure(system.expectation(operator))
}

describe('the tensor', () => {
  it.each([yee, riemannSilberstein])('gives the rates and the exchange along a guide', async (solver) => {
    const places = [-1.013, 0.02, 0.13, 2.5]
    const { rates, exchange } = await measure({
      structure: guide({}, solver),
      emitters: places.map((x) => ({ ...line, at: { x } })),
    })
    for (const [a, from] of places.entries())
      for (const [b, to] of places.entries()) {
        expect(rates[a][b] / rate).toBeCloseTo(Math.cos(from - to), 2)
        expect(exchange[a][b] / rate).toBeCloseTo(Math.sin(Math.abs(from - to)) / 2, 2)
      }
  })

  it('takes one run for each direction at each place, whatever the transitions', async () => {
    let runs = 0
    const transitions = [
      { y: 1, z: 1 },
      { y: 1, z: [0, 1] },
      { y: 1, z: [0, -1] },
    ].map((along, n) => ({ between: [0, n + 1], along, rate }))
    const { rates, imaginary } = await measure({
      emitters: { levels: [0, 1, 1, 1], transitions },
      compose: (options) => {
        runs++
        return compose(options)
      },
    })
    expect(runs).toBe(2)
    expect([rates[0][1], imaginary.rates[0][1], rates[1][2]].map((value) => value / rate)).toEqual(
      [0.5, 0.5, 0].map((value) => expect.closeTo(value, 3)),
    )
  })

  it('keeps the rates positive between unequal lines', async () => {
    const emitter = fc.record({
      x: fc.double({ min: -1.4, max: 1.4, noNaN: true }),
      omega: fc.double({ min: 0.9, max: 1.1, noNaN: true }),
    })
    await fc.assert(
      fc.asyncProperty(fc.array(emitter, { minLength: 2, maxLength: 3 }), async (all) => {
        const emitters = all.map(({ x, omega }) => ({ ...line, at: { x }, angularFrequency: omega }))
        const environment = await measure({ structure: guide({ media: mirrors }), emitters })
        expect(diagonalise(environment.rates).values[0]).toBeGreaterThan(-1e-12 * rate)
        for (const [t, { omega }] of all.entries())
          expect(environment.purcell(omega)[t]).toBeCloseTo(environment.transitions[t].purcell, 3)
      }),
      { seed: 15, numRuns: 3 },
    )
  })

  it('counts an emitter on a mirror once, and sends its light evenly round a plane', async () => {
    const environment = await measure({
      structure: [
        yee({ grid: grid({ x: [-4, 4], y: [0, 4], spacing: 0.2 }), walls: { y: 'magnetic' } }),
        cpml({ along: ['x', '+y'] }),
      ],
      detectors: { far: { direction: { x: 1, y: 2 }, along: 'z' } },
    })
    const model = environment.model()
    expect(environment.transitions[0].purcell).toBeCloseTo(1, 2)
    expect((2 * Math.PI * model.detector('far').intensity.mean(model.state(1))) / rate).toBeCloseTo(1, 2)
  })

  it('resumes a study to the same bits, and finds what a half space absorbs', async () => {
    const out = mkdtempSync(join(tmpdir(), 'psilux-test-'))
    const study = defineStudy({
      title: 'Beside an absorber',
      async run({ compose }) {
        const media = [{ inside: box({ x: [1, 4.5] }), conductivity: 4 }]
        const { transitions, rates } = await measure({
          compose,
          structure: guide({ media }),
          emitters: [line, { ...line, at: { x: -1 } }],
        })
        return { radiated: transitions[0].radiated, purcell: transitions[0].purcell, rates: rates.flat() }
      },
    })
    const { results } = await runStudy(study, {})
    const index = complex.sqrt([1, 4])
    const echo = complex.times(
      complex.polar(1, 2),
      complex.over(complex.minus([1, 0], index), complex.plus([1, 0], index)),
    )
    expect(results.radiated * results.purcell).toBeCloseTo(complex.modulus(complex.plus([1, 0], echo)) ** 2 / 2, 2)
    const stop = new AbortController()
    let runs = 0
    const onProgress = ({ time }) => {
      if (time === 0) runs++
      if (runs === 2 && time > 30) stop.abort()
    }
    await expect(runStudy(study, { out, signal: stop.signal, onProgress })).rejects.toThrow()
    expect((await runStudy(study, { out, resume: true })).results).toEqual(results)
    rmSync(out, { recursive: true })
  })

  const gain = definePart({
    name: 'gain',
    fills: mediumResponseContract,
    options: () => ({}),
    create: () => ({
      name: 'gain',
      equations: ({ field }) => ({ current: field.times(-0.01) }),
      susceptibility: (omega) => [0, -0.01 / omega],
    }),
  })
  const inside = box({ x: [1, 2] })
  const atom = nLevel({
    energies: [0, 1],
    dipoles: {
      z: [
        [0, 0.1],
        [0.1, 0],
      ],
    },
  })
  const link = coupler({ geometry: sheet({ density: 1, at: { x: 1 } }), selfField: 'corrected' })
  it.each([
    [{ structure: guide({ media: [{ inside, kerr: 1 }] }) }, /"Kerr effect" is nonlinear/],
    [{ structure: guide({ media: [{ inside, response: gain() }] }) }, /"gain" amplifies/],
    [{ structure: [...guide(), atom, link] }, /stronger pulse differently/],
    [{ structure: [...guide(), dipole({ along: 'z', moment: Math.sin })] }, /holds a source/],
    [{ drives: { endless: dipole({ along: 'z', moment: Math.sin }) } }, /known to end/],
    [{ emitters: { ...line, at: { x: 5.5 } } }, /absorbing layer/],
    [{ emitters: { ...line, along: 'x' } }, /neither emits nor feels/],
    [{ emitters: { ...line, dipole: 1 } }, /one strength/],
    [{ band: [2, 3] }, /must hold the lines/],
  ])('refuses with the reason: %#', (options, reason) => expect(measure(options)).rejects.toThrow(reason))
})

describe('Markov’s approximation', async () => {
  const environment = await measure({ drives: { laser }, detectors: { ahead } })

  it('gives the decay of Wigner and Weisskopf, and its line', async () => {
    const model = environment.model({ pumping: rate / 4, dephasing: rate })
    const plain = environment.model()
    expect(plain.light).toBe('markov')
    expect(await meanAt(plain, plain.state(1), plain.population(), 1 / rate)).toBeCloseTo(Math.exp(-1), 3)
    const halfWidth = 1.625 * rate
    const { incoherent } = await emissionSpectrum(model.equation, {
      units,
      source: model.detector('ahead').field,
      angularFrequencies: [0, halfWidth],
    })
    expect(incoherent[1] / incoherent[0]).toBeCloseTo(0.5, 2)
  })

  it('reflects weak light wholly, and lets bunched light pass', async () => {
    const model = environment.model({ drives: { laser: { rabi: 0.1 * rate } } })
    const { intensity, field } = model.detector('ahead', { withDrives: true })
    const incident = (0.1 * rate) ** 2 / (2 * rate)
    expect(intensity.mean(await steadyState(model.equation, { units })) / incident).toBeCloseTo(0.02 / 1.02, 3)
    expect((await coherence(model.equation, { units, source: field, delays: [0] })).g2[0]).toBeGreaterThan(100)
    const { inPhase } = model.controls('laser')
    expect(
      inPhase
        .times((0.1 * rate) / Math.sqrt(rate))
        .minus(model.equation.hamiltonian)
        .norm(),
    ).toBeLessThan(1e-3 * rate)
  })

  it('makes one photon of a π pulse, in physical units', async () => {
    const dot = await measureEnvironment({
      units: 'SI',
      structure: [yee({ grid: grid({ x: ['-1 um', '1 um'], spacing: '10 nm' }) }), cpml({ layers: 20 })],
      emitters: { along: 'z', wavelength: '900 nm', rate: '1 /ns' },
      density: '1 um^-2',
      drives: { laser },
    })
    const width = 2e-12
    const model = dot.model({
      drives: { laser: { rabi: Math.sqrt(Math.PI / 2) / width, envelope: gaussianPulse({ width }) } },
    })
    expect([model.equation.driven].flat().map(({ name }) => name)).toEqual(['laser.0.I', 'laser.0.Q'])
    const source = model.transition(0, 0, 1)
    const { photons, g2 } = await emittedPulse(model.equation, {
      units: 'SI',
      source,
      rate: dot.transitions[0].rate,
      initial: model.state(0),
    })
    expect(photons).toBeCloseTo(1, 2)
    expect(g2).toBeLessThan(0.005)
  })

  it('gives each line of a cascade its own frame', async () => {
    const transitions = [
      [0, 1],
      [1, 2],
      [0, 2],
    ].map((between) => ({ between, along: 'z', rate }))
    const model = (await measure({ emitters: { levels: [0, 1, 1.7], transitions } })).model()
    expect(model.equation.hamiltonian.norm()).toBeLessThan(0.01 * rate)
    expect(await meanAt(model, model.state(2), model.population(0, 1), 1 / rate)).toBeCloseTo(
      Math.exp(-1) - Math.exp(-2),
      3,
    )
  })
})

describe('modes', async () => {
  const emitters = { ...line, rate: 0.002 }
  const environment = await measure({ structure: guide({ media: mirrors }), emitters, drives: { laser } })

  it('are chosen where Markov’s approximation fails, and follow the spectral density', () => {
    const model = environment.model()
    expect(model.light).toBe('modes')
    expect(model.markovError).toBeGreaterThan(0.1)
    expect(model.error).toBeLessThan(0.01)
    expect(model.spectralDensity(1.02)[0][0] / environment.spectralDensity(1.02)[0][0]).toBeCloseTo(1, 1)
  })

  it('give the ladder of Jaynes and Cummings in a closed box', async () => {
    const structure = [yee({ grid: grid({ x: [0, Math.PI], cells: 100 }) })]
    const model = (await measure({ structure, emitters: { ...emitters, at: { x: Math.PI / 2 } } })).model({
      excitations: 2,
    })
    const coupling = Math.sqrt(0.002 / Math.PI)
    expect(model.modes).toHaveLength(1)
    expect(model.states).toHaveLength(5)
    const found = await meanAt(model, model.state(1, [1]), model.population(), 30, () => {})
    expect(found).toBeCloseTo(Math.cos(Math.SQRT2 * coupling * 30) ** 2, 2)
  })

  it('warn only when the cut-off matters', async () => {
    for (const [rabi, count] of [
      [1e-3, 0],
      [0.1, 1],
    ]) {
      const warnings: string[] = []
      const model = environment.model({ drives: { laser: { rabi } }, excitations: 2 })
      await meanAt(model, model.state(0), model.photons, 200, (message) => warnings.push(message))
      expect(warnings.filter((message) => /more "excitations" than 2/.test(message))).toHaveLength(count)
    }
  })
})
