import {
  blockOf,
  type Eigenproblem,
  type Eigensolver,
  type Grid,
  type KineticOperator,
  type MatterLinks,
  orbitalsOf,
  type PluginContext,
  type Position,
  type Propagator,
  PsiluxError,
  piecesOf,
  refuse,
} from '@psilux/core'
import { type ComplexView, forEachCell, sizeOf, type View } from '@psilux/kernels'
import { Drives } from '../evolution/drives.ts'
import type { Gauge } from '../evolution/uniform-port.ts'
import type { FeltField } from './felt-field.ts'
import { sumOf } from './hamiltonians/bounds.ts'
import { GridHamiltonian, type Surroundings } from './hamiltonians/grid-hamiltonian.ts'
import { type StaticVectorPotential, sampleVectorPotential, VectorPotential } from './hamiltonians/vector-potential.ts'
import type { InitialState } from './initial/initial-state.ts'
import { type Motion, topOf } from './kinetic/kinetic.ts'
import { rangeOf, Space, type WaveWall } from './space.ts'
import { Spin } from './spin/spin.ts'
import { Absorption } from './terms/absorption.ts'
import { type DrivenPotential, drivenPotential } from './terms/driven-potential.ts'
import { type HardWall, hardWallOf } from './terms/hard-wall.ts'
import { lengthGauge } from './terms/length-gauge.ts'
import { nonlinearity } from './terms/nonlinearity.ts'
import { type PotentialValue, Sampled } from './terms/sampled.ts'
import type { CheckedSource, OpenFaces } from './terms/sources.ts'
import { Surfaces } from './terms/surfaces.ts'
import { completed, type HamiltonianTerm, type Term, type TermContext } from './terms/term.ts'

/** The options of a wave function in the simulation's units. */
export interface Settings {
  readonly grid: Grid
  readonly walls: readonly WaveWall[]
  readonly kinetic: KineticOperator
  readonly potential?: (position: Position) => PotentialValue
  readonly drivenPotential: readonly DrivenPotential[]
  readonly source?: readonly CheckedSource[]
  readonly openFaces?: OpenFaces
  readonly vectorPotential?: StaticVectorPotential
  readonly nonlinearity?: { readonly strength: number; readonly peakDensity?: number }
  readonly gauge: 'velocity' | 'length'
  readonly peakField?: number
  readonly mass: number
  readonly charge: number
  readonly initial: readonly InitialState[]
  readonly eigensolver: Eigensolver
  readonly propagator: Propagator
  readonly step?: number
  readonly terms?: readonly HamiltonianTerm[]
}

/** By default the density may grow to this many times its initial peak. */
const CONTRACTION = 4

/** All that acts on a wave function, and the Hamiltonians made of it. */
export class Model {
  readonly space: Space
  readonly motion: Motion
  readonly spin: Spin | undefined
  readonly drives: Drives
  readonly absorption: Absorption
  /** Without anything that is driven, absorbs or depends on the state. */
  readonly bare: GridHamiltonian
  readonly diagonal: Eigenproblem['diagonal']
  /** Empty until the port is opened. */
  links: readonly MatterLinks[] = []
  /** The gauge of that port, if it is uniform. */
  portGauge: Gauge | undefined
  /** The electric field of a uniform port. */
  feltField: FeltField | undefined
  /** The driven potentials. */
  readonly drivenTerms: readonly Term[]
  /** Once the steps' Hamiltonian is built: what absorbers add to it, and any forces that follow their coordinate. */
  absorbingTerms: readonly Term[] = []
  continuedForces: readonly Term[] = []
  private readonly sampled: Sampled | undefined
  private readonly fixedTerms: readonly Term[]
  private readonly hardWall: HardWall | undefined
  private readonly ownTerms: Term[]
  private readonly fixedField: ReadonlyMap<number, View> | undefined
  private adiabatic: Surfaces | undefined
  private observed: { readonly hamiltonian: GridHamiltonian; readonly terms: readonly Term[] } | undefined

