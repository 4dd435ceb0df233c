// Preloaded into a run, this sends the run a signal at a chosen moment. Only what a process does to its folder outlasts
// it, so the moments are its calls that change files there, or one `file`.
// A write is struck when half of it is done.
const fs = require('node:fs')
const { syncBuiltinESMExports } = require('node:module')
const { resolve } = require('node:path')

const { folder, file = '', signal, moment } = JSON.parse(process.env.STRIKE)
const opened = new Set()
const isInside = (target) =>
  typeof target === 'number' ? opened.has(target) : resolve(String(target)).startsWith(resolve(folder, file))
const { openSync, closeSync, writeSync } = fs
let moments = 0

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest)
  if (isInside(path)) opened.add(descriptor)
  return descriptor
}
fs.closeSync = (descriptor) => {
  opened.delete(descriptor)
  closeSync(descriptor)
}
for (const name of ['mkdirSync', 'writeSync', 'ftruncateSync', 'fsyncSync', 'renameSync', 'rmSync']) {
  const original = fs[name]
  fs[name] = (target, ...rest) => {
    if (isInside(target) && ++moments === moment) {
      const [bytes, offset, length, position] = rest
      if (name === 'writeSync' && signal === 'SIGKILL') writeSync(target, bytes, offset, length >> 1, position)
      process.kill(process.pid, signal)
    }
    return original(target, ...rest)
  }
}
syncBuiltinESMExports()
process.on('exit', () => console.log(`moments: ${moments}`))
