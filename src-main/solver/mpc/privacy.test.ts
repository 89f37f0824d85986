/** Each operation on its own, where a missing mask cannot hide behind the randomness of earlier steps. */
import { describe, expect, test } from 'vitest'
import { secret } from './secret.ts'
import { backEndMutant, QUICK, type Edit } from './testing/mutants.ts'
import { chiSquare, knownTo, record } from './testing/views.ts'
import { labels, minus, numbers, sliced } from './vector.ts'
import { bytesOf, pack, range, wordsOf } from './words.ts'

const ROWS = 1024
const places = (holders) => [...range(holders)]

/** The holders, their scheme, and each coalition that it must withstand: each holder, and if additive all but one. */
function setting(holders, scheme = 'additive') {
  const all = places(holders)
  const allButOne = scheme === 'additive' && holders > 2 ? all.map((one) => all.toSpliced(one, 1)) : []
  return { holders, scheme, coalitions: [...all.map((one) => [one]), ...allButOne] }
}
const SETTINGS = {
  two: setting(2),
  three: setting(3),
  five: setting(5),
  replicated: setting(3, 'replicated'),
}

/** Plays `role` twice for each coalition, the second time with new values for only what it cannot know. */
async function twice(name, edits, role) {
  const { holders, scheme, coalitions } = SETTINGS[name]
  const setup = {
    code: await backEndMutant(...QUICK, ...edits),
    parties: holders,
    role: async ({ joinAdditive, joinReplicated }, channel, view) =>
      role(await (scheme === 'additive' ? joinAdditive : joinReplicated)(channel, places(holders)), view),
  }
  const results = (views) => views.map(({ result }) => result)
  const first = await record(setup, 'first')
  const pairs = []
  for (const coalition of coalitions) {
    const second = await record(setup, `without ${coalition}`, knownTo(coalition, first))
    pairs.push({ coalition, first: results(first), second: results(second) })
  }
  return pairs
}

