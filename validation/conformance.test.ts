import {
  absorbingPotential,
  chebyshev,
  complexScaling,
  cpml,
  crankNicolson,
  densityMatrix,
  enforcedTimeReversal,
  exponentialMidpoint,
  fieldMask,
  grid,
  kohnSham,
  leapfrog,
  nLevel,
  operators,
  parallelTransport,
  partitionedRungeKutta,
  potentials,
  riemannSilberstein,
  rungeKutta,
  schrodinger,
  semiGlobal,
  splitOperator,
  stencil,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import {
  checkFieldAbsorber,
  checkFieldSystem,
  checkMatterSystem,
  checkPropagator,
  checkWaveAbsorber,
} from 'psilux/testing'
import { expect, it } from 'vitest'

/** Compiling takes most of the time, so of each kind only the first also runs on the native back end. */
const portable = { backends: ['wasm', 'js'] }

const named = (row) => [row[0].name, ...row]
const passed = (findings) => findings.filter(({ outcome }) => outcome === 'passed').map(({ check }) => check)
const STATE = ['rollback', 'resume', 'observing', 'back ends']

it.each([
  ['yee', yee, {}, [2, 2], { dimensions: 1 }],
  ['yee', yee, {}, [2, 2], portable],
  ['yee', yee, { precision: 'f32' }, [2, 2], { ...portable, dimensions: 2, tolerance: 1e-4 }],
  ['potentials', potentials, { order: 4, integrator: 'fourth-order' }, [4, 4], { ...portable, dimensions: 2 }],
  ['riemannSilberstein', riemannSilberstein, {}, [4, 8], portable],
])('%s conforms (%#)', async (_, solver, own, [time, space], options) => {
  const create = (given) => solver({ ...given, ...own })
  const findings = await checkFieldSystem({ create, order: { time, space }, ...options })
  expect(passed(findings)).toEqual(['order in time', 'order in space', 'ports', 'adjointness', ...STATE])
})

it.each(
  [
    [rungeKutta(), 4, {}],
    [crankNicolson(), 2, portable],
    [crankNicolson({ order: 4 }), 4, portable],
    [splitOperator(), 2, portable],
    [splitOperator({ order: 4 }), 4, portable],
    [leapfrog(), 2, portable],
    [leapfrog({ order: 8 }), 8, portable],
    [partitionedRungeKutta(), 3, portable],
    [chebyshev(), Infinity, portable],
    [semiGlobal(), 7, portable],
    [enforcedTimeReversal(), 2, portable],
    [exponentialMidpoint(), 2, portable],
    [parallelTransport(), 2, portable],
  ].map(named),
)('%s conforms (%#)', async (_, propagator, order, options) => {
  const findings = await checkPropagator({ propagator, order, ...options })
  expect(passed(findings)).toEqual(expect.arrayContaining(['order, static', ...STATE]))
})

/** Its dipoles do not commute. */
const mixed = (size) => (step) => {
  const { x, y } = operators.spin((size - 1) / 2)
  return densityMatrix({ hamiltonian: operators.number(size), dipoles: { x, y }, initial: { temperature: 0.7 }, step })
}

const levels = (step) =>
  nLevel({
    energies: [0, 1, 1.5],
    dipoles: {
      x: [
        [0, 0, 1],
        [0, 0, 0],
        [1, 0, 0],
      ],
      z: [
        [0, 1, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
    },
    initial: { populations: [0.7, 0.3] },
    step,
  })
const spinor = (step) =>
  schrodinger({
    grid: grid({ cells: [12, 10], spacing: 1 }),
    kinetic: stencil({ order: 4 }),
    potential: ({ x, y }) => (x * x + y * y) / 10,
    spin: { direction: { x: 1, z: 1 } },
    initial: { wavefunction: ({ x, y }) => Math.exp(-((x - 0.5) ** 2 + y * y) / 4) },
    step,
  })
const cluster = (step) =>
  kohnSham({
    grid: grid({ cells: [10, 10, 10], spacing: 1.6 }),
    jellium: { charge: 2, rs: 3 },
    kinetic: stencil({ order: 2 }),
    groundState: { tolerance: 1e-11 },
    step,
  })

it.each([
  ['nLevel', levels, 0.2, (matter) => [matter.amplitudes()], {}],
  ['densityMatrix of a spin', mixed(2), 0.2, (matter) => [matter.diagonal, matter.dipole('x')], {}],
  ['densityMatrix of many levels', mixed(7), 0.1, (matter) => [matter.diagonal, matter.dipole('x')], {}],
  ['schrodinger', spinor, 0.1, (matter) => [matter.wavefunction()], portable],
  ['kohnSham', cluster, 0.2, (matter) => [matter.density()], portable],
])('%s conforms', async (_, create, step, measure, options) => {
  const energy = (matter) => matter.energy
  const findings = await checkMatterSystem({ units: 'atomic', create, step, order: 2, measure, energy, ...options })
  expect(passed(findings)).toEqual(['order', 'adjointness', ...STATE])
})

it.each(
  [
    [cpml(), 1e-4, checkFieldAbsorber, {}],
    [fieldMask({ layers: 20 }), 1e-2, checkFieldAbsorber, portable],
    [waveMask({ width: 20, rate: 1 }), 1e-2, checkWaveAbsorber, {}],
    [absorbingPotential({ width: 20, strength: 1 }), 1e-2, checkWaveAbsorber, portable],
    [wavePml({ width: 20 }), 1e-5, checkWaveAbsorber, portable],
    [complexScaling({ width: 20 }), 2e-2, checkWaveAbsorber, portable],
  ].map(named),
)('%s conforms', async (_, absorber, reflection, check, options) => {
  const findings = await check({ absorber, reflection, ...options })
  expect(passed(findings)).toEqual(['reflection', ...STATE])
})
