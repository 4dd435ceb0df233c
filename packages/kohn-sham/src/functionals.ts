/**
 * Exchange and correlation energies per volume, in atomic units, with or without spin:
 *
 * - the local density approximation, with the fit of Perdew and Zunger (1981);
 * - the gradient approximation of Perdew, Burke and Ernzerhof (1996), on the uniform gas of Perdew and Wang (1992).
 *
 * Exchange with spin follows from E[n↑, n↓] = (E[2n↑] + E[2n↓])/2 (Oliver and Perdew 1979).
 */
import { type Dual, dual } from './dual.ts'

/** A density n, which is positive, and |∇n|². */
export interface Gas {
  readonly density: Dual
  readonly gradient: Dual
}

/** The exchange–correlation functionals, and `none` for electrons that feel their Hartree potential alone. */
export type FunctionalName = 'lda' | 'pbe' | 'none'

export interface Functional {
  readonly summary: string
  readonly usesGradient: boolean
  /** From all electrons, and from those of either spin where these differ. */
  energy(all: Gas, spins?: readonly Gas[]): Dual
}

const SLATER = -0.75 * Math.cbrt(3 / Math.PI)
/** rₛ and the Fermi wavenumber at unit density. */
const RADIUS = Math.cbrt(3 / (4 * Math.PI))
const FERMI = Math.cbrt(3 * Math.PI ** 2)

const [KAPPA, BETA, GAMMA] = [0.804, 0.06672455060314922, (1 - Math.LN2) / Math.PI ** 2]
const MU = (BETA * Math.PI ** 2) / 3
/** Gradient corrections fade out below this density, where they hold no energy and their potential is noise. */
const THIN = 1e-9
/** Keeps the potential of an empty spin finite. */
const MINORITY = 1e-5

/** |∇n|²/n² */
const steepness = ({ density, gradient }: Gas): Dual => gradient.over(density.times(density).plus(THIN ** 2))

function exchange(all: Gas, spins: readonly Gas[] | undefined, enhancement: (gas: Gas) => Dual): Dual {
  const of = (gas: Gas): Dual => gas.density.times(gas.density.cbrt()).times(SLATER).times(enhancement(gas))
  if (!spins) return of(all)
  const [up, down] = spins.map(({ density, gradient }) =>
    of({ density: density.times(2), gradient: gradient.times(4) }),
  )
  return up.plus(down).times(0.5)
}

/** 1 + ζ and 1 − ζ. */
const sharesOf = (all: Gas, spins: readonly Gas[]): Dual[] =>
  spins.map(({ density }) => density.times(2).over(all.density))

/** f(ζ), from 0 without polarisation to 1 with all of it. */
function polarisation(all: Gas, spins: readonly Gas[]): Dual {
  const [up, down] = spins.map(({ density }) => density.times(2).times(density.times(2).cbrt()))
  return up
    .plus(down)
    .over(all.density.times(all.density.cbrt()))
    .minus(2)
    .times(1 / (2 ** (4 / 3) - 2))
}

function perdewZunger(all: Gas, spins?: readonly Gas[]): Dual {
  const radius = all.density.cbrt().inverse().times(RADIUS)
  const logarithm = all.density.log().polynomial(Math.log(RADIUS), -1 / 3)
  const fit = ([gamma, beta1, beta2, a, b]: readonly number[]): Dual => {
    // C and D join the two branches smoothly. As printed they leave a jump, which would spoil the conserved energy.
    const d = gamma / (1 + beta1 + beta2) - b
    const c = (-gamma * (beta1 / 2 + beta2)) / (1 + beta1 + beta2) ** 2 - a - d
    return radius.ifBelow(
      1,
      logarithm.times(radius.polynomial(a, c)).plus(radius.polynomial(b, d)),
      radius.sqrt().polynomial(1, beta1, beta2).inverse().times(gamma),
    )
  }
  const plain = fit([-0.1423, 1.0529, 0.3334, 0.0311, -0.048])
  if (!spins) return plain
  const polarised = fit([-0.0843, 1.3981, 0.2611, 0.01555, -0.0269])
  return plain.plus(polarised.minus(plain).times(polarisation(all, spins)))
}

function perdewWang(all: Gas, spins?: readonly Gas[]): Dual {
  const radius = all.density.cbrt().inverse().times(RADIUS)
  const fit = ([a, alpha, ...betas]: readonly number[]): Dual => {
    const series = radius.sqrt().polynomial(0, ...betas)
    return radius.polynomial(-2 * a, -2 * a * alpha).times(
      series
        .times(2 * a)
        .inverse()
        .plus(1)
        .log(),
    )
  }
  const plain = fit([0.0310907, 0.2137, 7.5957, 3.5876, 1.6382, 0.49294])
  if (!spins) return plain
  const polarised = fit([0.01554535, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517])
  const stiffness = fit([0.0168869, 0.11125, 10.357, 3.6231, 0.88026, 0.49671]).times(-1 / 1.709920934161366)
  const fourth = sharesOf(all, spins)[0].minus(1).polynomial(0, 0, 0, 0, 1)
  const gain = stiffness.plus(polarised.minus(plain).minus(stiffness).times(fourth))
  return plain.plus(gain.times(polarisation(all, spins)))
}

function pbeEnhancement(gas: Gas): Dual {
  const root = gas.density.cbrt()
  const reduced = steepness(gas).over(root.times(root).times(4 * FERMI ** 2))
  return reduced
    .polynomial(1, MU / KAPPA)
    .inverse()
    .polynomial(1 + KAPPA, -KAPPA)
}

function pbeCorrelation(all: Gas, spins?: readonly Gas[]): Dual {
  const uniform = perdewWang(all, spins)
  const halves = spins && sharesOf(all, spins).map((share) => share.plus(MINORITY).cbrt().polynomial(0, 0, 0.5))
  const phi = halves ? halves[0].plus(halves[1]).times((1 + MINORITY) ** (-2 / 3)) : dual(1)
  const scale = phi.polynomial(0, 0, 0, GAMMA)
  const reduced = steepness(all).over(all.density.cbrt().times(phi.polynomial(0, 0, (16 * FERMI) / Math.PI)))
  // With u = βt²/γ and y = At², the correction is γφ³ ln(1 + u(1 + y)/(1 + y + y²)).
  const u = reduced.times(BETA / GAMMA)
  const y = u.over(uniform.over(scale).times(-1).exp().minus(1))
  return uniform.plus(
    scale.times(
      u
        .times(y.plus(1))
        .over(y.polynomial(1, 1, 1))
        .plus(1)
        .log(),
    ),
  )
}

export const FUNCTIONALS: Readonly<Record<FunctionalName, Functional>> = {
  lda: {
    summary: 'LDA (Perdew–Zunger)',
    usesGradient: false,
    energy: (all, spins) => exchange(all, spins, () => dual(1)).plus(all.density.times(perdewZunger(all, spins))),
  },
  pbe: {
    summary: 'PBE',
    usesGradient: true,
    energy: (all, spins) => exchange(all, spins, pbeEnhancement).plus(all.density.times(pbeCorrelation(all, spins))),
  },
  none: { summary: 'none (Hartree)', usesGradient: false, energy: () => dual(0) },
}
