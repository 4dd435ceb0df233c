import { expect, it } from 'vitest'
import { circleFaults } from './circles.ts'

const faults = (sources) => circleFaults(new Map(Object.entries(sources)))

it('finds a circle, even one that only types close', () => {
  const sources = {
    'p/a.ts': "import { b } from './q/b.ts'",
    'p/q/b.ts': "export { c } from '../c.ts'",
    'p/c.ts': "import type { A } from './a.ts'",
  }
  expect(faults(sources)).toEqual([expect.stringContaining('p/a.ts → p/q/b.ts → p/c.ts → p/a.ts')])
})

it('lets two files import a third', () => {
  expect(faults({ 'a.ts': "import './b.ts'; import './c.ts'", 'b.ts': "import './c.ts'", 'c.ts': '' })).toEqual([])
})
