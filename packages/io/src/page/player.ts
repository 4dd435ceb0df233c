import type { MapAxis } from '../plots/plot.ts'
import { element } from './element.ts'
import { reading } from './ruler.ts'

const FRAME_MS = 100

/** A time slider with a play button. `show` is called with the picture that the user picks. */
export function player(
  time: MapAxis,
  first: number,
  show: (picture: number) => void,
  signal: AbortSignal,
): HTMLElement {
  const count = time.points.length
  const slider = element('input', {
    type: 'range',
    min: '0',
    max: String(count - 1),
    value: String(first),
    ariaLabel: 'Time',
  })
  const button = element('button', { type: 'button' }, 'Play')
  const now = (): string => `t = ${reading(time.points[slider.valueAsNumber], time)}`
  const clock = element('output', {}, now())
  const update = (): void => {
    clock.textContent = now()
    show(slider.valueAsNumber)
  }
  const next = (): void => {
    slider.valueAsNumber = (slider.valueAsNumber + 1) % count
    update()
  }
  let timer: number | undefined
  const play = (on: boolean): void => {
    window.clearInterval(timer)
    timer = on ? window.setInterval(next, FRAME_MS) : undefined
    button.textContent = on ? 'Pause' : 'Play'
  }
  signal.addEventListener('abort', () => play(false))
  button.onclick = () => play(timer === undefined)
  slider.oninput = () => {
    play(false)
    update()
  }
  return element('div', { className: 'controls' }, button, slider, clock)
}
