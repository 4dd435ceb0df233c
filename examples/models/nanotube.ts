import {
  coupler,
  cpml,
  grid,
  type InitialState,
  type Plugin,
  type Potentials,
  potentials,
  type Schrodinger,
  type SchrodingerOptions,
  schrodinger,
  tube,
} from 'psilux'

/**
 * An electron in a tube 1 nm long (Xie et al. 2021). The quartic well is a fit to the two levels that they report.
 * Bare numbers here are in eV, nm and fs.
 */
export function nanotubeElectron(initial: InitialState, propagator?: SchrodingerOptions['propagator']): Schrodinger {
  return schrodinger({
    grid: grid({ z: ['-0.5 nm', '0.5 nm'], spacing: '0.01 nm' }),
    potential: ({ z }) => 5000 * z ** 4,
    initial,
    propagator,
    step: '0.002 fs',
  })
}

/** The tube is one cell thick, so both sizes keep the 1 nm cells across it; `quick` is smaller, and coarser along it. */
const SIZES = {
  quick: { cells: [20, 20, 32], along: 0.05, layers: 6 },
  paper: { cells: [50, 50, 120], along: 0.01, layers: 10 },
}

/** The 3D field round the tube, and the plugins that let it act on the electron and the electron on it. */
export function nanotubeField(size: keyof typeof SIZES): { light: Potentials; plugins: Plugin[] } {
  const { cells, along, layers } = SIZES[size]
  const light = potentials({ grid: grid({ cells, spacing: [1, 1, along] }) })
  // The box is far smaller than the wavelength, so its layers meet near fields: hence the shift.
  const absorber = cpml({ on: light, layers, shift: 0.08 })
  const link = coupler({ field: light, geometry: tube(), selfField: 'frozen-background', tolerance: 1e-4 })
  return { light, plugins: [light, absorber, link] }
}
