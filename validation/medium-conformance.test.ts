import { riemannSilberstein } from 'psilux'
import { complex, definePart, mediumResponseContract } from 'psilux/plugin'
import { ConformanceError, checkMedium } from 'psilux/testing'
import { describe, expect, it } from 'vitest'

const partOf = (response) =>
  definePart({ name: 'test', fills: mediumResponseContract, options: () => ({}), create: () => response })()

const debye = (time, { strength = 75, stated = strength, held = 1, staggered = false } = {}) => ({
  name: 'debye',
  state: { P: { dimension: 'electric field', staggered } },
  equations({ field, state: { P } }) {
    const rate = field.times(strength).minus(P).over(time)
    return { rates: { P: rate }, current: rate, energy: P.times(P).times(held / (2 * strength)) }
  },
  susceptibility: (omega) => complex.over([stated, 0], [1, -omega * time]),
})

/** A resonance whose spring stiffens as it stretches. */
const duffing = (cubic) => ({
  name: 'duffing',
  state: { J: { dimension: 'V/(m s)' }, P: { dimension: 'electric field' } },
  equations({ field, state: { J, P } }) {
    const square = P.times(P)
    return {
      rates: { J: field.minus(P.times(square.times(cubic).plus(2))).minus(J.times(0.1)), P: J },
      current: J,
      energy: J.times(J)
        .over(2)
        .plus(square.times(square.times(cubic / 4).plus(1))),
    }
  },
  susceptibility: (omega) => complex.inverse([2 - omega ** 2, -0.1 * omega]),
})

const saturable = {
  name: 'saturable',
  nonlinearity: (squared) => squared.over(squared.plus(1)),
  susceptibility: () => [0, 0],
}

const failures = (response, options) =>
  checkMedium({ units: 'c=1', response: partOf(response), angularFrequency: 1, backends: ['wasm'], ...options }).then(
    () => [],
    (error) => {
      if (!(error instanceof ConformanceError)) throw error
      return error.findings.filter(({ outcome }) => outcome === 'failed').map(({ check }) => check)
    },
  )

describe('checkMedium', () => {
  it.each([
    ['a stiff Debye medium', debye(1e-4), {}],
    ['the same on the nodes', debye(1e-4), { field: riemannSilberstein }],
    ['an anharmonic resonance', duffing(0.3), {}],
    ['a saturable nonlinearity', saturable, { amplitude: 0.2 }],
    ['the same on the nodes', saturable, { field: riemannSilberstein }],
  ])('passes %s', async (_, response, options) => {
    expect(await failures(response, options)).toEqual([])
  })

  it.each([
    ['a wrong susceptibility', debye(1, { stated: 72 }), ['susceptibility']],
    ['a wrong energy', debye(0.01, { held: 0 }), ['energy']],
    ['gain', debye(1, { strength: -1.5 }), ['stability', 'passivity']],
    ['a stiff variable that is stepped explicitly', debye(0.01, { staggered: true }), ['order']],
  ])('fails %s', async (_, response, checks) => {
    expect(await failures(response)).toEqual(expect.arrayContaining(checks))
  })
})
