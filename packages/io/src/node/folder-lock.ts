/** One folder, one writer. The lock is the operating system's, so it ends with its process, however that ends. */
import { closeSync, constants, fstatSync, mkdirSync, openSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { constants as system } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { refuse } from '@psilux/core'

const LOCK_FILE = '.lock'
const RETRY_MS = 100

/** The arguments of flock(2) for an exclusive lock without waiting, and libuv's flag for the same on Windows. */
const [LOCK_EX, LOCK_NB, WINDOWS_EXCLUSIVE] = [2, 4, 0x10000000]

/** Opens a file and locks it. Undefined if it is locked already. Where there are no locks, a run starts without. */
async function openLocked(path: string): Promise<number | undefined> {
  if (process.platform === 'win32') {
    try {
      return openSync(path, constants.O_CREAT | constants.O_RDWR | WINDOWS_EXCLUSIVE)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EBUSY') return undefined
      throw error
    }
  }
  const koffi = await import('koffi').catch(() => undefined)
  const flock = koffi?.default.load(null).func('int flock(int, int)')
  const file = openSync(path, 'a')
  if (!flock || flock(file, LOCK_EX | LOCK_NB) === 0 || koffi?.default.errno() !== system.errno.EWOULDBLOCK) return file
  closeSync(file)
  return undefined
}

/** Deletes the empty folders from one up to another. */
function removeEmpty(deepest: string, highest: string): void {
  try {
    for (let folder = deepest; folder.length >= highest.length; folder = dirname(folder)) rmdirSync(folder)
  } catch {
    // It holds files.
  }
}

/** Makes a folder and locks it, or refuses unless it `waits`. The function returned unlocks it, and leaves no trace. */
export async function lockFolder(path: string, waits: boolean): Promise<() => void> {
  const folder = resolve(path)
  const lock = join(folder, LOCK_FILE)
  for (;;) {
    const made = mkdirSync(folder, { recursive: true })
    const file = await openLocked(lock)
    // The last holder may have deleted the file after it was opened here.
    if (file !== undefined && statSync(lock, { throwIfNoEntry: false })?.ino === fstatSync(file).ino)
      return () => {
        // Windows deletes no file that is open, and elsewhere another run could lock it between the two.
        if (process.platform === 'win32') closeSync(file)
        rmSync(lock, { force: true })
        if (process.platform !== 'win32') closeSync(file)
        if (made) removeEmpty(folder, resolve(made))
      }
    if (file !== undefined) closeSync(file)
    else if (!waits)
      refuse(`Another run is writing to ${path}.`, 'Wait for it or stop it, or choose another folder with --out.')
    await setTimeout(RETRY_MS)
  }
}
