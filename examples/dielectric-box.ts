import { cpml, current, defineStudy, gaussianPulse, grid, parameter, sphere, yee } from 'psilux'

export default defineStudy({
  title: 'A point source in a dielectric sphere',
  description:
    'A fixed amount of work for timing the Yee solver: a pulse leaves a sphere of ε = 4. Nothing is recorded on the way.',
  parameters: {
    cells: parameter.integer(128, 'Cells a side, absorbing layers included', { min: 4 }),
    pml: parameter.integer(10, 'Cells in each absorbing layer; 0 for metal walls', { min: 0 }),
    steps: parameter.integer(200, 'Steps of half a cell', { min: 1 }),
    precision: parameter.choice(['f64', 'f32'], 'The precision of the fields'),
  },
  async run({ parameters: { cells, pml, steps, precision }, compose, output }) {
    const light = yee({
      grid: grid({ cells: [cells, cells, cells], spacing: 1 }),
      media: [{ inside: sphere({ radius: cells / 5 }), epsilon: 4 }],
      step: 0.5,
      precision,
    })
    const source = current({
      along: 'z',
      pulse: gaussianPulse({ frequency: 0.05, width: 10, cutoff: 5, phase: Math.PI / 2 }),
    })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, source, ...(pml > 0 ? [cpml({ layers: pml })] : [])],
    })
    await sim.run({ until: steps / 2 })

    const { axes, values } = sim.measure(light.slice('Ez', { y: 0, z: 0 }))
    output.linePlot({
      title: 'The field at the end, on a line through the centre',
      x: { label: 'x' },
      y: { label: 'E_z' },
      lines: [{ label: 'E_z', x: axes[0].coordinates, y: values }],
    })
    return { energy: sim.measure(light.energy) }
  },
})
