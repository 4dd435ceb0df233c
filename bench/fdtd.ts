// The dielectric box against Meep, in turns: a point source in a sphere of ε = 4 on 128³ cells, in f64 on one thread.
// Times are the CPU seconds of the steps. It needs Meep for Python, such as Debian's python3-meep.
import { type BackendName, compose, cpml, current, customPulse, grid, sphere, yee } from 'psilux'
import { cpuSeconds, median, python } from './peers/peer.ts'

const BOX = { cells: 128, warmUp: 16, steps: 184, probes: Array.from({ length: 40 }, (_, n) => n + 5) }
const ROUNDS = 3

interface Run {
  readonly seconds: number
  readonly field: readonly number[]
}

const signal = (t: number): number => Math.exp(-(((t - 40) / 10) ** 2)) * Math.sin(2 * Math.PI * 0.05 * (t - 40))

async function ours(pml: number, backend: BackendName): Promise<Run> {
  const { cells, warmUp, steps, probes } = BOX
  const media = [{ inside: sphere({ radius: cells / 5 }), epsilon: 4 }]
  const light = yee({ grid: grid({ cells: [cells, cells, cells], spacing: 1 }), media, step: 0.5 })
  const source = current({ along: 'z', pulse: customPulse({ value: signal, start: 0, end: 80 }) })
  const plugins = [light, source, ...(pml > 0 ? [cpml({ layers: pml })] : [])]
  await using sim = await compose({ units: 'c=1', plugins, backend, threads: 1 })
  await sim.run({ until: warmUp / 2 })
  const seconds = await cpuSeconds(() => sim.run({ until: (warmUp + steps) / 2 }))
  return { seconds, field: probes.map((x) => sim.measure(light.probe('Ez', { x }))) }
}

for (const pml of [0, 10]) {
  const runs = { native: [] as Run[], wasm: [] as Run[], meep: [] as Run[] }
  for (let round = 0; round < ROUNDS; round++) {
    runs.native.push(await ours(pml, 'native'))
    runs.wasm.push(await ours(pml, 'wasm'))
    runs.meep.push(python<Run>('meep-box.py', { ...BOX, pml }))
  }
  const [{ field }] = runs.meep
  console.log(pml > 0 ? `${pml} absorbing layers` : 'metal walls')
  for (const [name, own] of Object.entries(runs)) {
    const gap = Math.hypot(...own[0].field.map((value, n) => value - field[n])) / Math.hypot(...field)
    const rate = `${((BOX.cells ** 3 * BOX.steps) / median(own) / 1e6).toFixed(0)} million cells a second`
    const against = `, ${(median(runs.meep) / median(own)).toFixed(1)} times Meep; E_z differs by ${(100 * gap).toFixed(1)}%`
    console.log(`  ${name}: ${rate}${name === 'meep' ? '' : against}`)
  }
}
