/** Evenly spaced colours of viridis (Smith and van der Walt, CC0). */
const SEQUENTIAL = ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725']
/** Blue for negative values and red for positive ones. */
const DIVERGING = ['#123f80', '#3b7fc0', '#a2c9e4', '#f7f7f7', '#f3b294', '#cf5440', '#7d0f22']

const CURVE_COLOURS = 6
const DASHES = [[], [8, 4], [2, 3]]

/** How a plot's nth curve is drawn: the name of a colour in the style sheet, and a dash pattern. */
export const penOf = (n: number): { colour: string; dash: number[] } => ({
  colour: `curve${n % CURVE_COLOURS}`,
  dash: DASHES[Math.floor(n / CURVE_COLOURS) % DASHES.length],
})

/** The colours of a heat map. */
export class Colours {
  /** The scale from low to high, as a CSS image whose direction the style sheet sets. */
  readonly gradient: string
  private readonly stops: readonly (readonly number[])[]

  constructor(private readonly signed: boolean) {
    const stops = signed ? DIVERGING : SEQUENTIAL
    this.gradient = `linear-gradient(var(--rising), ${stops.join(', ')})`
    this.stops = stops.map((stop) => [1, 3, 5].map((start) => Number.parseInt(stop.slice(start, start + 2), 16)))
  }

  /** Colours a pixel for a value of magnitude up to 1. Beyond that the colour saturates. */
  paint(pixels: Uint8ClampedArray, pixel: number, value: number): void {
    if (Number.isNaN(value)) return
    const { stops } = this
    const along = Math.min(1, Math.max(0, this.signed ? (value + 1) / 2 : value)) * (stops.length - 1)
    const below = Math.min(Math.floor(along), stops.length - 2)
    for (let channel = 0; channel < 3; channel++) {
      pixels[4 * pixel + channel] =
        stops[below][channel] + (along - below) * (stops[below + 1][channel] - stops[below][channel])
    }
    pixels[4 * pixel + 3] = 255
  }
}
