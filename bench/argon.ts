// Argon from its 3p level in four cycles of 800 nm, with photoelectrons and the dipole's acceleration: the default
// propagator against explicit Runge–Kutta steps in the same basis. Those are timed on the start of the pulse and scaled.
import { type AtomOptions, atom, compose, drive, every, rungeKutta, sineSquaredPulse } from 'psilux'
import { arithmeticPeak } from './harness/bandwidth.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds } from './harness/timing.ts'

/** In atomic units: the pulse, and the stretch at its start that both propagators take. */
const [LENGTH, STRETCH] = [442, 20]
/**
 * The operations of a step's seven stages, for each node of a channel and for each momentum. With elements of 8 nodes a
 * stage takes 75 for the solution and 60 for A·p, against 22 and 32 for a momentum, and 28 to combine either.
 */
const OPERATIONS = { node: 7 * 163, momentum: 7 * 82 }

/** The model of Tong and Lin (2005). */
const potential = (r: number): number =>
  -(1 + 16.039 * Math.exp(-2.007 * r) - 25.543 * r * Math.exp(-4.525 * r) + 0.961 * Math.exp(-0.443 * r)) / r
const pulse = sineSquaredPulse({ wavelength: '800 nm', cycles: 4, intensity: '1.5e14 W/cm^2', envelopeOn: 'potential' })

async function run(until: number, options: AtomOptions = {}) {
  const argon = atom({
    potential,
    initial: { level: { n: 3, l: 1 } },
    photoelectrons: { maxEnergy: '100 eV' },
    ...options,
  })
  await using sim = await compose({
    units: 'atomic',
    threads: 1,
    plugins: [argon, drive({ pulse })],
    warn: () => undefined,
  })
  const dipole = sim.record(argon.dipole('z'), every(0.2))
  sim.record(argon.dipoleAcceleration('z'), every(0.2))
  await sim.run({ until: 1 })
  const seconds = ((await cpuSeconds(() => sim.run({ until }))) * LENGTH) / (until - 1)
  const [nodes, channels, momenta, step] = ['basis', 'channels', 'momenta', 'stride'].map((name) =>
    Number(new RegExp(`^ +${name} +([\\d.e-]+)`, 'm').exec(String(sim.describe()))?.[1]),
  )
  return {
    seconds,
    step,
    operations: (channels * (nodes * OPERATIONS.node + momenta * OPERATIONS.momentum) * LENGTH) / step,
    dipole: dipole.values,
    spectrum: sim.measure(argon.photoelectrons).byEnergy().values,
  }
}

const ours = await run(LENGTH)
const arithmetic = ours.operations / ours.seconds / (await arithmeticPeak())
const explicit = await run(STRETCH, { propagator: rungeKutta() })
printRow({
  work: 'Argon by `atom()`, 4 cycles at 800 nm; the dipole',
  ours: duration(ours.seconds),
  other: `\`rungeKutta()\`, ${duration(explicit.seconds)}`,
  result: explicit.seconds / ours.seconds,
  unit: '×',
  arithmetic,
  check: agreement(ours.dipole.slice(0, explicit.dipole.length), explicit.dipole, 1e-4),
})

const halved = await run(LENGTH, { step: ours.step / 2 })
printRow({
  work: 'The same; the photoelectron spectrum',
  ours: duration(ours.seconds),
  other: `Half the step, ${duration(halved.seconds)}`,
  result: halved.seconds / ours.seconds,
  unit: '×',
  check: agreement(ours.spectrum, halved.spectrum, 1e-4),
})