describe('all that a coalition is sent is under a mask that it does not know', () => {
  const TAPS: Edit[] = [
    [
      'mpc/duplex.ts',
      'return like(shape, words)',
      'return tap({ message, vector: like(shape, words), from: this.party }).vector',
    ],
    ['mpc/ot/ots.ts', '    const one =', 'zero.forEach((pad) => tap({ pad: pad.slice() })); const one ='],
    ['mpc/additive/and.ts', '  return bits\n', 'return tap({ pad: bits }).pad\n'],
    ['mpc/ot/tccr.ts', '    const count =', 'tap({ hash: this, use }); const count ='],
  ]

  /** Each vector in a message, and the difference of any two like ones: a mask that both have would cancel in it. */
  function differences(tapped) {
    const read = tapped.filter(({ vector }) => vector)
    const alone = read.map(({ vector, from }) => ({ from, bytes: bytesOf(pack(vector.words, vector.bits)) }))
    return alone.concat(
      read.flatMap(({ message, vector, from }, i) =>
        read
          .slice(0, i)
          .filter((other) => other.message === message && other.vector.kind === vector.kind)
          .map((other) => ({ from, bytes: bytesOf(pack(minus(vector, other.vector).words, vector.bits)) })),
      ),
    )
  }

  /** A pad cut twice from an OT, or a hash's tweak used for more than the two keys of one OT. */
  function isReused(tapped) {
    const pads = tapped.flatMap(({ pad }) => (pad ? [pad.join()] : []))
    const uses = tapped.filter(({ hash }) => hash)
    const count = ({ hash, use }) => uses.filter((other) => other.hash === hash && other.use === use).length
    return new Set(pads).size < pads.length || uses.some((each) => count(each) > 2)
  }

  /** The operations in which some coalition saw bits that did not change at random, on the same shares. */
  async function exposed(name, edits = [], only?) {
    const zeros = (kind, bits, length = ROWS) =>
      secret(...places(name === 'replicated' ? 2 : 1).map(() => kind(new Int32Array(length), bits)))
    const operations = {
      and: (mpc) => mpc.and(zeros(sliced, 32, 32), [zeros(sliced, 32, 32), zeros(sliced, 32, 32)]),
      halfAdd: (mpc) => mpc.halfAdd(zeros(numbers, name === 'two' || name === 'replicated' ? 9 : 3)),
      select: (mpc) =>
        mpc.select(
          zeros(labels, 1),
          [numbers, numbers, labels, labels].map((kind) => zeros(kind, 8)),
        ),
      lookup: (mpc) => mpc.lookup([{ table: zeros(numbers, 32, 12), index: zeros(labels, 2, 1024) }], 3),
      tallLookup: (mpc) => mpc.lookup([{ table: zeros(numbers, 32, 64), index: zeros(labels, 6, 64) }], 1),
      shuffle: (mpc) => mpc.shuffle([numbers, numbers, labels].map((kind) => zeros(kind, 8, 256))),
    }
    const reused = []
    const pairs = await twice(name, [...edits, ...TAPS], async (mpc, { received, tapped }) => {
      const seen = []
      for (const operation of only ??
        Object.keys(operations).filter((each) => each !== 'tallLookup' || name === 'replicated')) {
        const before = received.length
        tapped.length = 0
        const result = await operations[operation](mpc)
        const sights = received.slice(before).map(({ from, message }) => ({ from, bytes: message }))
        if (name === 'two') sights.push(...unlocked(operation, sights.at(-1), result))
        if (operation === 'tallLookup') {
          const [one, other] = sights.slice(1, 3).map(({ bytes }) => numbers(wordsOf(bytes), 32))
          sights.push({ from: sights[1].from, bytes: bytesOf(minus(one, other).words) })
        }
        seen.push(...[...sights, ...differences(tapped)].map((sight) => ({ ...sight, operation })))
        if (isReused(tapped)) reused.push(operation)
      }
      // Pairs run side by side, so only the order from each sender is fixed.
      return seen.sort((one, other) => one.from - other.from)
    })
    const names = pairs.flatMap(({ coalition, first, second }) =>
      coalition.flatMap((holder) =>
        first[holder]
          .filter(
            ({ from, bytes }, i) =>
              !coalition.includes(from) && !differAtRandom(bytes, second[holder][i].bytes),
          )
          .map(({ operation }) => operation),
      ),
    )
    return [...new Set([...names, ...reused])]
  }

  /** In a 1-of-many OT each slot must have a pad of its own, and under the one that comes off there must be a mask. */
  function unlocked(operation, { from, bytes }, result) {
    const sights = (...arrays) => arrays.map((words) => ({ from, bytes: bytesOf(words) }))
    const slots = wordsOf(bytes)
    if (operation === 'lookup')
      return sights(
        slots.subarray(3).map((cell, i) => cell - slots[i]),
        result.shares[0].words,
      )
    if (operation !== 'halfAdd') return []
    const asReceiver = (planes) =>
      planes.shares[0].words.slice(0, 64).filter((_, word) => ((word >> 4) & 1) !== from)
    return sights(
      slots.map((word) => word ^ ((word << 1) | (word >>> 31))),
      asReceiver(result.generate),
      asReceiver(result.propagate),
    )
  }

  /** Half of the bits differ, give or take six standard deviations of a thousand bits. */
  function differAtRandom(one, other) {
    let differing = 0
    for (let i = 0; i < one.length; i++)
      for (let bits = one[i] ^ other[i]; bits; bits &= bits - 1) differing++
    return Math.abs(differing / (8 * one.length) - 0.5) < 0.095
  }

  test.each(['two', 'three', 'replicated'])('%s', async (name) => expect(await exposed(name)).toEqual([]))

  test('five, in what one meeting takes', async () =>
    expect(await exposed('five', [], ['and', 'halfAdd', 'select'])).toEqual([]))

  const RESHARE = 'mpc/replicated/reshare.ts'
  const LOOKUP = 'mpc/replicated/lookup.ts'
  const OTS = 'mpc/ot/ots.ts'
  const NO_DELTA: Edit = [OTS, 'new Prg().words(KEY_WORDS)', 'new Int32Array(4)']
  const NO_DEALING_MASK: Edit = [RESHARE, 'this.withPrevious.subtractMask(each)', 'each']
  const ONE_PAD_WORD: Edit = [OTS, 'word * count, (word + 1) * count', '0, count']
  test.each<[string, string, string, Edit]>([
    ['the mask on a reshared half', 'replicated', 'and', [RESHARE, 'minus(half, drawn[i])', 'half']],
    ['the mask on what is dealt', 'replicated', 'select', NO_DEALING_MASK],
    ["the mask on an addend's digits", 'replicated', 'halfAdd', NO_DEALING_MASK],
    [
      'the mask on a unit vector',
      'replicated',
      'lookup',
      [LOOKUP, 'holders.withNext.words(', 'new Int32Array('],
    ],
    [
      'the mask on a unit vector of bits',
      'replicated',
      'tallLookup',
      [LOOKUP, 'withNext.words(wordsFor', 'new Int32Array(wordsFor'],
    ],
    ['the mask on a sign', 'replicated', 'tallLookup', [LOOKUP, 'withNext.subtractMask(signs)', 'signs']],
    [
      'the masks on products',
      'replicated',
      'tallLookup',
      [LOOKUP, '[common.mask(shape), common.mask(shape)]', '[shape, shape]'],
    ],
    [
      'a mask for each product',
      'replicated',
      'tallLookup',
      [LOOKUP, 'common.mask(shape), common.mask(shape)', '...Array(2).fill(common.mask(shape))'],
    ],
    [
      'the mask on a shuffled half',
      'replicated',
      'shuffle',
      ['mpc/replicated/shuffle.ts', 'common.addMask(column)', 'column'],
    ],
    ['random choices', 'three', 'select', [OTS, 'xor(choices, taken.choices)', 'choices']],
    [
      'random choices',
      'two',
      'select',
      ['mpc/additive/select.ts', 'xor(pack(flags, 1), choices)', 'pack(flags, 1)'],
    ],
    ['Δ', 'two', 'select', NO_DELTA],
    ['Δ', 'two', 'and', NO_DELTA],
    ['Δ', 'two', 'halfAdd', NO_DELTA],
    ['Δ', 'three', 'halfAdd', NO_DELTA],
    ['Δ', 'three', 'select', NO_DELTA],
    ['the pads on rows', 'two', 'lookup', ['mpc/ot/tccr.ts', '    return pads\n', 'return pads.fill(0)\n']],
    ['the mask on a row', 'two', 'lookup', ['mpc/additive/lookup.ts', 'random.words(', 'new Int32Array(']],
    ['the mask on a carry', 'two', 'halfAdd', ['mpc/additive/digits.ts', 'random.words(', 'new Int32Array(']],
    [
      'the mask on a shuffled share',
      'two',
      'shuffle',
      ['mpc/additive/shuffle.ts', 'random.mask(column)', 'zerosLike(column)'],
    ],
    [
      'a pad bit for each operand',
      'two',
      'and',
      ['mpc/additive/and.ts', 'plane(pads, bit)', 'plane(pads, 0)'],
    ],
    ['a pad word for each column', 'three', 'select', ONE_PAD_WORD],
    ['a pad word for each column', 'two', 'select', ONE_PAD_WORD],
    ['a pad word for each column', 'two', 'shuffle', ONE_PAD_WORD],
    ['fresh tweaks', 'two', 'lookup', [OTS, 'this.uses++', '0']],
  ])('and the test fails without %s (%s, %s)', async (_, name, operation, edit) =>
    expect(await exposed(name, [edit], [operation])).toEqual([operation]),
  )
})

