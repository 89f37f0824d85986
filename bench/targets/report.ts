/** Medians, held against their targets, as the rows of a Markdown table. */
import { PEER_BYTES, type Case, type Ratio } from './cases.ts'
import type { Figures } from './measure.ts'

export interface Verdict {
  line: string
  missed: boolean
}

export const HEADING = [
  '| Case | Problem | Time (ms) | Range (ms) | Target [aim] (ms) | Rounds | Sent (MB) | Peak memory (MB) | Verdict |',
  '| --- | --- | --: | --: | --: | --: | --: | --: | --- |',
].join('\n')

function median(runs: Figures[], figure: Ratio['figure'] | 'rounds'): number {
  const sorted = runs.map((run) => run[figure]).sort((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Memory is the most that any peer took in any run. A time target holds only at its case's own delay. */
export function judgeCase(each: Case, runs: Figures[], delayMs: number): Verdict {
  const [time, rounds, bytes] = [median(runs, 'solveMs'), median(runs, 'rounds'), median(runs, 'bytes')]
  const times = runs.map(({ solveMs }) => Math.round(solveMs))
  const memory = Math.max(...runs.map(({ peakRss }) => peakRss ?? 0))
  const [target, aim] = (delayMs === (each.delayMs ?? 0) ? (each.seconds ?? []) : []).map(
    (s) => s && 1000 * s,
  )
  const misses = [
    time > (target ?? Infinity) && 'time',
    rounds > (each.rounds ?? Infinity) && 'rounds',
    memory > PEER_BYTES && 'memory',
  ].filter(Boolean)
  const cells = [
    each.name,
    each.about + (delayMs > 0 ? `, ${2 * delayMs} ms round trip` : ''),
    Math.round(time),
    `${Math.min(...times)} to ${Math.max(...times)}`,
    [target, aim && `[${aim}]`].filter(Boolean).join(' '),
    Math.round(rounds),
    (bytes / 1e6).toFixed(2),
    memory > 0 ? Math.round(memory / 1e6) : '',
    misses.length > 0 ? `MISSED: ${misses.join(', ')}` : time <= (aim ?? 0) ? 'aim met' : target ? 'met' : '',
  ]
  return { line: `| ${cells.join(' | ')} |`, missed: misses.length > 0 }
}

export function judgeRatio(
  { of, to, figure, bound, target }: Ratio,
  over: Figures[],
  under: Figures[],
): Verdict {
  const ratio = median(over, figure) / median(under, figure)
  const missed = bound === 'at most' ? ratio > target : ratio < target
  const what = figure === 'bytes' ? 'bytes' : 'time'
  const line = `${of} takes ${ratio.toFixed(1)} times the ${what} of ${to} (target: ${bound} ${target})`
  return { line: `- ${line}: ${missed ? 'MISSED' : 'met'}`, missed }
}
