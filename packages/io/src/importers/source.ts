import { refuse } from '@psilux/core'

/** The text of a file, and its name for messages. */
export interface Source {
  readonly name: string
  readonly text: string
}

/** Throws the error for a file that cannot be used. Lines count from 1. */
export function refuseFile(name: string, line: number | undefined, problem: string, remedy: string): never {
  return refuse(`${name}${line ? `, line ${line}` : ''}: ${problem}`, remedy, 'invalid-option', { value: name })
}

/** A piece of a file for a message: in quotes, short, and without control characters. */
export const quote = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text)

/** UTF-16 without a mark shows in the zero bytes of its ASCII characters. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const zeros = [0, 1].map(
    (parity) => bytes.subarray(0, 512).filter((byte, at) => byte === 0 && at % 2 === parity).length,
  )
  const isWide = Math.abs(zeros[0] - zeros[1]) >= Math.max(Math.min(bytes.length, 512) / 4, 1)
  return !isWide ? 'utf-8' : zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be'
}

/**
 * Instruments pad a file, a line or a field of their header with NUL. Among numbers, it marks a part of the file that was
 * lost.
 */
function withoutPadding(name: string, text: string): string {
  if (!text.includes('\0')) return text
  if (/[^\P{Cc}\0\t\n\f\x80-\x9f]/u.test(text))
    refuseFile(name, undefined, 'this is not a text file.', 'Save it as UTF-8 text.')
  const lines = text.split('\n').map((line, at) => {
    const [first, ...rest] = line.split(/\0+/).filter((piece) => piece.trim() !== '')
    if ((rest.length > 0 || (first && line.startsWith('\0\0\0'))) && !/\p{L}{3}/u.test(line))
      refuseFile(name, at + 1, 'zero bytes stand in place of a part of it.', 'Copy or save the file again.')
    return line.replace(/\0+/g, ' ')
  })
  return lines.join('\n')
}

/** Decodes a file as people save it: UTF-8 or UTF-16, with or without a mark, else Windows-1252; with any line ends. */
export function decode(name: string, padded: Uint8Array): Source {
  const length = padded.findLastIndex((byte) => byte !== 0) + 1
  const encoding = encodingOf(padded.subarray(0, length))
  const bytes = padded.subarray(0, encoding === 'utf-16le' ? length + (length % 2) : length)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes)
  }
  // East Asian keyboards type ASCII at full width. DOS ends a file with Ctrl-Z.
  const plain = text.replace(/[\uff01-\uff5e]/g, (sign) => sign.normalize('NFKC')).replaceAll('\x1a', '')
  return { name, text: withoutPadding(name, plain.replace(/\r\n?/g, '\n')) }
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

/** A finite number, with Fortran's D or Mathematica's *^ for an exponent and a typeset minus allowed; undefined for anything else. */
export function readNumber(word: string): number | undefined {
  if (NUMBER.test(word)) return Number.isFinite(Number(word)) ? Number(word) : undefined
  // Fortran leaves the letter out before an exponent of three digits.
  const plain = word.replaceAll('−', '-').replace(/d|\*\^|(?<=\.\d{1,30})(?=[+-]\d{3}$)/i, 'e')
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined
}

/** Which of the things in a file an option picks, counted from 0 or from −1 at the end. Of several, one must be picked. */
export function chosenIndex(name: string, option: string, chosen: number | undefined, count: number): number {
  const index = chosen === undefined ? (count === 1 ? 0 : -1) : chosen < 0 ? count + chosen : chosen
  if (index >= 0 && index < count) return index
  return refuseFile(
    name,
    undefined,
    `it holds ${count} ${option}${count === 1 ? '' : 's'}.`,
    `Choose one with "${option}", from 0 to ${count - 1}.`,
  )
}

/** The lines of a file, unless they are too many. */
export function linesIn({ name, text }: Source, most: number = 2_000_000): string[] {
  const lines = text.split('\n', most + 1)
  if (lines.length <= most) return lines
  return refuseFile(
    name,
    undefined,
    `it has more than the limit of ${most} lines.`,
    'Check that it is the right file, or thin it out.',
  )
}
