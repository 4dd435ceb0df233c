import { describe, expect, it } from 'vitest'
import { parsePulse } from './pulse.ts'
import { parsePulseSpectrum } from './pulse-spectrum.ts'
import { decode } from './source.ts'

const source = (file) => decode('export', Buffer.from(file))

describe('the export of an oscilloscope', () => {
  const SIGNAL = [0.02, -0.25, 0.5, -0.125, 0.01]
  const rows = (row) => SIGNAL.map((volts, n) => row(((n - 1) * 2e-9).toExponential(4), volts, n)).join('\n')
  const BESIDE = [
    'Record Length,5.0e+00,',
    'Sample Interval,2.0e-09,',
    'Vertical Units,V,',
    'Horizontal Units,s,',
    ',,',
  ]
  const RIGOL = `X,CH2,Start,Increment,\nSequence,Volt,-2.0e-09,2.0e-09,\n${rows((_, v, n) => `${n},${v},`)}`
  const read = (file, options) => parsePulse(source(file), { units: 'eV-nm-fs', amplitude: 1, ...options })

  it.each([
    ['Rigol', RIGOL, {}],
    [
      'Rigol, with two channels',
      `X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2e-09,2e-09\n${rows((_, v, n) => `${n},1,${v}`)}`,
      { columns: { field: 'CH2' } },
    ],
    ['Keysight', `x-axis,1\nsecond,Volt\n${rows((t, v) => `${t},${v}`)}`, {}],
    [
      'Keysight, with two channels',
      `x-axis,1,3\nsecond,Volt,Volt\n${rows((t, v) => `${t},${v},0`)}`,
      { columns: { field: '1' } },
    ],
    ['Siglent', `Record Length,Analog:5\nSource,CH1\nSecond,Value\n${rows((t, v) => `${t},${v}`)}`, {}],
    [
      'Tektronix',
      `Model,MDO3024\nHorizontal Units,s\nSample Interval,2e-09\nRecord Length,5\nVertical Scale,0.2,0.5\nLabel,,\nTIME,CH1,CH2\n${rows((t, v) => `${t},${v},0`)}`,
      { columns: { field: 'CH1' } },
    ],
    ['Tektronix, with settings beside the samples', rows((t, v, n) => `${BESIDE[n]},  ${t},  ${v},`), {}],
    [
      'LeCroy',
      `LECROYWR8104,4321,Waveform\nSegments,1,SegmentSize,5\nSegment,TrigTime,TimeSinceSegment1\n#1,05-Mar-2021 10:11:12,0\nTime,Ampl\n${rows((t, v) => `${t},${v}`)}`,
      {},
    ],
    ['Rohde & Schwarz', `in s,C1 in V\n${rows((t, v) => `${t},${v}`)}`, {}],
    ['PicoScope', `Time,Channel A\n(ns),(mV)\n\n${rows((t, v) => `${t * 1e9},${v * 1e3}`)}`, {}],
    [
      'any, with a calibration',
      `t (s),U (V)\n${rows((t, v) => `${t},${v}`)}`,
      { amplitude: undefined, fieldUnit: '2 V/nm' },
    ],
  ])('is read: %s', (_, file, options) => {
    const { times, values } = read(file, options)
    expect(times).toEqual(SIGNAL.map((_, n) => expect.closeTo(2e6 * n, 3)))
    expect(values).toEqual(SIGNAL.map((volts) => expect.closeTo(2 * volts, 12)))
  })

  it.each([
    [RIGOL, { amplitude: undefined }, /fieldUnit.*"amplitude"/s],
    [RIGOL, { timeUnit: 'ns' }, /has the unit s, but timeUnit is ns/],
    [RIGOL.replace('Increment', 'Step'), {}, /Start or Increment is missing/],
    [rows((t, v, n) => `${BESIDE[n].replace(',s', ',Hz')},${t},${v}`), {}, /"Hz" is not a unit of time/],
  ])('is refused with the cause (%#)', (file, options, message) => {
    expect(() => read(file, options)).toThrow(message)
  })
})

