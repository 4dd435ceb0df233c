import fc from 'fast-check'
import { PsiluxError, Units } from 'psilux'
import { describe, expect, it } from 'vitest'

const [nano, atomic, si] = ['eV-nm-fs', 'atomic', 'SI'].map((system) => new Units(system))

describe('units', () => {
  it('have the right constants', () => {
    expect(nano.hbar).toBeCloseTo(0.658211957, 9)
    expect(nano.hbar ** 2 / (2 * nano.electronMass)).toBeCloseTo(0.03809982, 8)
    expect(1 / nano.epsilon0).toBeCloseTo(18.095128, 6)
    expect(nano.c).toBeCloseTo(299.792458, 10)
    expect(atomic.c).toBeCloseTo(137.035999, 6)
    for (const one of [atomic.hbar, atomic.electronMass, 4 * Math.PI * atomic.epsilon0]) expect(one).toBeCloseTo(1, 14)
  })

  it.each([
    ['0.2 um', 'length', 2e-7],
    ['0.2 µm', 'length', 2e-7],
    ['0.2μm', 'length', 2e-7],
    ['2 \u212b', 'length', 2e-10],
    ['1 a.u.', 'electric field', 5.14220674763e11],
    ['1e14 W/cm²', 'intensity', 1e18],
    ['1e14 W/cm^2', 'intensity', 1e18],
    ['1e20 m⁻²', 'areal density', 1e20],
    ['1 eV/(nm fs)', 'W/m', 1.602176634e5],
    ['1 kcal/mol', 'energy', 6.9476954571e-21],
    ['1 kJ mol⁻¹', 'energy', 1.6605390672e-21],
    ['1 mHa', 'energy', 4.3597447222e-21],
    ['2eV', 'energy', 3.204353268e-19],
    ['−500 THz', 'frequency', -5e14],
    ['3 1/fs', 'rate', 3e15],
    ['90 deg', 'angle', Math.PI / 2],
  ])('read %s', (text, dimension, expected) => {
    expect(si.value(text, dimension) / expected).toBeCloseTo(1, 9)
  })

  it('convert back what they read, and write symbols that they read', () => {
    const unit = fc.array(
      fc.tuple(fc.constantFrom('nm', 'fs', 'eV', 'V', 'kg', 'THz', 'bohr', 'mT'), fc.integer({ min: -2, max: 2 })),
      { minLength: 1, maxLength: 2 },
    )
    const property = fc.property(unit, fc.constantFrom(nano, atomic, si), (factors, units) => {
      const text = factors.map(([symbol, power]) => `${symbol}^${power}`).join(' ')
      expect(units.convert(units.value(`2.5 ${text}`, text), text)).toBeCloseTo(2.5, 12)
      expect(units.value(`1 ${units.symbol(text)}`, text)).toBeCloseTo(1, 12)
    })
    fc.assert(property, { seed: 4 })
  })

  it('keep frequency and angular frequency apart', () => {
    expect(() => nano.value('500 THz', 'angular frequency')).toThrow(
      /is a frequency, where an angular frequency is needed.*ω = 2πf/,
    )
  })

  it('refuse a physical unit where there is no scale', () => {
    expect(() => new Units('c=1').value('1 nm', 'length')).toThrow(/no physical scale/)
  })

  it('answer any text with a number or a clear error', () => {
    const text = fc.array(
      fc.constantFrom(
        '1',
        '-2',
        '.',
        'e',
        ' ',
        'nm',
        'm',
        '/',
        '^',
        '(',
        ')',
        '*',
        '²',
        ',',
        'x',
        '1e999',
        'constructor',
      ),
    )
    const property = fc.property(text, (pieces) => {
      try {
        return Number.isFinite(nano.value(pieces.join(''), 'length'))
      } catch (error) {
        return error instanceof PsiluxError && error.isBadInput
      }
    })
    fc.assert(property, { seed: 5, numRuns: 2000 })
  })
})