test("a short digit's spare slots, which its receiver could unlock, are empty", async () => {
  async function spareBits(...edits) {
    const [{ first }] = await twice('two', edits, async (mpc, { received }) => {
      await mpc.halfAdd(mpc.constant(numbers(range(64), 4)))
      return wordsOf(received.at(-1).message).reduce((all, word) => all | word) & 0xff00ff00
    })
    return first
  }
  expect(await spareBits()).toEqual([0, 0])
  expect(await spareBits(['mpc/additive/digits.ts', 'lowBits(1 << widths[digit])', '0xffff'])).not.toContain(
    0,
  )
})

describe('a summand shows nothing of how its secret came about', () => {
  /** It is new each time, and no coalition can foresee it unless it has all the others. */
  async function isFresh(name, edits = []) {
    const pairs = await twice(name, edits, async (mpc) => {
      const constant = mpc.constant(labels(new Int32Array(4), 32))
      return [mpc.summand(constant), mpc.summand(constant)].map(({ words }) => words.join())
    })
    return pairs.every(({ coalition, first, second }) =>
      first.every(
        ([one, other], holder) =>
          one !== other &&
          (coalition.includes(holder) || coalition.length === first.length - 1 || one !== second[holder][0]),
      ),
    )
  }
  const ADDITIVE = 'mpc/additive/additive.ts'
  test.each<[string, Edit]>([
    ['two', [ADDITIVE, 'this.peers.reduce(', '[].reduce(']],
    ['three', [ADDITIVE, 'this.peers.reduce(', 'this.peers.slice(0, 1).reduce(']],
    ['five', [ADDITIVE, 'this.peers.reduce(', 'this.peers.slice(0, 1).reduce(']],
    ['replicated', ['mpc/replicated/replicated.ts', 'this.holders.rerandomize(first)', 'first']],
  ])('%s, and the test fails without its masks', async (name, edit) => {
    expect(await isFresh(name)).toBe(true)
    expect(await isFresh(name, [edit])).toBe(false)
  })
})