describe('the export of a spectrometer', () => {
  const rows = (row) =>
    Array.from({ length: 41 }, (_, n) =>
      row((830 + 10 * n).toFixed(2), 1000 * Math.exp(-(((n - 20) / 5) ** 2)), n),
    ).join('\r\n')
  const pairs = (gap) => rows((nm, counts) => `${nm}${gap}${counts}`)
  const read = (file, options) =>
    parsePulseSpectrum(source(file), { units: 'eV-nm-fs', amplitude: 1, flatPhase: true, ...options })
  const PLAIN = `Wavelength (nm),Intensity\n${pairs(',')}\n`
  const expected = read(PLAIN)
  const OCEAN = `SpectraSuite Data File\n${'+'.repeat(36)}\nDate: Fri Mar 05 10:11:12 CET 2021\nIntegration Time (usec): 8000 (HR4C0001)\nNumber of Pixels in Processed Spectrum: 41\n>>>>>Begin Processed Spectral Data<<<<<\n${pairs('\t')}\n>>>>>End Processed Spectral Data<<<<<\n`
  const ANDOR = `Date and Time:      Fri Mar 5 10:11:12 2021\nTemperature (C):    -60\nExposure Time (secs):   0.25\nWavelength (nm):    1030.2\nHorizontal binning: 1\n`
  const decibels = (gap) => rows((nm, counts) => `${nm}${gap}${10 * Math.log10(counts) - 50}`)
  const yokogawa = (scale, body) =>
    `80CSV\n// AQ6370D OPTICAL SPECTRUM ANALYZER //\n25\n"CTRWL",1030.0\n"WLFREQ",0\n${scale}\n"SMPL",41\n\n"[TRACE DATA]"\n${body}\n`
  const AVANTES =
    'Integration time [ms]:  2,000\nData measured with spectrometer [name]: 1\0\0\0\0U1\nWave   ;Sample   ;Dark     ;Reference'

  it.each([
    ['SpectraSuite', OCEAN],
    ['SpectraSuite, with decimal commas and padding', `${OCEAN.replaceAll('.', ',')}${'\0'.repeat(4000)}`],
    ['OceanView', `Data from a.txt Node\n\nXAxis mode: Wavelengths\n>>>>>Begin Spectral Data<<<<<\n${pairs('\t')}`],
    [
      'Jaz',
      `Jaz Data File\n>>>>>Begin Processed Spectral Data<<<<<\nW\tD\tR\tS\tP\n${rows((nm, y) => `${nm}\t3\t0\t${y + 3}\t${y}`)}`,
    ],
    [
      'Avantes',
      `${AVANTES}\n[nm]   ;[counts] ;[counts] ;[counts]\n\n${rows((nm, y, n) => ` ${nm}; ${y + 90 + n}; ${90 + n}; 0.0`)}`,
    ],
    [
      'Avantes, corrected',
      `${AVANTES};Scope Corrected for Dark\n[nm]   ;[counts] ;[counts] ;[counts]\n\n${rows((nm, y) => `${nm};7;5;0;${y}`)}`,
    ],
    [
      'Thorlabs',
      `#Thorlabs FTS\n[SpectrumHeader]\n#Date;20210305\n#XAxisUnit;nm_air\n#YAxisUnit;intensity\n[Data]\n${pairs(';')}\n[EndOfFile]\n\0`,
    ],
    [
      'Thorlabs, in dBm',
      `#Thorlabs FTS\n[SpectrumHeader]\n#XAxisUnit,nm_vac\n#YAxisUnit,dBm\n[Data]\n${decibels(',')}\n[EndOfFile]`,
    ],
    ['Yokogawa', yokogawa('"LSCL",10.0', decibels(', '))],
    ['Yokogawa, on a linear scale', yokogawa('"BASEL",0.0', pairs(', '))],
    ['Ando', `LATXT\n\n00\n${decibels(', ')}\n"CTRWL", 1030.00\n"SPAN", 80.0\n"LSCL", 10.0\n"NMSK", "OFF"\n\x1a`],
    ['Andor', `${pairs('\t')}\n\n\n${ANDOR}`],
    ['Andor, with its settings first', `${ANDOR}\n\n${pairs(',')}`],
    ['any, with a footer', `${PLAIN}\nTotal,8862\nSaved 5 March 2021\n2021-03-05 10:11\n`],
    ['any, in decibels', `Wavelength (nm),Level (dBm/nm)\n${decibels(',')}`],
    ['any, as padded UTF-16', Buffer.from(`${PLAIN}\0\0\0`, 'utf16le')],
    ['any, with padded lines', PLAIN.replaceAll('\r', '\0\0\0\r')],
    ['any, with remarks', `Wavelength (nm),Intensity,Remarks\n${rows((nm, y) => `${nm},${y},seen`)}`],
    [
      'any, with remarks after spaces',
      `Wavelength (nm)  Intensity  Remarks\n${rows((nm, y, n) => `${nm} ${y} ${n % 9 ? 'seen' : 'seen 2 times'}`)}`,
    ],
  ])('is read: %s', (_, file) => {
    const { times, values } = read(file)
    expect(times).toHaveLength(expected.times.length)
    expect(times[1]).toBeCloseTo(expected.times[1], 12)
    expect(values.findIndex((value, n) => !(Math.abs(value - expected.values[n]) < 1e-7))).toBe(-1)
  })

  it.each([
    [OCEAN, { flatPhase: false }, /no column for the phase/],
    [OCEAN.replace('Date', 'XAxis mode: Pixels\nDate'), {}, /is not known.*axisUnit/s],
    [`${rows((_, y, n) => `${n + 1}\t${y}`)}\n\n${ANDOR}`, {}, /is not known.*axisUnit/s],
    [OCEAN + OCEAN, {}, /line 48/],
    [`${PLAIN}1072.0`, {}, /line 43: column 2 is empty/],
    [`${PLAIN}1072.0,x\nTotal,3`, {}, /line 43: "x" is not a number/],
    [PLAIN.replace('1030.00', '10\0\0\0.00'), {}, /line 22: zero bytes/],
    [`Wavelength (nm),Intensity\n${decibels(',')}`, {}, /linear scale.*\(dB\)/s],
  ])('is refused with the cause (%#)', (file, options, message) => {
    expect(() => read(file, options)).toThrow(message)
  })
})
