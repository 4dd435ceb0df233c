import { compose, grid, runStudy, schrodinger, spectral, splitOperator } from 'psilux'
import avoidedCrossing from '../examples/avoided-crossing.ts'
import { validate } from './case.ts'

validate(
  {
    source: 'Kozicki 2023',
    name: 'The example avoided-crossing',
    erratum: 'The printed packet moves away from the crossing; its momentum must be +k₀.',
  },
  async (check) => {
    for (const [parameters, expected] of [
      [{ momentum: 15 }, [0.6768, 0.3232, 0, 0]],
      [{ momentum: 8.5, width: 0.8, start: -4.15, duration: 4000 }, [0.908, 0.0596, 0.0047, 0.0278]],
    ]) {
      const { transmitted, reflected } = (await runStudy(avoidedCrossing, { parameters })).results
      const names = ['transmitted', 'reflected'].flatMap((way) => [`${way}, lower`, `${way}, upper`])
      for (const [n, value] of [...transmitted, ...reflected].entries())
        check(`${names[n]}, at momentum ${parameters.momentum}`, value, 'computed', {
          reference: expected[n],
          absolute: 5e-4,
        })
    }
  },
)

validate({ source: 'Kozicki 2023', name: 'The dual crossing' }, async (check) => {
  for (const [momentum, until, expected] of [
    [52, 900, [0.9879, 0.0121]],
    [30, 1500, [0.344, 0.6561]],
  ]) {
    const nucleus = schrodinger({
      grid: grid({ x: [-24, 24], cells: 1024 }),
      walls: 'periodic',
      kinetic: spectral(),
      mass: 2000,
      potential: ({ x }) => {
        const coupling = 0.015 * Math.exp(-0.06 * x * x)
        return [
          [0, coupling],
          [coupling, 0.05 - 0.1 * Math.exp(-0.28 * x * x)],
        ]
      },
      initial: {
        wavefunction: ({ x }) =>
          [Math.cos, Math.sin].map((part) => Math.exp(-((x + 8) ** 2) / 0.98) * part(momentum * (x + 8))),
        diabatic: 0,
      },
      propagator: splitOperator(),
      step: 0.25,
    })
    await using sim = await compose({ units: 'atomic', plugins: [nucleus], backend: 'wasm' })
    await sim.run({ until })
    for (const [adiabatic, name] of ['lower', 'upper'].entries()) {
      const value = sim.measure(nucleus.probability({ adiabatic, within: { x: [0, null] } }))
      check(`transmitted, ${name}, at momentum ${momentum}`, value, 'computed', {
        reference: expected[adiabatic],
        absolute: 5e-4,
      })
    }
  }
})
