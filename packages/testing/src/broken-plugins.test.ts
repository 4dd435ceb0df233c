import { RECIPE } from '@psilux/core'
import { absorbingPotential, cpml, grid, nLevel, rungeKutta, schrodinger, yee } from 'psilux'
import { definePart, definePlugin, kernel, propagatorContract } from 'psilux/plugin'
import {
  ConformanceError,
  checkFieldAbsorber,
  checkFieldSystem,
  checkMatterSystem,
  checkPlugins,
  checkPropagator,
  checkWaveAbsorber,
} from 'psilux/testing'
import { describe, expect, it } from 'vitest'

const backends = ['wasm']

/** The names of the checks that fail. */
const failures = (checking) =>
  checking.then(
    () => [],
    (error) => {
      if (!(error instanceof ConformanceError)) throw error
      return error.findings.filter(({ outcome }) => outcome === 'failed').map(({ check }) => check)
    },
  )

/** Breaks a plugin, by changing what it is lent or the service that it returns. */
function sabotaged(plugin, { context = (lent) => lent, service = () => {} }) {
  const { setup } = plugin[RECIPE]
  plugin[RECIPE] = {
    ...plugin[RECIPE],
    async setup(lent, options) {
      const made = await setup(context(lent), options)
      service(made, lent)
      return made
    },
  }
  return plugin
}

/** A context whose store hands out undeclared arrays for some names. */
const forgetting = (pattern) => (lent) => ({
  ...lent,
  store: {
    ...lent.store,
    array: (name, box, options) =>
      pattern.test(name) ? lent.engine.array(box, options) : lent.store.array(name, box, options),
  },
})

describe('checkPlugins', () => {
  const counter = definePlugin({
    name: 'counter',
    options: ({ z }) => ({ fault: z.string() }),
    setup({ store, engine, clock }, { fault }) {
      const sum = store.numbers('sum', 1)
      let hidden = 0
      const own = clock({
        step: { preferred: 1 },
        batch: 100,
        advance(steps) {
          for (let n = 0; n < steps; n++) sum[0] += fault === 'hidden' ? ++hidden : fault === 'idle' ? 0 : 1
          if (fault === 'back end' && engine.backend === 'js') sum[0] += 1e-6
          if (fault === 'blows up' && own.count > 5) sum[0] = Number.NaN
        },
      })
      return () =>
        fault === 'measuring' ? sum[0]++ : fault === 'methods' ? { sum: sum[0], toString: () => 'a sum' } : sum[0]
    },
    measurables: (define) => ({ sum: define({ name: 'sum', dimension: 'dimensionless', bind: (read) => read }) }),
  })
  const check = (fault, options) => {
    const plugin = counter({ fault })
    const trial = { units: 'c=1', plugins: [plugin], measure: [plugin.sum], until: 20, backends: ['wasm', 'js'] }
    return checkPlugins({ ...trial, ...options })
  }

  it.each([
    ['none', []],
    ['hidden', ['rollback', 'resume']],
    ['measuring', ['observing']],
    ['methods', ['resume']],
    ['idle', ['observing']],
    ['back end', ['back ends']],
    ['blows up', ['rollback', 'resume', 'observing', 'back ends']],
  ])('with the fault "%s" fails %j', async (fault, failed) => {
    expect(await failures(check(fault))).toEqual(failed)
  })

  it('names the state that went wrong', async () => {
    await expect(check('hidden')).rejects.toThrow(/2 of 4 checks failed.*rollback: .*"counter: sum".*not in the store/s)
  })

  it('refuses a run that is too short, nothing to measure and an unknown option', async () => {
    await expect(check('none', { until: 2 })).rejects.toThrow(/too short/)
    await expect(check('none', { measure: [] })).rejects.toThrow(/"measure"/)
    await expect(check('none', { backend: 'js' })).rejects.toThrow(/Did you mean "backends"/)
  })
})

describe('checkFieldSystem', () => {
  const order = { time: 2, space: 2 }
  const skewed = (field) => {
    const open = field.openPort.bind(field)
    const ports = []
    // Ey is read where Ez should be.
    field.openPort = (direction, box) => {
      ports.push(open(direction, box))
      return { ...ports[direction], potentialSum: ports[Math.min(direction, 1)].potentialSum }
    }
  }
  const unsteady = (field, { engine }) => {
    const drift = engine.array(field.grid.cells)
    field.addMonitor({ kernels: () => [kernel(drift.box, [drift.add(1e-9)])] })
    const current = { direction: 2, box: drift.box, density: drift }
    field.addCurrent({ end: Infinity, currents: (kind) => (kind === 'electric' ? [current] : []) })
  }

  it.each([
    ['overstates its orders', { time: 4, space: 4 }, {}, ['order in time', 'order in space']],
    ['reads a port on the wrong component', order, { service: skewed }, ['ports', 'adjointness']],
    ['keeps an undeclared array', order, { service: unsteady }, ['adjointness', 'rollback', 'resume']],
  ])('judges a solver that %s', async (_, order, sabotage, failed) => {
    const create = (options) => sabotaged(yee(options), sabotage)
    expect(await failures(checkFieldSystem({ create, order, dimensions: 1, backends }))).toEqual(failed)
  })
})

