/** Whole runs, judged by all that each party sees. Each test is then run on code with a defence taken out. */
import { createCipheriv, randomBytes } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { NEVER } from '../../../shared/answers/problem.ts'
import { mutant, QUICK, type Edit } from '../mpc/testing/mutants.ts'
import { chiSquare, knownTo, record } from '../mpc/testing/views.ts'
import { numbers } from '../mpc/vector.ts'
import { atRandom, queues, together, upTo } from './testing/problems.ts'
import { exporting, SEARCH, setupOf, TAP_MPC } from './testing/run.ts'

const INPUT = 'sealed/input.ts'
const NO_SPLIT: Edit = ['sealed/split.ts', '.words(length)', '.words(length).fill(0)']
const NO_SHUFFLE: Edit = ['sealed/prune.ts', 'await mpc.shuffle(columns)', 'columns']
const TAP_KEEP_BITS: Edit = ['sealed/prune.ts', 'await mpc.open(keep)', 'tap(await mpc.open(keep))']
const countOf = (bits) => bits.reduce((a, b) => a + b)

const build = (...edits) => mutant(...QUICK, ...edits)
/** Peer by peer: additive holders serve several peers at once, and the clock decides which is served first. */
const trafficOf = (views) =>
  JSON.stringify(
    views.map(({ traffic }) => views.map((_, peer) => traffic.filter((entry) => entry.endsWith(` ${peer}`)))),
  )

/** A party who minds nothing says so, as it would if it left its zero tables out. */
const NO_PADDING: Edit[] = [
  [
    INPUT,
    '  const collector = ',
    'await channel.send(problem.holders[0], new Uint8Array(+all.some(Boolean))); const collector = ',
  ],
  [
    INPUT,
    '    const sums = summands',
    'if (channel.self === problem.holders[0]) await channel.receive(party); const sums = summands',
  ],
]

test.each([
  [2, [37]],
  [3, [37]],
  [2, [37, 5]],
  [3, [37, 5, 3]],
])(
  "with %i holders and sizes %j, every party's traffic is the same for any preferences",
  async (holders, sizes) => {
    async function isAlike(...edits) {
      const code = await build(...edits)
      const lastOnly = (_, { cell }) => (cell < 36 ? NEVER : 0)
      const shapes = new Set()
      for (const price of [() => 0, () => NEVER, lastOnly, atRandom(1)])
        shapes.add(
          trafficOf(await record(setupOf(code, together(holders + 2, holders, sizes, price)), shapes.size)),
        )
      return shapes.size === 1
    }
    expect(await isAlike()).toBe(true)
    expect(await isAlike(...NO_PADDING)).toBe(false)
  },
)

/**
 * Whether any bit that the observers receive is far likelier in one world than in the other. With 16 runs
 * of each, a fair bit differs by 15 or more once in 65 million times. The runs are seeded.
 */
async function canTellApart(observers, worlds, ...edits) {
  const code = await build(...edits)
  const [one, other] = worlds.map((given) => setupOf(code, given))
  const known = knownTo(observers, await record(one, 'known'))
  let gaps
  for (let run = 0; run < 32; run++) {
    const views = await record(run % 2 ? one : other, run, known)
    const seen = Buffer.concat(
      observers.flatMap((party) => views[party].received.map(({ message }) => message)),
    )
    gaps ??= new Int8Array(8 * seen.length)
    expect(8 * seen.length).toBe(gaps.length)
    tally(gaps, seen, run % 2 ? 1 : -1)
  }
  return gaps.some((gap) => Math.abs(gap) >= 15)
}

const alone = (holders) => upTo(holders).map((holder) => [holder])
const allButOne = (holders) =>
  upTo(holders).map((honest) => upTo(holders).filter((holder) => holder !== honest))

