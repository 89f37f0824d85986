/** From raw runs to the charts and tables. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { drawChart, type Line } from './chart.ts'
import type { Size } from './measure.ts'
import type { Run } from './runs.ts'

const SERIES = [
  { protocol: 'syncbb', name: 'SyncBB', colour: '#595959' },
  { protocol: 'psyncbb', name: 'P-SyncBB', colour: '#0072b2' },
  { protocol: 'pex', name: 'P-Ex', colour: '#c24f00' },
  { protocol: 'sealed', name: 'Sealed', colour: '#00805e' },
]

const figure = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format

/** Writes a value in the largest unit that leaves it at 1 or more. Units rise by thousands. */
const inUnits =
  (...units: string[]) =>
  (value: number): string => {
    const rank = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log10(value) / 3)))
    return `${figure(value / 1000 ** rank)} ${units[rank]}`.trim()
  }

const MEASURES = [
  { column: 'cpuMs', file: 'runtime', title: 'Runtime: CPU time of all agents', label: inUnits('ms', 's') },
  {
    column: 'bytes',
    file: 'bytes',
    title: 'Network load: bytes sent',
    label: inUnits('B', 'kB', 'MB', 'GB'),
  },
  {
    column: 'messages',
    file: 'messages',
    title: 'Network load: messages sent',
    label: inUnits('', 'k', 'M'),
  },
] as const

type Measure = (typeof MEASURES)[number]

/** Draws the charts into `folder`, and returns the tables. A page gets them between its two markers. */
export function publish(runs: Run[], size: Size, folder: string, page?: string): string {
  const subtitle = `${size.agents} agents, ${size.values} values, costs 0 to ${size.highest}. Mean of ${size.problems} problems, each a faint dot. Log scale.`
  const tables = MEASURES.map((measure) => {
    const lines = linesOf(runs, size, measure)
    writeFileSync(join(folder, `${measure.file}.svg`), drawChart({ ...measure, subtitle, lines }))
    return `### ${measure.title}\n\n${tableOf(lines, size, measure)}`
  }).join('\n\n')
  if (page) {
    const marked = /(?<=<!-- tables -->)[^]*(?=<!-- end of tables -->)/
    writeFileSync(page, readFileSync(page, 'utf8').replace(marked, `\n\n${tables}\n\n`))
  }
  return tables
}

function linesOf(runs: Run[], { densities, problems }: Size, { column }: Measure): Line[] {
  return SERIES.map(({ protocol, name, colour }) => {
    const level = protocol === 'pex'
    const points = densities.flatMap((density) => {
      const samples = runs
        .filter((run) => run.protocol === protocol && (level || run.density === density))
        .map((run) => run[column])
      const mean = samples.reduce((a, b) => a + b, 0) / samples.length
      return samples.length >= (level ? 1 : problems) ? [{ density, mean, samples }] : []
    })
    return { name, colour, level, points }
  }).filter(({ points }) => points.length > 0)
}

function tableOf(lines: Line[], { densities }: Size, { label }: Measure): string {
  const rows = densities.map((density) => {
    const means = SERIES.map(
      ({ name }) =>
        lines.find((line) => line.name === name)?.points.find((point) => point.density === density)?.mean,
    )
    const [plain, secure] = means
    return [
      String(density),
      ...means.map((mean) => (mean ? label(mean) : '')),
      plain && secure ? figure(secure / plain) : '',
    ]
  })
  const head = ['Density', ...SERIES.map(({ name }) => name), 'P-SyncBB / SyncBB']
  const widths = head.map((title, at) => Math.max(title.length, ...rows.map((row) => row[at].length)))
  return [head, widths.map((width) => ':'.padStart(width, '-')), ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padStart(widths[at])).join(' | ')} |`)
    .join('\n')
}
