/** Medians, held against their targets, as the rows of a Markdown table. */
import { NEAR, PEER_BYTES, type Case, type Ratio } from './cases.ts'
import type { Figures } from './measure.ts'
import type { Distance } from './peer.ts'
import type { Verdict } from './verdict.ts'

export const HEADING = [
  '| Case | Problem | Time (ms) | Range (ms) | Target [aim] (ms) | CPU (ms) | Rounds | Sent (MB) | Peak memory (MB) | Verdict |',
  '| --- | --- | --: | --: | --: | --: | --: | --: | --: | --- |',
].join('\n')

function median(runs: Figures[], figure: keyof Figures): number {
  const sorted = runs.map((run) => run[figure] ?? 0).sort((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export const describeDistance = ({ delayMs, megabits }: Distance): string[] => [
  ...(delayMs > 0 ? [`${2 * delayMs} ms round trip`] : []),
  ...(megabits < Infinity ? [`${megabits} Mbit/s`] : []),
]

/** Memory is the most that any peer took in any run. */
const memoryOf = (runs: Figures[]): number => Math.max(...runs.map(({ peakRss }) => peakRss ?? 0))

function row(name: string, about: string, runs: Figures[], target: string, verdict: string): string {
  const times = runs.map(({ solveMs }) => Math.round(solveMs))
  const cells = [
    name,
    about,
    Math.round(median(runs, 'solveMs')),
    `${Math.min(...times)} to ${Math.max(...times)}`,
    target,
    Math.round(median(runs, 'cpuMs')) || '',
    Math.round(median(runs, 'rounds')),
    (median(runs, 'bytes') / 1e6).toFixed(2),
    Math.round(memoryOf(runs) / 1e6) || '',
    verdict,
  ]
  return `| ${cells.join(' | ')} |`
}

const verdictOf = (misses: (string | false)[], otherwise: string): string =>
  misses.some(Boolean) ? `MISSED: ${misses.filter(Boolean).join(', ')}` : otherwise

/** A time target holds only at its case's own distance. */
export function judgeCase(each: Case, runs: Figures[], distance: Distance): Verdict {
  const time = median(runs, 'solveMs')
  const isOwn = describeDistance(distance).join() === describeDistance(each.distance ?? NEAR).join()
  const [target, aim] = (isOwn ? (each.seconds ?? []) : []).map((seconds) => seconds && 1000 * seconds)
  const misses = [
    time > (target ?? Infinity) && 'time',
    median(runs, 'rounds') > (each.rounds ?? Infinity) && 'rounds',
    median(runs, 'bytes') > (each.bytes ?? Infinity) && 'bytes',
    memoryOf(runs) > PEER_BYTES && 'memory',
  ]
  const about = [each.about, ...describeDistance(distance)].join(', ')
  const verdict = verdictOf(misses, time <= (aim ?? 0) ? 'aim met' : target ? 'met' : '')
  const line = row(each.name, about, runs, [target, aim && `[${aim}]`].filter(Boolean).join(' '), verdict)
  return { line, missed: misses.some(Boolean) }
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
