import type { MapPlot } from '../plots/plot.ts'
import { Colours } from './colours.ts'
import { element } from './element.ts'
import { figures, titleOf } from './ruler.ts'

/** A source's near field would otherwise hide all else. */
const CONTRASTS = [1, 3, 10, 100, 1000, 10_000]
const DECADES = [1, 2, 3, 4, 6, 8, 12, 16, 24]
/** The most decades that a logarithmic scale spans at first. */
const FIRST_DECADES = 6

/** One setting of a colour scale, for values given as shares of the largest. */
interface Setting {
  readonly name: string
  /** Where a share lies on the scale: up to 1, from 0 or, if signed, from −1. */
  place(share: number): number
  /** The shares at evenly spaced ticks, from the top down. */
  readonly ticks: readonly number[]
}

const linear = (contrast: number, signed: boolean): Setting => ({
  name: `× ${contrast}`,
  place: (share) => contrast * share,
  ticks: (signed ? [1, 0.5, 0, -0.5, -1] : [1, 0.75, 0.5, 0.25, 0]).map((place) => place / contrast),
})

function logarithmic(decades: number): Setting {
  const parts = decades % 4 === 0 ? 4 : Math.min(decades, 3)
  return {
    name: `${decades} decade${decades > 1 ? 's' : ''}`,
    place: (share) => 1 + Math.log10(Math.abs(share)) / decades,
    ticks: Array.from({ length: parts + 1 }, (_, n) => 10 ** ((-n * decades) / parts)),
  }
}

/** A heat map's colour scale: its bar, and the reader's choice of contrast or of decades. */
export class ColourBar {
  readonly bar: HTMLElement
  readonly choice: HTMLElement
  private readonly colours: Colours
  private setting: Setting

  constructor({ colour, signed, scale }: MapPlot, shares: Float32Array, onChange: () => void) {
    const settings = colour.log ? DECADES.map(logarithmic) : CONTRASTS.map((contrast) => linear(contrast, signed))
    const least = shares.reduce((low, share) => (share ? Math.min(low, Math.abs(share)) : low), 1)
    const first = colour.log ? DECADES.findIndex((span) => span >= Math.min(FIRST_DECADES, -Math.log10(least))) : 0
    this.setting = settings[first]
    this.colours = new Colours(signed && !colour.log)

    const ticks = element('div', { className: 'ticks' })
    const label = (): void =>
      ticks.replaceChildren(...this.setting.ticks.map((share) => element('span', {}, figures(share * scale, 3))))
    label()
    const strip = element('div', { className: 'strip' })
    strip.style.background = this.colours.gradient
    const title = titleOf(colour.log && signed ? { ...colour, label: `|${colour.label}|` } : colour)
    this.bar = element('div', { className: 'bar' }, strip, ticks, element('div', { className: 'title' }, title))

    const select = element('select', {}, ...settings.map(({ name }) => element('option', {}, name)))
    select.selectedIndex = first
    select.onchange = () => {
      this.setting = settings[select.selectedIndex]
      label()
      onChange()
    }
    this.choice = element('label', {}, colour.log ? 'Range ' : 'Contrast ', select)
  }

  /** Makes the bar as high as the map, or as its ticks need. */
  fit(height: number): void {
    this.bar.style.setProperty('--height', `${Math.max(height, 110)}px`)
  }

  paint(pixels: Uint8ClampedArray, pixel: number, share: number): void {
    this.colours.paint(pixels, pixel, this.setting.place(share))
  }
}
