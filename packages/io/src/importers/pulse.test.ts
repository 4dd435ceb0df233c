import { describe, expect, it } from 'vitest'
import { parsePulse } from './pulse.ts'
import { decode } from './source.ts'

const read = (file, options = {}) =>
  parsePulse(decode('pulse.csv', Buffer.from(file)), { units: 'eV-nm-fs', ...options })
const ROWS = '0,0\n0.5,0.001\n2,-1.25\n1200.5,0\n'
const CLEAN = `time (fs),field (V/nm)\n${ROWS}`
const EXPECTED = { times: [0, 0.5, 2, 1200.5], values: [0, 0.001, -1.25, 0], units: 'eV-nm-fs' }
const near = (numbers) => numbers.map((number) => expect.closeTo(number, 10))
const close = ({ times, values, units }) => ({
  times: near(times),
  values: near(values),
  units,
})
const european = (delimiter) => CLEAN.replaceAll(',', delimiter).replaceAll('.', ',')

describe('a pulse in columns', () => {
  it.each([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['as UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['in a Windows code page', Buffer.from(`Messung über 20 °C\n${CLEAN.replace('V/nm', 'kV/µm')}`, 'latin1')],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with full-width digits', CLEAN.replace('0,0', '０,０')],
    ['in capitals', CLEAN.toUpperCase()],
    ['with a numbered column', CLEAN.replace('field (V/nm)', 'E_2 V/nm')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with semicolons', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
    ['with decimal commas and semicolons', european(';')],
    ['with decimal commas and tabs', european('\t')],
    ['with decimal commas and spaces', european('  ')],
    ['with decimal commas in quotes', european('";"').replace(/^.+$/gm, '"$&"').replaceAll(';', ',')],
    ['with thousands marked', european(';').replace('1200', '1.200')],
    ['with spaces after commas', CLEAN.replaceAll(',', ', ')],
    ['with a separator at the end', CLEAN.replaceAll('\n', ',\n')],
    ['with an empty first column', CLEAN.replace(/^(?=.)/gm, ',')],
    [
      'with an index and notes',
      ',time_fs,field_V_per_nm,note\n0,0,0,start\n1,0.5,0.001,\n2,2,-1.25,"a, b"\n3,1200.5,0,\n',
    ],
    ['from Fortran', '  t[fs]   E[V/nm]\n 0.0D+00  0.1-310\n 5.0d-1\t1.0D-3\n 2. -.125E+01\n 1200.5 +0\n'],
    ['with comments', `# a, b\n% c\n${CLEAN.replace('2,-1.25', '// d\n2,-1.25 # peak')}! e\n`],
    ['with its heading in a comment', `# time (fs)  field (V/nm)\n# measured yesterday\n${ROWS.replaceAll(',', ' ')}`],
    ['with a title', `800 nm pulse, run 3\nPoints,4\n\n${CLEAN}End of data\n`],
    ['with a remark over two lines', CLEAN.replace('-1.25', '-1.25,"the peak,\nseen twice"')],
    ['with empty rows', CLEAN.replaceAll('\n', '\n,\n\n')],
    ['with a row of units', `Time,Field\nfs,V/nm\n${ROWS}`],
    ['with units after slashes', `t / fs,E / (V/nm)\n${ROWS}`],
    ['with units in words', `Time in femtoseconds,E(t) [10^9 V/m]\n${ROWS}`],
    ['with its columns swapped', CLEAN.replace(/^(.*),(.*)$/gm, '$2,$1')],
    ['descending', `t (fs),E (V/nm)\n${ROWS.split('\n').reverse().join('\n')}`],
    ['with a row twice', CLEAN.replace('2,-1.25\n', '$&$&')],
    ['in other units', 't (ps),E (V/Å)\n0,0\n5e-4,1e-4\n0.002,−0.125\n1.2005,0\n'],
  ])('is the same %s', (_, file) => {
    expect(read(file)).toEqual(close(EXPECTED))
  })

  it('takes units, columns and the decimal mark from options', () => {
    const units = { timeUnit: 'fs', fieldUnit: 'V/nm' }
    expect(read(ROWS, units)).toEqual(close(EXPECTED))
    expect(read('t (fs),Ex (V/nm),Ey (V/nm)\n0,1,2\n1,3,4', { columns: { field: 'Ey' } }).values[1]).toBeCloseTo(4, 12)
    expect(read('0;1,234\n1;2', { ...units, decimal: ',' }).values).toEqual(near([1.234, 2]))
    expect(read('0;1,234\n1;2', { ...units, decimal: '.' }).values).toEqual(near([1234, 2]))
    expect(read('0 1\n1 2', { units: 'c=1' }).values).toEqual([1, 2])
  })

  it('starts no earlier than a run does, and scales arbitrary units to a peak', () => {
    const file = 't (fs),E (arb. u.)\n-3,1\n4,-4'
    expect(read(file, { amplitude: '2 V/nm' })).toMatchObject({ times: [0, 7], values: near([0.5, -2]) })
    expect(read(file, { amplitude: 2, start: '1 fs' }).times).toEqual([1, 8])
  })

  it.each([
    [ROWS, {}, /line 1: the unit of the time column is not known.*timeUnit/s],
    [`time,field\n${ROWS}`, { timeUnit: 'fs' }, /line 1: the unit of "field" is not known/],
    [CLEAN, { timeUnit: 'ps' }, /line 1: the heading "time \(fs\)" has the unit fs, but timeUnit is ps/],
    [CLEAN.replace('V/nm', 'a.u.'), {}, /line 1: .* may be atomic or arbitrary/],
    [CLEAN.replace('V/nm', 'W/cm²'), {}, /is an intensity or an envelope/],
    [CLEAN.replace('time (fs)', 't / 100 fs'), {}, /may multiply or divide/],
    [CLEAN.replace('field', 'field x 1e3'), {}, /may multiply or divide/],
    [CLEAN.replace('-1.25', 'NaN'), {}, /line 4: "NaN" is not a number/],
    [CLEAN.replace('2,-1.25', '#N/A,1'), {}, /line 4: "#N\/A" is not a number/],
    [CLEAN.replace('-1.25', ''), {}, /line 4: column 2 is empty/],
    [CLEAN.replace('0,0\n', '0,O\n'), {}, /line 2: "0,O" is neither/],
    [CLEAN.replace('0,0\n', 'n/a,0\n'), {}, /line 2: "n\/a,0" is neither/],
    [CLEAN.replace('0,0\n', 'about 0,0,seen\n'), {}, /line 2: "about 0,0,seen" is neither/],
    [CLEAN.replace('1200.5', 'about 1200.5'), {}, /line 5: "about 1200.5" is not a number/],
    [`NaN NaN\n${ROWS.replaceAll(',', ' ')}`, {}, /line 1: "NaN NaN" is neither/],
    [CLEAN.replace('-1.25', '-1,25'), {}, /line 4: 3 columns, where other rows have 2/],
    [european(';').replace('-1,25', '-1.25'), {}, /line 4: "-1.25" has another decimal mark than "0,5" in line 3/],
    ['t (fs);E (V/nm)\n0;1\n1,250;2', {}, /line 3: the mark in "1,250" may stand/],
    [CLEAN.replace('2,', '0.2,'), {}, /line 4: the time turns round after line 3/],
    [CLEAN.replace('2,', '0.5,'), {}, /line 4: the time is that of line 3/],
    ['t (fs),Ex (V/nm),Ey (V/nm)\n0,1,2\n1,3,4', {}, /line 1: it is not clear which.*columns: { field: 2 }/s],
    ['', {}, /no rows of numbers/],
    ['\n'.repeat(3e6), {}, /more than the limit of 2000000 lines/],
    ['1,'.repeat(4e4), {}, /line 1: it is longer than the limit/],
    [CLEAN, { units: undefined, amplitude: 0.05 }, /"amplitude" has no unit/],
    [CLEAN, { timeUnits: 'fs' }, /timeUnit/],
  ])('is refused with the cause and the line (%#)', (file, options, message) => {
    expect(() => read(file, options)).toThrow(message)
  })
})
