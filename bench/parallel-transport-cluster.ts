// Products of the Hamiltonian with the orbitals, for the same dipole of a small cluster in an 800 nm pulse.
import {
  compose,
  drive,
  every,
  grid,
  type KohnShamOptions,
  kohnSham,
  parallelTransport,
  rungeKutta,
  sineSquaredPulse,
} from 'psilux'

const DURATION = 220

/** Each with the longest round step at which Runge–Kutta is stable. */
const CLUSTERS: Record<string, KohnShamOptions> = {
  'jellium Na₈': { grid: grid({ cells: [28, 28, 28], spacing: 1 }), jellium: { charge: 8, rs: 4 }, step: 0.25 },
  'Na₂': {
    grid: grid({ cells: [28, 28, 28], spacing: 0.75 }),
    ions: [-2.85, 2.85].map((z) => ({ element: 'Na', at: { z } })),
    step: 0.125,
  },
}

async function run(
  options: KohnShamOptions,
): Promise<{ dipole: readonly number[]; products: number; seconds: number }> {
  const cluster = kohnSham({ ...options, gauge: 'length' })
  const pulse = sineSquaredPulse({ wavelength: '800 nm', intensity: '1e10 W/cm^2', duration: DURATION, along: 'z' })
  await using sim = await compose({ units: 'atomic', plugins: [cluster, drive({ pulse })] })
  const { values } = sim.record(cluster.dipole('z'), every(10))
  const before = process.cpuUsage()
  await sim.run({ until: DURATION })
  const seconds = process.cpuUsage(before).user / 1e6
  return { dipole: values, products: sim.measure(cluster.diagnostic('products')), seconds }
}

for (const [name, cluster] of Object.entries(CLUSTERS)) {
  const explicit = await run({ ...cluster, propagator: rungeKutta() })
  console.log(`${name}, Runge–Kutta: ${explicit.products} products, ${explicit.seconds.toFixed(1)} s`)
  const { dipole, products, seconds } = await run({
    ...cluster,
    propagator: parallelTransport({ tolerance: 1e-5 }),
    step: 1.25,
  })
  const miss =
    Math.max(...dipole.map((value, n) => Math.abs(value - explicit.dipole[n]))) /
    Math.max(...explicit.dipole.map(Math.abs))
  const gain = explicit.products / products
  console.log(
    `${name}, parallel transport: ${products} products, ${seconds.toFixed(1)} s; ${gain.toFixed(1)} times fewer, dipole within ${(100 * miss).toFixed(2)}%`,
  )
  if (!(gain >= 5 && miss < 0.01)) process.exitCode = 1
}
