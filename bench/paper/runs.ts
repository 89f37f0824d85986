/** The experiment's raw results: one line of CSV a run, appended as soon as it is measured. */
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import * as z from 'zod'
import { PROTOCOLS } from '../../src-main/dcop/protocols.ts'

const count = z.coerce.number().nonnegative()
const runSchema = z.object({
  protocol: z.enum(PROTOCOLS),
  density: count,
  seed: count,
  cost: count,
  cpuMs: count,
  rounds: count,
  messages: count,
  bytes: count,
  comparisons: count,
})
const COLUMNS = runSchema.keyof().options

export type Run = z.infer<typeof runSchema>

export function readRuns(path: string): Run[] {
  if (!existsSync(path)) return []
  const [, ...lines] = readFileSync(path, 'utf8').trim().split(/\r?\n/)
  return lines.map((line) =>
    runSchema.parse(Object.fromEntries(line.split(',').map((cell, at) => [COLUMNS[at], cell]))),
  )
}

export function writeRuns(path: string, runs: Run[]): void {
  writeFileSync(path, `${COLUMNS.join()}\n${runs.map(lineOf).join('')}`)
}

export function appendRun(path: string, run: Run): void {
  appendFileSync(path, lineOf(run))
}

function lineOf(run: Run): string {
  return `${COLUMNS.map((column) => run[column]).join()}\n`
}
