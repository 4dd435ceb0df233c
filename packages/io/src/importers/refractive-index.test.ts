import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { parseRefractiveIndex } from './refractive-index.ts'
import { decode } from './source.ts'

const read = (text, encode = (plain) => Buffer.from(plain)) => parseRefractiveIndex(decode('sample.yml', encode(text)))
const formula = (number, coefficients) =>
  `DATA:\n  - type: formula ${number}\n    wavelength_range: 0.3 3\n    coefficients: ${coefficients}\n`
const TABLE = '# at 20 °C\nDATA:\n  - type: tabulated nk\n    data: |\n        0.5 1.0 2.0\n\n        1.0 2.0 4.0\n'

describe('a refractiveindex.info record', () => {
  it.each([
    [1, '0.5 3 1', 1.5 + 4],
    [2, '0.5 3 2 0 4', 1.5 + 6],
    [3, '1 2 2 4 -2', 10],
    [4, '1 3 1 1 2 2 0 2 1 5 -1', 1 + 2 + 1 + 2.5],
    [5, '1 2 -2', 1.5 ** 2],
    [6, '0.1 0.3 1', 1.5 ** 2],
    [7, '1 3.972 15.776784 0.25 0.0625 0.015625', 36],
    [8, '0.1 0.1 2 0.05', 4],
    [9, '2 3 1 4 1 1', 5],
  ])('gives n by formula %d', (number, coefficients, square) => {
    const [n, k] = read(formula(number, coefficients)).index(2e-6)
    expect([n * n, k]).toEqual([expect.closeTo(square, 10), 0])
  })

  it('keeps the range of n beside a shorter table of k', () => {
    const material = read(`${formula(5, '1.5')}  - type: tabulated k\n    data: |\n      4 0.3\n      1 0\n`)
    expect(material.absorptionRange).toEqual([1e-6, 4e-6])
    expect(material.index(2e-6)).toEqual([1.5, expect.closeTo(0.1, 12)])
    expect(material.index(5e-7)).toEqual([1.5, 0])
    expect(() => material.index(3.5e-6)).toThrow(/to 3 µm, and not 3.5 µm/)
  })

  it.each([
    ['with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['as UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['as big-endian UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['in a Windows code page, with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
    ['with tabs and Fortran exponents', (text) => Buffer.from(text.replace('0.5 1.0', '5.0D-1\t1.0d0'))],
  ])('reads the same %s', (_, encode) => {
    expect(read(TABLE, encode).index(7.5e-7)).toEqual([expect.closeTo(1.5, 12), expect.closeTo(3, 12)])
  })

  it.each([
    [TABLE.replace('1.0 2.0 4.0', '1,0 2,0 4,0'), /line 7: "1,0" is not a number/],
    [TABLE.replace(' 4.0', ''), /line 7: 2 numbers, where 3 are needed/],
    [TABLE.replace('nk', 'n2'), /line 3: "tabulated n2" is not a kind/],
    [formula(8, '1 2 3 4 5'), /takes 1 to 4 coefficients/],
    ['wl,n\n0.5,1.4\n', /no DATA list/],
    ['['.repeat(1e5), /nested too deeply/],
    ['- '.repeat(1e5).concat('a'), /nested too deeply/],
  ])('is refused with the cause and the line (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message)
  })

  it('gives finite values or a clear error, however it is mangled', () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(6),
      fc.constantFrom('', ' ', '\n', '-', ':', '0', 'e9', '&a ', '*a', '[', '"', '|', '\t', '!!'),
    )
    const property = fc.property(
      fc.constantFrom(TABLE, formula(4, '1 3 1 1 2')),
      fc.array(edit, { maxLength: 4 }),
      (text, edits) => {
        const mangled = edits.reduce(
          (rest, [at, cut, insert]) =>
            rest
              .split('')
              .toSpliced(at % rest.length, cut, insert)
              .join(''),
          text,
        )
        try {
          return read(mangled).index(7e-7).every(Number.isFinite)
        } catch (error) {
          return error.isBadInput === true
        }
      },
    )
    fc.assert(property, { seed: 10, numRuns: 1000 })
  })
})