describe('a shuffle is uniform, and no coalition knows it', () => {
  const SHUFFLES = 240

  async function judge(name, edits = []) {
    const pairs = await twice(name, edits, async (mpc) => {
      const orders = []
      while (orders.length < SHUFFLES) {
        const [shuffled] = await mpc.shuffle([mpc.constant(labels(range(4), 2))])
        orders.push((await mpc.open(shuffled)).join())
      }
      return orders
    })
    const orders = pairs.flatMap(({ second }) => second[0])
    const counts = [...new Set(orders)].map((order) => orders.filter((each) => each === order).length)
    const repeats = pairs.map(
      ({ first, second }) => first[0].filter((order, i) => order === second[0][i]).length,
    )
    // Either bound is passed by chance less than once in 10,000 times.
    return { uniform: counts.length === 24 && chiSquare(counts) < 58, unknown: Math.max(...repeats) < 28 }
  }

  test.each(['two', 'three', 'replicated'])('%s', async (name) =>
    expect(await judge(name)).toEqual({ uniform: true, unknown: true }),
  )

  const sorted = (place): Edit => [
    'mpc/additive/shuffle.ts',
    '  const masks =',
    `if (place === ${place}) order.sort(); const masks =`,
  ]
  test.each<[string, Edit]>([
    ['two', sorted(1)],
    ['three', sorted(2)],
    [
      'replicated',
      [
        'mpc/replicated/shuffle.ts',
        '    return half.map(',
        'if (common === [withNext, withPrevious][place]) order.sort(); return half.map(',
      ],
    ],
  ])('and the test fails without one of the permutations (%s)', async (name, edit) =>
    expect((await judge(name, [edit])).unknown).toBe(false),
  )

  test('and the test fails if no row may stay where it is', async () => {
    const biased: Edit = ['mpc/random.ts', 'let other = draw % (last + 1)', 'let other = draw % last']
    expect((await judge('replicated', [biased])).uniform).toBe(false)
  })
})