  constructor(
    readonly settings: Settings,
    context: PluginContext,
  ) {
    const { grid, walls, kinetic, potential, mass, charge, initial, vectorPotential } = settings
    const corner = potential?.(grid.position(grid.box((axis) => rangeOf(axis, walls[axis.direction])).lo))
    this.spin = settings.terms?.find((term) => term instanceof Spin)
    if (this.spin && Array.isArray(corner)) {
      const problem = 'A spinor cannot have a matrix of potentials.'
      throw new PsiluxError({ code: 'unsupported', problem, remedy: 'Let the spin feel a "magneticField" instead.' })
    }
    const components = this.spin ? 2 : Array.isArray(corner) ? Math.max(1, corner.length) : 1
    const occupations = initial.map(({ occupation = 1 }) => occupation)
    const space = new Space(
      { grid, walls, reach: (kinetic.weights?.length ?? 1) - 1, components, occupations },
      context,
    )
    this.space = space
    this.motion = { space, operator: kinetic, mass, charge }
    this.absorption = new Absorption(space)
    this.sampled = potential && new Sampled(space, 'potential', potential)
    this.fixedTerms = this.sampled ? [{ ...this.sampled.times(1), spectrum: this.sampled.range, lacks: {} }] : []
    this.fixedField = vectorPotential && sampleVectorPotential(space, vectorPotential)
    const field = new VectorPotential(space, { fixed: this.fixedField })
    const added = this.added('levels', field)
    this.bare = new GridHamiltonian(this.motion, { terms: [...this.fixedTerms, ...added], field })
    const { sampled } = this
    const coupling = { lower: -(sampled?.coupling ?? 0), upper: sampled?.coupling ?? 0 }
    const rest = sumOf([coupling, ...[this.bare.kinetic, ...added].map(({ spectrum }) => spectrum)])
    this.diagonal = sampled && { ...sampled.range, values: sampled.diagonal(), rest }
    const wall = hardWallOf(this.diagonal, space)
    this.hardWall = wall
    const walled = sampled &&
      wall && {
        ...sampled.times(wall.open),
        spectrum: sumOf([wall.range, coupling]),
        lacks: { splittable: 'its potential has an impenetrable wall' },
      }
    this.drivenTerms = settings.drivenPotential.map((given) => drivenPotential(given, space))
    this.ownTerms = [...(walled ? [walled] : this.fixedTerms), ...this.drivenTerms]
    this.drives = new Drives(
      grid.axes.map(({ direction }) => direction),
      () => context.units.hbar / this.width,
      context.units,
    )
  }

  /** The static potential, unless there is none or it is a matrix. */
  get scalarPotential(): Eigenproblem['potential'] {
    const { sampled } = this
    return sampled && !sampled.isMatrix ? { ...sampled.range, values: sampled.values } : undefined
  }

  /** The adiabatic states of the static potential. */
  get surfaces(): Surfaces {
    if (this.space.components > 1 && !this.sampled?.isMatrix) {
      const remedy = 'Choose up or down along z with diabatic: 0 or 1.'
      throw new PsiluxError({ code: 'unsupported', problem: 'A spinor has no adiabatic surfaces.', remedy })
    }
    this.adiabatic ??= new Surfaces(this.space, this.sampled?.values ?? this.space.array())
    return this.adiabatic
  }

  /** The Hamiltonian of measurements: with the mechanical momentum, and without absorbers and −qE·r. */
  get mechanical(): GridHamiltonian {
    return this.observe().hamiltonian
  }

  /** The terms of {@link mechanical}. */
  get measuredTerms(): readonly Term[] {
    return this.observe().terms
  }

  /** The vector potential, with the port's for measurements or for steps, and with or without the static one. */
  field(use: 'potential' | 'stepPotential', withFixed: boolean): VectorPotential {
    return new VectorPotential(this.space, {
      fixed: withFixed ? this.fixedField : undefined,
      drives: this.settings.gauge === 'velocity' ? this.drives : undefined,
      port: { links: this.links, use, gauge: this.portGauge },
    })
  }