describe('checkMatterSystem', () => {
  const dipoles = {
    z: [
      [0, 1],
      [1, 0],
    ],
  }
  const check = (order, sabotage) =>
    checkMatterSystem({
      units: 'atomic',
      create: (step) => sabotaged(nLevel({ energies: [0, 1], dipoles, step }), sabotage),
      step: 0.2,
      order,
      measure: (matter) => [matter.amplitudes()],
      energy: (matter) => matter.energy,
      backends,
    })
  const overcounting = (matter, { engine }) => {
    const open = matter.openUniformPort.bind(matter)
    matter.openUniformPort = () => {
      const port = open()
      const [{ box, dipoleChange }] = port.links
      const swell = engine.program([kernel(box, [dipoleChange.set(dipoleChange.times(1.001))])])
      return { ...port, settle: (deposits) => (deposits ? swell.run() : port.settle(false)) }
    }
  }

  it.each([
    ['overstates its order', 5, {}, ['order']],
    ['deposits 0.1% too much current', 2, { service: overcounting }, ['adjointness']],
    ['forgets to declare its last dipole', 2, { context: forgetting(/^dipole/) }, ['rollback', 'resume']],
  ])('judges matter that %s', async (_, order, sabotage, failed) => {
    expect(await failures(check(order, sabotage))).toEqual(failed)
  })

  it('says why it skips adjointness', async () => {
    const findings = await checkMatterSystem({
      units: 'eV-nm-fs',
      create: (step) => schrodinger({ grid: grid({ cells: 8, spacing: '1 nm' }), step }),
      step: '0.5 fs',
      order: 2,
      measure: (matter) => [matter.wavefunction()],
      backends,
    })
    expect(findings[1]).toEqual({ check: 'adjointness', outcome: 'skipped', detail: 'It needs the option "energy".' })
  })
})

describe('checkPropagator', () => {
  const altered = (change) =>
    definePart({
      name: 'altered',
      fills: propagatorContract,
      options: () => ({}),
      create(_, units) {
        const sound = rungeKutta().resolve(units)
        const needs = { linear: 'Use another.', hermitian: 'Use another.' }
        return { ...sound, needs, takesSources: false, ...change(sound) }
      },
    })()
  const withHamiltonian = (changes) => (sound) => ({
    build: (propagation, context) =>
      sound.build(
        { ...propagation, hamiltonian: Object.assign(Object.create(propagation.hamiltonian), changes) },
        context,
      ),
  })
  const hasty = (sound) => ({ steps: (h) => ({ ...sound.steps(h), limit: 1.05 * sound.steps(h).limit }) })
  const late = (sound) => ({
    build(propagation, context) {
      const { step } = sound.build(propagation, context)
      return { step: (time) => step(time + propagation.step / 2) }
    },
  })
  const counting = (sound) => ({
    build(propagation, context) {
      const { step } = sound.build(propagation, context)
      let count = 0
      return { step: () => step(count++ * propagation.step) }
    },
  })

  it.each([
    ['overstates its order', 5, () => ({}), ['order, static', 'order, driven', 'order, with a vector potential']],
    ['takes H at the wrong time', 4, late, ['order, driven', 'order, with a vector potential']],
    ['deposits no current', 4, withHamiltonian({ deposit: () => [] }), ['adjointness']],
    ['overstates its limit by 5%', 4, hasty, ['stability']],
    ['counts its own steps', 4, counting, ['rollback', 'resume']],
  ])('judges one that %s', async (_, order, change, failed) => {
    expect(await failures(checkPropagator({ propagator: altered(change), order, backends }))).toEqual(failed)
  })
})

describe('the checks of absorbers', () => {
  it.each([
    ['is too thin', cpml({ layers: 3 }), ['reflection']],
    ['lines only two faces', cpml({ along: ['x'] }), ['reflection']],
    ['does not declare its memory', sabotaged(cpml(), { context: forgetting(/memory/) }), ['rollback', 'resume']],
  ])('fail a matched layer that %s', async (_, absorber, failed) => {
    expect(await failures(checkFieldAbsorber({ absorber, reflection: 1e-3, backends }))).toEqual(failed)
  })

  it.each([
    ['lets the wall echo', { width: 20, strength: 0.1 }],
    ['reflects from its face', { width: 1, strength: 100 }],
  ])('fail a potential that %s', async (_, options) => {
    const absorber = absorbingPotential(options)
    expect(await failures(checkWaveAbsorber({ absorber, reflection: 0.01, backends }))).toEqual(['reflection'])
  })
})
