/** A server's clock, with its last readings in a file beside what is erased by it. This is a stored format. */
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { timeBoundsOf, withReading, type TimeBounds } from '../../shared/time/readings.ts'
import { jsonFrame, parseFrame } from '../network/json-frames.ts'
import { writeAtomically } from '../store/atomic.ts'

const readingsSchema = z.array(z.number())

export class ServerClock {
  private readonly path: string
  private readings: number[]

  /** Readings that are lost or damaged only put off what is erased by a day. */
  constructor(
    folder: string,
    readonly now: () => number,
  ) {
    this.path = join(folder, 'clock')
    const stored = existsSync(this.path) ? parseFrame(readingsSchema, readFileSync(this.path)) : undefined
    this.readings = stored ?? []
  }

  read(): TimeBounds {
    const now = this.now()
    const readings = withReading(this.readings, now)
    if (readings !== this.readings) this.keep(readings)
    return timeBoundsOf(readings, now)
  }

  private keep(readings: number[]): void {
    this.readings = readings
    try {
      writeAtomically(this.path, jsonFrame(readings))
    } catch {
      // Erasing is what makes room on a full disk, so it goes on by the readings in memory.
    }
  }
}
