/** The few MPI calls that psilux needs. Open MPI's handles are addresses of its symbols, and MPICH's are integers. */
import { createRequire } from 'node:module'
import { PsiluxError } from '@psilux/core'
import type * as Koffi from 'koffi'

const OPEN_MPI = ['libmpi.so.40', 'libmpi.so', 'libmpi.dylib']
const MPICH = ['libmpich.so.12', 'libmpi.so.12', 'libmpi.so', 'libmpi.dylib']

/** Calls on bytes among all ranks. Those that start something store a request at an address. */
export interface Library {
  readonly rank: number
  readonly size: number
  readonly requestBytes: number
  readonly anySource: number
  addressOf(bytes: Uint8Array): number
  send(address: number, length: number, to: number, tag: number, request: number): void
  receive(address: number, length: number, from: number, tag: number, request: number): void
  merge(address: number, length: number, request: number): void
  /** Whether a row of requests is done. It also moves their messages along. */
  test(count: number, requests: number): boolean
  finalize(): void
  abort(code: number): void
}

function open(koffi: typeof Koffi): Koffi.LibraryHandle {
  const { PSILUX_MPI, PMI_SIZE } = process.env
  const names = PSILUX_MPI ? [PSILUX_MPI] : PMI_SIZE ? MPICH : [...OPEN_MPI, ...MPICH]
  for (const name of names) {
    try {
      // The library's own plugins look for its symbols.
      return koffi.load(name, { global: true })
    } catch {}
  }
  throw new PsiluxError({
    code: 'unsupported',
    problem: `psilux was started on several ranks, and could not load an MPI library (${[...new Set(names)].join(', ')}).`,
    remedy: "Load your cluster's MPI module, or set PSILUX_MPI to the library's path.",
  })
}

/** On one machine Open MPI needs no network, and starts faster if it does not look for one. */
function preferSharedMemory(): void {
  const { env } = process
  const isAlone = env.OMPI_COMM_WORLD_SIZE !== undefined && env.OMPI_COMM_WORLD_SIZE === env.OMPI_COMM_WORLD_LOCAL_SIZE
  if (isAlone && !env.OMPI_MCA_btl && !env.OMPI_MCA_pml)
    Object.assign(env, { OMPI_MCA_btl: 'self,vader', OMPI_MCA_pml: 'ob1' })
}

/** Loads the system's MPI library and starts it. Its errors end the job. */
export function startLibrary(): Library {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi
  const library = open(koffi)
  const symbol = (name: string): number | undefined => {
    try {
      return Number(koffi.address(library.symbol(name)))
    } catch {
      return undefined
    }
  }
  const [world, byte, or] = ['comm_world', 'byte', 'op_bor'].map((name) => symbol(`ompi_mpi_${name}`))
  const abi =
    world === undefined
      ? {
          handle: 'int',
          bytes: 4,
          world: 0x44000000,
          byte: 0x4c00010d,
          or: 0x58000008,
          inPlace: -1,
          anySource: -2,
          noStatus: 1,
        }
      : { handle: 'intptr_t', bytes: 8, world, byte, or, inPlace: 1, anySource: -1, noStatus: 0 }
  const call = (name: string, parameters: string): ((...values: readonly unknown[]) => number) =>
    library.func(`int MPI_${name}(${parameters.replaceAll('handle', abi.handle).replaceAll('address', 'intptr_t')})`)
  const addressOf = (bytes: ArrayBufferView): number => Number(koffi.address(bytes))
  const answer = new Int32Array(new SharedArrayBuffer(4))
  const answerAt = addressOf(answer)
  const ask = (name: string): number => {
    call(name, 'handle, address')(abi.world, answerAt)
    return answer[0]
  }
  preferSharedMemory()
  const FUNNELED = 1
  call('Init_thread', 'address, address, int, address')(0, 0, FUNNELED, answerAt)
  const [send, receive] = ['Isend', 'Irecv'].map((name) =>
    call(name, 'address, int, handle, int, int, handle, address'),
  )
  const reduce = call('Iallreduce', 'address, address, int, handle, handle, handle, address')
  const test = call('Testall', 'int, address, address, address')
  return {
    rank: ask('Comm_rank'),
    size: ask('Comm_size'),
    requestBytes: abi.bytes,
    anySource: abi.anySource,
    addressOf,
    send: (address, length, to, tag, request) => send(address, length, abi.byte, to, tag, abi.world, request),
    receive: (address, length, from, tag, request) => receive(address, length, abi.byte, from, tag, abi.world, request),
    merge: (address, length, request) => reduce(abi.inPlace, address, length, abi.byte, abi.or, abi.world, request),
    test(count, requests) {
      test(count, requests, answerAt, abi.noStatus)
      return answer[0] !== 0
    },
    finalize: () => call('Finalize', 'void')(),
    abort: (code) => call('Abort', 'handle, int')(abi.world, code),
  }
}
