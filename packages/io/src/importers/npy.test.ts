import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PsiluxError } from '@psilux/core'
import { operators, states } from '@psilux/matter'
import fc from 'fast-check'
import { afterAll, expect, it } from 'vitest'
import { readKet, readOperator, writeNumpy } from './index.ts'
import { npyFile, parseNpy } from './npy.ts'

const folder = mkdtempSync(join(tmpdir(), 'psilux-numpy-'))
const file = (name: string) => join(folder, name)
afterAll(() => rmSync(folder, { recursive: true }))

const hamiltonian = operators.displacement(6, [0.3, 0.2]).plus(operators.spin(2.5).y)
const ket = states.coherent(12, [0.5, -0.4])

it('reads back the bits that it wrote, dense, sparse and by name', async () => {
  for (const name of ['h.npy', 'h.npz']) {
    await writeNumpy(file(name), hamiltonian)
    const read = await readOperator(file(name), { dimensions: [2, 3], unit: 'GHz' })
    expect([read.toArray(), read.dimensions, read.unit]).toEqual([hamiltonian.toArray(), [2, 3], 'GHz'])
  }
  await writeNumpy(file('all.npz'), { hamiltonian, ket, times: [0, 0.5] })
  expect((await readKet(file('all.npz'), { name: 'ket' })).toArray()).toEqual(ket.toArray())
  await expect(readKet(file('all.npz'))).rejects.toThrow(/"hamiltonian", "ket", "times".*Choose one/)
  await expect(readKet(file('all.npz'), { name: 'kte' })).rejects.toThrow(/Did you mean "ket"/)
  await expect(readKet(file('h.npy'))).rejects.toThrow(/Use readOperator/)
  await expect(readOperator(file('h.npy'), { dimensions: [2, 2] })).rejects.toThrow(/h\.npy: The dimensions/)
})

it('refuses pickles, and a file that was cut short or changed', async () => {
  expect(() => parseNpy('p', npyFile('|O', [1], Uint8Array.of(0x80, 4)))).toThrow(/pickled/)
  expect(() => parseNpy('p', npyFile('<f8', [2], new Uint8Array(15)))).toThrow(/15 bytes/)
  await writeNumpy(file('changed.npz'), { hamiltonian })
  const bytes = readFileSync(file('changed.npz'))
  bytes[200] ^= 1
  writeFileSync(file('changed.npz'), bytes)
  await expect(readOperator(file('changed.npz'))).rejects.toThrow(/cannot be read/)
})

it('reads a damaged array or refuses it, and never fails otherwise', () => {
  const whole = npyFile('<c8', [2, 2], new Uint8Array(32))
  const damage = fc.property(fc.nat(whole.length), fc.nat(70), fc.nat(255), (length, place, byte) => {
    for (const bytes of [whole.slice(0, length), whole.with(place, byte)])
      try {
        expect(parseNpy('a', bytes).re).toHaveLength(4)
      } catch (error) {
        expect(error).toBeInstanceOf(PsiluxError)
      }
  })
  fc.assert(damage, { seed: 1, numRuns: 500 })
})
