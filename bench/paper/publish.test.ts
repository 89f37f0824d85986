import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { publish } from './publish.ts'
import { appendRun, readRuns, writeRuns } from './runs.ts'

const size = { agents: 8, values: 8, highest: 10, densities: [0.1, 0.5, 0.9], problems: 2 }
const run = (protocol, density, seed, cpuMs) => ({
  protocol,
  density,
  seed,
  cpuMs,
  cost: 1,
  rounds: 1,
  messages: 1,
  bytes: 1,
  comparisons: 1,
})
const runs = [
  ...[0.1, 0.5, 0.9].flatMap((density, at) =>
    [5, 15].map((ms, seed) => run('syncbb', density, seed, ms * 10 ** at)),
  ),
  run('psyncbb', 0.1, 1, 1000),
  run('psyncbb', 0.1, 2, 4000),
  run('psyncbb', 0.5, 1, 7000),
  run('pex', 0.5, 1, 9000),
]

test('saved runs come back as they were', () => {
  const file = join(scratch(), 'runs.csv')
  writeRuns(file, runs.slice(0, -1))
  appendRun(file, runs.at(-1))
  expect(readRuns(file)).toEqual(runs)
})

test('means go on a log scale and into the page, and a density with too few problems is left blank', () => {
  const folder = scratch()
  const page = join(folder, 'page.md')
  writeFileSync(page, 'Before\n<!-- tables -->old<!-- end of tables -->\nAfter')
  publish(runs, size, folder, page)

  const text = readFileSync(page, 'utf8').replace(/ +/g, ' ')
  expect(text).toMatch(/^Before\n<!-- tables -->\n\n###[^]*<!-- end of tables -->\nAfter$/)
  expect(text).toContain('| 0.1 | 10 ms | 2.5 s | 9 s | | 250 |\n| 0.5 | 100 ms | | 9 s | | |')

  const points = /points="([^"]+)"[^>]*#595959/.exec(readFileSync(join(folder, 'runtime.svg'), 'utf8'))[1]
  const [ten, hundred, thousand] = points.split(' ').map((point) => Number(point.split(',')[1]))
  expect(ten - hundred).toBeGreaterThan(50)
  expect(ten - hundred).toBeCloseTo(hundred - thousand, 0)
})