describe.each([
  ['two additive holders', 2, [3, 2], alone(2)],
  ['three replicated holders', 3, [3, 2], alone(3)],
  ['three additive holders', 3, [3], [...(process.env.TACIT_FULL ? alone(3) : []), ...allButOne(3)]],
  ...(process.env.TACIT_FULL ? [['five additive holders', 5, [3], [...alone(5), ...allButOne(5)]]] : []),
])('among %s', (_, holders, sizes, coalitions) => {
  test.each(coalitions.map((each) => [each]))(
    "%j cannot tell others' all-zero inputs from all-never",
    async (coalition) => {
      // Each holder collects from one non-holder. The coalition says never, so the result is the same in both.
      const worlds = [(party) => (coalition.includes(party) ? NEVER : 0), () => NEVER].map((price) =>
        together(2 * holders, holders, sizes, price, 5),
      )
      expect(await canTellApart(coalition, worlds)).toBe(false)
      expect(await canTellApart(coalition, worlds, NO_SPLIT)).toBe(true)
    },
  )
})

describe.each([2, 3])('with %i holders', (holders) => {
  const parties = holders + 2

  test('in a search, the sizes and the count of ones in each opening are enough to act out the same traffic', async () => {
    async function isActedOut(given, ...edits) {
      const code = await build(
        SEARCH,
        TAP_MPC,
        ['sealed/index.ts', '!isAllowed(problem, own, values)', 'false'],
        ...edits,
      )
      const opening = (change) => (party) => ({
        tap(mpc) {
          const open = mpc.open.bind(mpc)
          mpc.open = async (secret) => change(await open(secret), party)
        },
      })
      const scripts = upTo(parties).map(() => [])
      const note = opening((bits, party) => (scripts[party].push(countOf(bits)), bits))
      const real = await record({ ...setupOf(code, given), hooks: note }, 'real')
      expect(scripts[0].filter(Boolean).length).toBeGreaterThan(1)
      const act = opening((bits, party) => bits.fill(0).fill(1, 0, scripts[party].shift()))
      const blank = { ...given, costs: given.costs.map(() => ({ unary: [], pairs: [] })) }
      return trafficOf(await record({ ...setupOf(code, blank), hooks: act }, 'acted')) === trafficOf(real)
    }
    const tangled = together(parties, holders, [7, 6, 9, 7, 6], atRandom(1))
    expect(await isActedOut(tangled)).toBe(true)
    expect(await isActedOut(fc.sample(queues(holders), { numRuns: 1, seed: 3 })[0])).toBe(true)
    expect(await isActedOut(tangled, ...NO_PADDING)).toBe(false)
  })

  test('opened keep bits fall in uniformly random positions, which no holder can foresee', async () => {
    const role = async (solver, channel) => {
      const mpc = await (holders === 3 ? solver.joinReplicated : solver.joinAdditive)(channel, upTo(holders))
      const secret = (values) => mpc.constant(numbers(Int32Array.from(values), 10))
      await solver.prune(mpc, { bounds: [secret(upTo(256))], path: [] }, secret([64]))
    }
    async function judge(...edits) {
      const setup = {
        code: await build(exporting('./prune.ts'), TAP_KEEP_BITS, ...edits),
        parties: holders,
        role,
      }
      const first = await record(setup, 'first')
      const eighths = new Array(8).fill(0)
      const overlaps = []
      for (const holder of upTo(holders)) {
        const [bits] = (await record(setup, holder, knownTo([holder], first)))[holder].tapped
        expect(countOf(bits)).toBe(64)
        bits.forEach((bit, position) => (eighths[position >> 5] += bit))
        overlaps.push(countOf(bits.map((bit, position) => bit & first[holder].tapped[0][position])))
      }
      // By chance, 16 overlap. Either bound is passed less than once in 10,000 times.
      return { spread: chiSquare(eighths) < 30, unforeseen: Math.max(...overlaps) < 30 }
    }
    expect(await judge()).toEqual({ spread: true, unforeseen: true })
    expect(await judge(NO_SHUFFLE)).toEqual({ spread: false, unforeseen: false })
  })

  test('no party can rebuild a meeting that it does not attend', async () => {
    const attendee = parties - 1
    const tapShares: Edit = [
      'sealed/output.ts',
      '  const message = ',
      'tap([...Object.values(outputs).flatMap((x) => x.shares), ...names.map((name) => ({ words: [openings[name].share], bits: 1 }))]); const message = ',
    ]

    /** Those for whom some sum of the bits they hold at the end gives the second meeting's value in every run. */
    async function rebuilders(...edits) {
      const code = await build(tapShares, ...edits)
      const equations = upTo(attendee).map(() => [])
      for (let run = 0; run < 36; run++) {
        const value = Number(run % 3 === 0)
        const given = together(parties, holders, [2, 2], (party, at) =>
          Number(party === attendee && at.second === 1 && at.first === undefined && at.cell !== value),
        )
        given.problem.variables[1].audience = [attendee]
        for (const party of upTo(attendee)) given.costs[party].unary[1] = undefined
        const views = await record(setupOf(code, given), run)
        expect(views[attendee].result.values[1]).toBe(value)
        equations.forEach((own, party) => {
          const { received, tapped } = views[party]
          // A delivery's salts and commitments are random bits that would fit any equation, so only its shares count.
          const deliveries = received
            .slice(party < holders ? 1 - holders : -holders)
            .flatMap(({ message }) => {
              const names = (message.length - 1) / (32 * holders + 20)
              return upTo(names).map((at) => message.subarray(-20 * (at + 1)).subarray(0, 1))
            })
          const shares = tapped.flat().map(({ words, bits }) => words[0] & (2 ** bits - 1))
          own.push(
            BigInt(`0x${Buffer.concat([...deliveries, Buffer.from([...shares, 1, value])]).toString('hex')}`),
          )
        })
      }
      return upTo(attendee).filter((party) => isLowestBitDetermined(equations[party]))
    }
    const toEveryone: Edit = ['sealed/index.ts', '(audience.includes(party) ?', '(true ?']
    expect(await rebuilders()).toEqual([])
    expect(await rebuilders(toEveryone)).toEqual(upTo(attendee))
  })

  test('no seed, pad or transfer is used twice, in a run or in a rerun', async () => {
    /** A pad or transfer used twice shows as a block that comes out of AES twice at one party. */
    async function reuse(...edits) {
      const blocks = upTo(parties).map(() => [])
      const users = new Map()
      const hooks = (party) => ({
        randomBytes,
        createCipheriv(algorithm, key, iv) {
          const [cipher, name] = [createCipheriv(algorithm, key, iv), Buffer.from(key).toString('hex')]
          users.set(name, [...(users.get(name) ?? []), party])
          const update = cipher.update.bind(cipher)
          cipher.update = (data) => {
            const output = update(data)
            blocks[party].push(Buffer.from(output.subarray(0, output.length - (output.length % 8))))
            return output
          }
          return cipher
        },
      })
      const setup = {
        ...setupOf(await mutant(SEARCH, ...edits), together(parties, holders, [3, 3, 3], atRandom(1))),
        hooks,
      }
      for (const run of [1, 2]) await record(setup, run)
      const repeats = (own) =>
        new BigUint64Array(new Uint8Array(Buffer.concat(own)).buffer)
          .sort()
          .some((x, i, all) => x === all[i + 1])
      return {
        seed: [...users.values()].some((each) => each.length > 2 || each[0] === each[1]),
        block: blocks.some(repeats),
      }
    }
    const sameSeed: Edit = ['sealed/split.ts', 'freshBytes(SEED_BYTES)', 'new Uint8Array(16)']
    expect(await reuse()).toEqual({ seed: false, block: false })
    expect(await reuse(...QUICK, sameSeed)).toEqual({ seed: true, block: true })
  })
})

function tally(gaps, bytes, sign) {
  for (let bit = 0; bit < gaps.length; bit++) gaps[bit] += sign * ((bytes[bit >> 3] >> (bit & 7)) & 1)
}

/** By Gaussian elimination: whether the lowest bit is the same sum of other bits in every row. */
function isLowestBitDetermined(rows: bigint[]) {
  const basis: bigint[] = []
  for (const row of rows)
    basis.push(basis.reduce((rest, known) => ((rest ^ known) < rest ? rest ^ known : rest), row))
  return !basis.includes(1n)
}
