import { Units } from '@psilux/core'
import { expect, it } from 'vitest'
import { Reel } from '../recording/reel.ts'
import { mapPlot } from './map.ts'

const reel = new Reel([{ name: 'x', coordinates: Float64Array.of(0, 1) }])
reel.add(0, Float64Array.of(1, -2))
const frames = { name: 'field' }
const films = new Map([[frames, { reel, units: new Units('eV-nm-fs'), dimension: 'electric field', label: 'Ez' }]])
const drawn = (colour) => mapPlot({ title: 'T', frames, colour }, films)()

it('labels frames by what they measure, and converts them to a unit of the same dimension', () => {
  expect(drawn({ log: true })).toMatchObject({ scale: 2, colour: { label: 'Ez', unit: 'V/nm', log: true } })
  expect(drawn({ unit: 'MV/cm' }).scale).toBeCloseTo(20, 12)
  expect(() => drawn({ unit: 'fs' })).toThrow('is a time')
})
