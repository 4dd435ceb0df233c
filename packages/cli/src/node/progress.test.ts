import { Units } from '@psilux/core'
import { expect, it } from 'vitest'
import { ProgressDisplay } from './progress.ts'

function shown(screen, moments) {
  const written = []
  let now = 0
  const display = new ProgressDisplay({ ...screen, write: (text) => written.push(text) }, () => now)
  for (now of moments)
    display.show({ time: 7.5, fraction: 0.5, elapsedSeconds: 1, remainingSeconds: 75 }, new Units('eV-nm-fs'))
  display.clear()
  return written
}

it('redraws a bar on a terminal, and takes it away', () => {
  expect(shown({ isTTY: true, columns: 52 }, [200, 210])).toEqual([
    '\r██░░  50%  t = 7.5 fs  1 min 15 s left\x1b[K',
    '\r\x1b[K',
  ])
})

it('prints a plain line now and then elsewhere', () => {
  expect(shown({}, [200, 5000, 6000])).toEqual([' 50%  t = 7.5 fs  1 min 15 s left\n'])
})
