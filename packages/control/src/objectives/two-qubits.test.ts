import { dot } from '@psilux/numerics'
import fc from 'fast-check'
import {
  compose,
  designPulse,
  expectation,
  gate,
  Ket,
  nLevel,
  operators,
  perfectEntangler,
  states,
  stateTransfer,
  tensor,
  Units,
  weightedSum,
} from 'psilux'
import { expect, it } from 'vitest'

const units = new Units('c=1')
const [X, Y, Z] = (['x', 'y', 'z'] as const).map((axis) => operators.pauli(axis))
const one = operators.identity(2)
const CZ = operators.diagonal([1, 1, 1, -1])
const turn = (generator, angle = 1) => generator.times([0, angle]).exponential()
const phases = (angles) => tensor(...angles.map((angle) => turn(operators.number(2), angle)))
const rows = [0, 1, 2, 3].map((row) => states.fock(4, row))
const flat = (ket) => Float64Array.from(ket.toArray().flat())
const space = { units, size: 4, hasGrid: false, initial: () => flat(rows[0]) }
const aimOf = (objective) => objective.resolve(units).bind(space, space, 1)
const finalOf = (aim, matrix) =>
  aim.initial.map((state) => flat(matrix.times(new Ket([0, 2, 4, 6].map((n) => [state[n], state[n + 1]])))))
const verdictOn = (objective, matrix) => aimOf(objective).judge(finalOf(aimOf(objective), matrix))
const canonical = (a, b, c) => turn(tensor(X, X).times(a).plus(tensor(Y, Y).times(b), tensor(Z, Z).times(c)), 0.5)
const local = (seed) => tensor(turn(X.times(seed).plus(Z)), turn(Y.plus(Z.times(2 * seed))))

it.each([
  ['a gate up to Z after it', gate({ unitary: CZ, states: rows, upToZ: 'after' })],
  ['a gate up to Z round it', gate({ unitary: canonical(1, 0.4, 0).times(local(1)), states: rows, upToZ: 'both' })],
  ['a perfect entangler', perfectEntangler({ states: rows })],
  [
    'a weighted sum',
    weightedSum({
      terms: [
        { objective: gate({ unitary: CZ, states: rows }), weight: 3 },
        { objective: expectation({ of: tensor(X, Y), aim: 'maximum' }) },
      ],
    }),
  ],
])('has the exact costates of %s, for gates that leak too', (_, objective) => {
  const aim = aimOf(objective)
  const noise = (k) => aim.initial.map((state, j) => state.map((__, n) => Math.sin(k * (8 * j + n + 1) ** 2)))
  const moved = (from, by, along) => from.map((state, j) => state.map((part, n) => part + by * along[j][n]))
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 999 }), (seed) => {
      const matrix = local(seed).times(canonical(Math.sin(seed), 0.3, seed % 3))
      const [final, move] = [moved(finalOf(aim, matrix), 0.1, noise(seed)), noise(2 * seed)]
      const [up, down] = [1e-5, -1e-5].map((by) => aim.judge(moved(final, by, move)).cost)
      const slope = aim.judge(final).costates.reduce((sum, costate, j) => sum + dot(costate, move[j]), 0)
      expect(slope).toBeCloseTo((up - down) / 2e-5, 7)
    }),
    { seed: 7, numRuns: 15 },
  )
})

it('finds the Z rotations that complete a gate, and forgives nothing else', () => {
  const unitary = canonical(1, 0.4, 0).times(local(1))
  const made = phases([0.5, -2])
    .times(unitary)
    .times(phases([3, 1]))
  const { value, details } = verdictOn(gate({ unitary, states: rows, upToZ: 'both' }), made)
  expect([value, ...details.zAfter, ...details.zBefore]).toEqual([1, -0.5, 2, -3, -1].map((x) => expect.closeTo(x, 9)))
  expect(verdictOn(gate({ unitary, states: rows, upToZ: 'after' }), made).value).toBeLessThan(0.9)
  const short = turn(operators.diagonal([0, 0, 0, 1]), Math.PI - 0.8).times(phases([1, 2]))
  expect(verdictOn(gate({ unitary: CZ, states: rows, upToZ: 'after' }), short).value).toBeCloseTo(
    Math.cos(0.2) ** 2,
    12,
  )
})

it.each([
  ['the identity', [0, 0, 0], 0],
  ['SWAP', [0.5, 0.5, 0.5], 0],
  ['CNOT', [0.5, 0, 0], 1],
  ['√iSWAP', [0.25, 0.25, 0], 1],
  ['a gate well inside', [0.45, 0.25, 0.1], 1],
  ['a weak exchange', [0.2, 0.1, 0.05], Math.sin(0.3 * Math.PI) ** 2],
  ['nearly SWAP', [0.5, 0.45, 0.4], Math.sin(0.85 * Math.PI) ** 2],
])('values %s by its concurrence, whatever the local gates', (_, angles, expected) => {
  const matrix = local(2)
    .times(canonical(...angles.map((angle) => Math.PI * angle)))
    .times(local(5))
  expect(verdictOn(perfectEntangler({ states: rows }), matrix.times(0.9)).value).toBeCloseTo(0.81 * expected, 10)
})

it('designs an entangler that also spares a state, as a replay confirms', async () => {
  const hamiltonian = tensor(Z, one).plus(tensor(X, X).plus(tensor(Y, Y)).times(0.1))
  await using design = await designPulse({
    units: 'c=1',
    plugins: [nLevel({ hamiltonian, initial: rows[0] })],
    controls: { flux: { operator: tensor(Z, one), peak: 1.5 }, drive: { operator: tensor(one, X) } },
    objective: weightedSum({
      terms: [
        { objective: perfectEntangler({ states: rows }) },
        { objective: stateTransfer({ to: rows[0] }), weight: 0.1 },
      ],
    }),
    duration: 8,
    warn: expect.fail,
  })
  const { driven, details } = await design.run()
  const system = nLevel({ hamiltonian, driven, initial: rows })
  await using sim = await compose({ units: 'c=1', plugins: [system] })
  await sim.run({ until: 8 })
  const columns = rows.map((_, n) => new Ket(sim.measure(system.amplitudes(n))))
  const made = columns.map((column, n) => operators.projector(column, rows[n])).reduce((sum, term) => sum.plus(term))
  expect(verdictOn(perfectEntangler({ states: rows }), made).value).toBeGreaterThan(1 - 1e-5)
  expect(Math.hypot(...made.at(0, 0)) ** 2).toBeCloseTo(details[0].terms[1], 4)
})

it.each([
  ['an error', stateTransfer({ to: 1 })],
  ['a mean', expectation({ of: Z, aim: 'minimum' })],
])('balances %s between the extreme members when it judges by the worst', async (_, objective) => {
  // On resonance only the area θ counts, and sin²(aθ/2) is equal for a = 0.8 and 1.1 at θ = π/0.95.
  await using design = await designPulse({
    units: 'c=1',
    plugins: [nLevel({ energies: [0, 0] })],
    controls: { i: { operator: X, peak: 0.3 } },
    ensemble: [0.8, 1.05, 1.06, 1.1].map((amplitude) => ({ amplitude })),
    judgeBy: 'worst',
    objective,
    duration: 8,
    samples: 5,
    warn() {},
  })
  const { value, values } = await design.run()
  const best = Math.sin((0.4 * Math.PI) / 0.95) ** 2
  expect(value > 0 ? value : (1 - value) / 2).toBeCloseTo(best, 3)
  expect([values[0], values[3]]).toContain(value)
})
