import { existsSync, statSync } from 'node:fs'

/** Whether a path names a file, and not a folder or nothing. */
export const isFile = (path: string): boolean => existsSync(path) && !statSync(path).isDirectory()
