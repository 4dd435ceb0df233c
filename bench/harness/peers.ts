import { execFileSync, spawn } from 'node:child_process'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import type { Readable } from 'node:stream'
import koffi from 'koffi'

/** A Python script that stays alive between turns. It answers each request, one line of JSON each way. */
export interface Python extends Disposable {
  ask<Answer>(request: unknown): Promise<Answer>
}

/** The Python of a peer from conda-forge, which is installed on first use. */
function condaPython(peer: string): string {
  const prefix = execFileSync('bash', ['scripts/conda-peer.sh', peer], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  return join(prefix.trim(), 'bin', 'python')
}

/** Starts a script of bench/peers on one thread: with a peer from conda-forge, or the Python in PYTHON, or Debian's. */
export function python(script: string, peer?: 'meep' | 'gpaw' | 'qutip'): Python {
  const child = spawn(
    peer ? condaPython(peer) : (process.env.PYTHON ?? '/usr/bin/python3'),
    ['-B', `bench/peers/${script}`],
    {
      env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
      stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
    },
  )
  let complaints = ''
  child.stderr?.on('data', (text) => {
    complaints += text
  })
  child.stdin?.on('error', () => undefined)
  const ended = new Promise((done) => child.on('close', done).on('error', done))
  const answers = createInterface({ input: child.stdio[3] as Readable })[Symbol.asyncIterator]()
  return {
    async ask(request) {
      child.stdin?.write(`${JSON.stringify(request)}\n`)
      const { value, done } = await answers.next()
      if (!done) return JSON.parse(value)
      await ended
      throw new Error(`${script} failed. docs/performance.md lists the packages that it needs.\n${complaints}`)
    },
    [Symbol.dispose]: () => void child.stdin?.end(),
  }
}

/** Compiles a C file of bench/peers for this processor, and loads it. */
export function library(name: string, ...flags: readonly string[]): ReturnType<typeof koffi.load> {
  const path = resolve('out', '.bench', `${name}.so`)
  const options = ['-O3', '-march=native', '-shared', '-fPIC', `bench/peers/${name}.c`, '-o', path, ...flags]
  execFileSync(process.env.CC ?? 'cc', options, { stdio: 'inherit' })
  return koffi.load(path)
}
