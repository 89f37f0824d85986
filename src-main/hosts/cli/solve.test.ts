import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { run, scratch, start } from '../../../test/tacit.ts'
import { distribute } from '../../dcop/distribute.ts'
import { PROTOCOLS } from '../../dcop/protocols.ts'
import { randomProblem } from '../../dcop/random.ts'
import { solveInMemory } from '../../dcop/run.ts'
import { DOCKS, xcspOf } from '../../dcop/testing/files.ts'
import { statedCost } from '../../dcop/units.ts'
import { readXcsp } from '../../dcop/xcsp.ts'
import { costOf, exhaustive } from '../../solver/testing/exhaustive.ts'

const PUBLIC = '../shared/dcop'

function saved(text: string) {
  const path = join(scratch(), 'problem.xml')
  writeFileSync(path, text)
  return path
}

function random(agents: number, values: number) {
  const given = randomProblem({ agents, values, highest: 10, density: 1, seed: 1 })
  const tables = given.costs.flatMap(({ pairs }) =>
    pairs.map(({ first, second, costs }) => ({ scope: [first, second], costs: [...costs] })),
  )
  return {
    given,
    file: saved(
      xcspOf(
        given.costs.map((_, at) => `a${at}`),
        values,
        tables,
      ),
    ),
  }
}

const solve = (file: string, ...flags: string[]) => run(['solve', file, '--json', ...flags])

test.each([[[]], [['--transport', 'libp2p']], ...PROTOCOLS.map((protocol) => [['--protocol', protocol]])])(
  'solves a file with %j',
  async (flags) => {
    const { status, result, stderr } = await solve(saved(DOCKS), ...flags)
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
    expect(result).toMatchObject({
      status: 'solved',
      proven: true,
      cost: 3,
      assignment: { north: 1, south: 2, west: 5 },
    })
    expect(Object.keys(result.stats)).toEqual(['solveMs', 'rounds', 'messages', 'bytes', 'comparisons'])
    expect(result.stats.bytes).toBeGreaterThan(0)
  },
)

test('prints plain lines without --json', async () => {
  const { stdout } = await run(['solve', saved(DOCKS), '--protocol', 'syncbb'])
  expect(stdout).toMatch(
    /^Cost 3 \(optimal\)\n {2}north = 1\n {2}south = 2\n {2}west = 5\n[\d.]+ ms, \d+ rounds/,
  )
})

test('five agents prune over libp2p, with the same traffic as in memory', async () => {
  const { given, file } = random(5, 3)
  const near = (await solve(file, '--protocol', 'psyncbb')).result
  const far = (await solve(file, '--protocol', 'psyncbb', '--transport', 'libp2p')).result
  const unpruned = (await solve(file, '--protocol', 'psyncbb', '--k0', '5')).result
  expect([near.cost, far.cost, unpruned.cost]).toEqual(Array(3).fill(exhaustive(given).cost))
  // Which agent's share arrives first can shorten a chain, so rounds may differ.
  expect({ ...far.stats, solveMs: 0, rounds: 0 }).toEqual({ ...near.stats, solveMs: 0, rounds: 0 })
  expect(far.stats.comparisons).toBeGreaterThan(0)
  expect(far.stats.comparisons).toBeLessThan(3 ** 4)
  expect(unpruned.stats.comparisons).toBe(0)
})

test.each([
  ['every assignment is ruled out', DOCKS.replace('1..2 5', '1 2')],
  ['the best total reaches maximalCost', DOCKS.replace('<constraints>', '<constraints maximalCost="3">')],
])('ends with status 3 when %s', async (_, text) => {
  const { status, result } = await solve(saved(text))
  expect([status, result]).toEqual([3, { event: 'result', status: 'no-solution', meetings: [] }])
})

test('bad input names the file, the field and the cause, with status 2 and no stack trace', async () => {
  const file = saved(DOCKS.replace('"north west"', '"north west south"'))
  expect(await run(['solve', file])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: `tacit: ${file}: constraint "b", scope: it has arity 3, and only unary and binary constraints are read\n`,
  })
  expect(await solve(`${file}.gone`)).toMatchObject({
    status: 2,
    error: expect.stringContaining('no such file'),
  })
  expect(await solve(file, '--k0', '3')).toMatchObject({
    status: 2,
    error: expect.stringContaining('from 4 up'),
  })
})

describe.skipIf(process.platform === 'win32')('a search too long to finish', () => {
  test.each(['memory', 'libp2p'])('gives the best so far at Ctrl-C (%s)', async (transport) => {
    const { given, file } = transport === 'memory' ? random(5, 40) : random(3, 300)
    const tacit = start(['solve', file, '--json', '--protocol', 'pex', '--transport', transport])
    await tacit.event('progress', ({ fraction }) => fraction > 0)
    tacit.child.kill('SIGINT')
    const { status, result } = await tacit.exit
    expect([status, result.proven]).toEqual([0, false])
    expect(result.cost).toBe(costOf(given, Object.values(result.assignment)))
  })

  test.skipIf(process.platform !== 'linux')(
    'fails by name when an agent dies, and leaves no process',
    async () => {
      const tacit = start([
        'solve',
        random(3, 300).file,
        '--json',
        '--protocol',
        'pex',
        '--transport',
        'libp2p',
      ])
      await tacit.event('progress', ({ fraction }) => fraction > 0)
      const { pid } = tacit.child
      const agents = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number)
      expect(agents).toHaveLength(3)
      process.kill(agents[2], 'SIGKILL')
      expect(await tacit.exit).toMatchObject({ status: 1, error: expect.stringContaining('Party 3 left') })
      expect(agents.filter((agent) => existsSync(`/proc/${agent}`))).toEqual([])
    },
  )
})

describe.skipIf(!existsSync(PUBLIC))(`public problems (skipped without ${PUBLIC})`, () => {
  const listed = existsSync(PUBLIC)
    ? readFileSync(join(PUBLIC, 'SOURCES.tsv'), 'utf8').trim().split('\n').slice(1)
    : []
  const problems = listed
    .map((line) => line.split('\t'))
    .map(([name, optimum, arity]) => ({ name, optimum: Number(optimum), binary: Number(arity) <= 2 }))

  describe.each(problems.filter(({ binary }) => binary))('$name', ({ name, optimum }) => {
    test.each(PROTOCOLS)('gives its optimum in memory under %s', async (protocol) => {
      const instance = readXcsp(readFileSync(join(PUBLIC, name)))
      const { values } = await solveInMemory(protocol, distribute(instance, protocol !== 'sealed'))
      expect(statedCost(instance, values)).toBe(optimum)
    })

    test.each(process.env.TACIT_FULL ? PROTOCOLS : ['psyncbb'])(
      'gives it over libp2p under %s',
      async (protocol) => {
        const { result } = await solve(join(PUBLIC, name), '--protocol', protocol, '--transport', 'libp2p')
        expect(result).toMatchObject({ status: 'solved', proven: true, cost: optimum })
      },
    )
  })

  test.each(problems.filter(({ binary }) => !binary))('$name is refused', async ({ name }) => {
    expect(await solve(join(PUBLIC, name))).toMatchObject({
      status: 2,
      error: expect.stringContaining('arity 3'),
    })
  })
})
