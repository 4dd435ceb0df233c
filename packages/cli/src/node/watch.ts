import type { Progress, Units } from '@psilux/core'
import { type LivePage, livePage, type Report } from '@psilux/io'
import { formatProgress } from './progress.ts'

/** The live page of `--watch`, and what it says of the run. */
export class Watch {
  private page: LivePage | undefined
  private status: (() => string) | undefined = () => 'starting'

  /** Starts serving, and says where. */
  readonly open = async (report: () => Report): Promise<void> => {
    this.page = await livePage(() => ({ ...report(), status: this.status?.() }))
    console.error(`Watch at ${this.page.url}`)
  }

  show(progress: Progress, units: Units): void {
    this.status = () => formatProgress(progress, units).trim()
  }

  say(status: string): void {
    this.status = () => status
  }

  /** Leaves open pages with the finished report. */
  async close(): Promise<void> {
    this.status = undefined
    await this.page?.close()
  }
}