  /** The Hamiltonian of steps, for a state that starts as `psi`. Built once, when every plugin is set up. */
  full(psi: ComplexView): GridHamiltonian {
    const { motion, drives, absorption } = this
    const { gauge, peakField, potential = () => 0 } = this.settings
    if (peakField !== undefined && gauge === 'velocity') {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: 'Option "peakField" has no effect in the velocity gauge, whose bounds hold for any field.',
        remedy: "Leave it out, or set gauge: 'length'.",
      })
    }
    this.hardWall?.clear(psi)
    this.ownTerms.push(...this.interaction(psi))
    const length = {
      drives,
      peakField,
      allowance: this.width / 4,
      stretch: absorption.stretch(({ continuation }) => continuation),
    }
    const forces =
      gauge === 'length' ? drives.directions.map((direction) => lengthGauge(motion, direction, length)) : []
    this.absorbingTerms = absorption.terms(potential)
    this.continuedForces = length.stretch ? forces : []
    return this.extended('steps', {
      terms: [...this.ownTerms, ...forces, ...this.absorbingTerms],
      field: this.field('stepPotential', true),
      stretch: absorption.stretch(),
      open: this.hardWall?.open,
    })
  }

  /** The bare Hamiltonian with the nonlinearity, for a block of one near `psi`. */
  interacting(psi: ComplexView): GridHamiltonian {
    const field = new VectorPotential(this.space, { fixed: this.fixedField })
    return this.extended('levels', { terms: [...this.fixedTerms, ...this.interaction(psi)], field })
  }

  private observe(): NonNullable<Model['observed']> {
    if (this.observed) return this.observed
    const field = this.field('potential', true)
    const terms = [...this.ownTerms, ...this.added('measurements', field)]
    this.observed = {
      terms,
      hamiltonian: new GridHamiltonian(this.motion, { terms, field, open: this.hardWall?.open }),
    }
    return this.observed
  }

  private extended(
    purpose: TermContext['purpose'],
    own: Surroundings & { readonly field: VectorPotential },
  ): GridHamiltonian {
    return new GridHamiltonian(this.motion, { ...own, terms: [...own.terms, ...this.added(purpose, own.field)] })
  }

  /** The operators of the spin and of a plugin's terms. */
  private added(purpose: TermContext['purpose'], vectorPotential: VectorPotential): Term[] {
    const { space, mass, charge } = this.motion
    const context = { purpose, space, vectorPotential, mass, charge, largestKineticEnergy: topOf(this.motion) }
    const operators = this.settings.terms?.flatMap((term) => term.operator?.(context) ?? []) ?? []
    const terms = operators.map((operator) => completed(operator, context))
    const fault =
      purpose === 'levels' && terms.map(({ lacks }) => lacks.static ?? lacks.linear ?? lacks.hermitian).find(Boolean)
    if (fault)
      refuse(
        `The Hamiltonian has no levels, since ${fault}.`,
        "For the purpose 'levels', let the term return a static, linear and Hermitian operator, or none.",
        'misuse',
      )
    return terms
  }

  private interaction(psi: ComplexView): Term[] {
    const { nonlinearity: cubic } = this.settings
    return cubic
      ? [nonlinearity(this.space, cubic.strength, cubic.peakDensity ?? CONTRACTION * this.peakDensity(psi))]
      : []
  }

  private get width(): number {
    const { bare, hardWall, diagonal } = this
    const { lower, upper } = hardWall && diagonal ? sumOf([hardWall.range, diagonal.rest]) : bare.spectrum
    return upper - lower
  }

  private peakDensity(psi: ComplexView): number {
    const { space } = this
    let peak = 0
    for (const piece of piecesOf(space.nodes)) {
      const density = new Float64Array(sizeOf(piece))
      const [re, im] = [psi.re, psi.im].map((part) =>
        part.read(blockOf(blockOf(piece, space.components), orbitalsOf(psi))),
      )
      for (const [n, real] of re.entries()) {
        const { occupation = 1 } = this.settings.initial[Math.floor(n / (space.components * density.length))]
        density[n % density.length] += occupation * (real ** 2 + im[n] ** 2)
      }
      let n = 0
      forEachCell(piece, (index) => {
        peak = Math.max(peak, density[n++] / space.shareAt(index))
      })
    }
    return peak
  }
}
