/** One holder runs changed code. Each attack is tried on the product, and on a build without the defence against it. */
import { describe, expect, test } from 'vitest'
import { memoryChannels, playAll } from '../../memory.ts'
import { lessThan } from '../compare.ts'
import { Duplex } from '../duplex.ts'
import { tile, toFlags } from '../secret.ts'
import { seeded } from '../testing/backends.ts'
import { backEndMutant, type Edit } from '../testing/mutants.ts'
import { record } from '../testing/views.ts'
import { numbers, sliced, xor } from '../vector.ts'
import { bitAt, bytesOf, range, unpack, wordsOf } from '../words.ts'
import { SoftSpokenReceiver } from './softspoken.ts'
import { Tccr } from './tccr.ts'

const BASE = 'mpc/ot/masny-rindal.ts'
const EXTENSION = 'mpc/ot/softspoken.ts'
const OTS = 'mpc/ot/ots.ts'
const hex = (bytes) => Buffer.from(bytes).toString('hex')

/** Party 1 runs the build with `cheat` too. `role` also gets the way to the other party. */
async function play(build: Edit[], cheat: Edit[], role) {
  const builds = [await backEndMutant(...build), await backEndMutant(...build, ...cheat)]
  return record(
    {
      code: (party, hooks) => builds[party](party, hooks),
      parties: 2,
      role: (code, channel, view) => role(code, new Duplex(channel, 1 - channel.self), channel, view),
    },
    'cheat',
  )
}

describe('base OTs', () => {
  test("a receiver who knows both logarithms cannot read the other's answers", async () => {
    const KEEP_LOGARITHMS: Edit[] = [
      [
        BASE,
        'const others = await Promise.all(slots.map(randomPoint))',
        'const kept = await Promise.all(slots.map(newAgreement)), others = kept.map((pair) => pair.publicKey)',
      ],
      [
        BASE,
        '  return slots.map((slot, ot) => seedFor(',
        `const more = await Promise.all(kept.map((pair) => pair.secretWith(theirs)))
      tap(slots.map((slot, ot) => Object.assign([], {
        [slot & 1]: seedFor(slot, theirs, keys[ot], secrets[ot]),
        [~slot & 1]: seedFor(slot ^ 1, theirs, others[ot], more[ot]),
      }))); return slots.map((slot, ot) => seedFor(`,
      ],
    ]
    const POINTS_ARE_KEYS: Edit[] = [
      [BASE, 'addAll(points, offsets, 1n)', 'points'],
      [BASE, 'addAll(keys, offsets, -1n)', 'keys'],
    ]
    const answers = seeded(1)
      .words(720)
      .map((word) => word & 0x7fff)
    const bounds = range(1440).map((i) => (i < 720 ? 10_000 : 20_000))

    async function answersRead(...build) {
      const [honest, cheat] = await play(build, KEEP_LOGARITHMS, async ({ joinAdditive }, _, channel) => {
        const mpc = await joinAdditive(channel, [0, 1])
        const sums = await mpc.input(numbers(channel.self === 0 ? answers : new Int32Array(720), 17))
        return mpc.open(toFlags(await lessThan(mpc, tile(sums, 2), mpc.constant(numbers(bounds, 17))), 1440))
      })
      expect(honest.result).toEqual(bounds.map((bound, i) => Number(answers[i % 720] < bound)))

      // With both seeds of every base OT, the cheat can work out the random choices that mask the other's real ones.
      const nowhere = { sendBytes: async () => undefined }
      const shadow = await SoftSpokenReceiver.start(nowhere, cheat.tapped[0], 4, cheat.draws[0])
      await shadow.extend(new Int32Array(512))
      const [extension, masked] = cheat.received.slice(5).map(({ message }) => wordsOf(message))
      const choices = await shadow.extend(new Int32Array(128 * ((extension.length - 12) / 31 - 4)))
      return unpack(xor(masked, choices), 16, 720).filter(
        (gap, i) => ((gap + bounds[i]) & 0xffff) === answers[i],
      ).length
    }
    expect(await answersRead()).toBeLessThan(4)
    expect(await answersRead(...POINTS_ARE_KEYS)).toBe(720)
  })

  const baseOts = (choices) => (code, duplex) =>
    duplex.self ? code.receiveBaseOts(duplex, choices) : code.sendBaseOts(duplex, 32 * choices.length)

  test('no bit of a point tells the sender whether it was the chosen one', async () => {
    const FIXED_SIGN: Edit = [
      BASE,
      '(await newAgreement()).publicKey',
      '{ for (;;) { const point = (await newAgreement()).publicKey; if (point[64] % 2) return point } }',
    ]
    const choices = seeded(2).words(8)
    async function isTelling(...build) {
      const [{ received }] = await play(build, [], baseOts(choices))
      const points = received[0].message
      const bitOf = (slot, bit) => (points[65 * slot + (bit >> 3)] >> (bit & 7)) & 1
      const count = (side, bit) =>
        range(256).filter((ot) => bitOf(2 * ot + (bitAt(choices, ot) ^ side), bit)).length
      // Eight standard deviations.
      return range(512).some((bit) => [0, 1].some((side) => Math.abs(count(side, 8 + bit) - 128) > 64))
    }
    expect(await isTelling()).toBe(false)
    expect(await isTelling(FIXED_SIGN)).toBe(true)
  })

  test('hashed points have either sign', async () => {
    async function odd(...build) {
      const { hashToCurve } = (await backEndMutant(...build))(0)
      return range(200).filter((i) => hashToCurve(`${i}`)[64] & 1).length
    }
    expect(Math.abs((await odd()) - 100)).toBeLessThan(30)
    expect(await odd(['mpc/ot/p256.ts', '2 | (compressed[0] & 1)', '2'])).toBe(0)
  })

  test('a receiver who repeats one point cannot make two seeds alike', async () => {
    const REPEAT: Edit = [BASE, 'Buffer.concat(points)', 'Buffer.concat(points.fill(points[0]))']
    async function distinctSeeds(...build) {
      const [{ result }] = await play(build, [REPEAT], baseOts(new Int32Array(1)))
      return new Set(result.flat().map(hex)).size
    }
    expect(await distinctSeeds()).toBe(64)
    expect(await distinctSeeds([BASE, ', slot ${slot}', ''])).toBe(1)
  })
})

test('a tree with a wrong sum names its owner, whichever leaf is missing', async () => {
  const pairs = [...range(4)].map((ot) => [1, 2].map((side) => bytesOf(seeded(2 * ot + side).words(4))))
  async function outcome(missing, ...build) {
    const { sendTrees, receiveTrees } = (await backEndMutant(...build))(0)
    const choiceAt = (ot) => (missing >> ot) & 1
    const run = playAll(memoryChannels(2), (channel) => {
      const duplex = new Duplex(channel, 1 - channel.self)
      if (duplex.self === 0)
        return receiveTrees(
          duplex,
          pairs.map((pair, ot) => pair[choiceAt(ot)]),
          choiceAt,
          4,
        )
      duplex.sendBytes = (message) => ((message[32] ^= 1), (message[48] ^= 1), channel.send(0, message))
      return sendTrees(duplex, pairs, 4)
    })
    return run.then(
      ([learned, own]) =>
        learned.seeds[0].some((seed, leaf) => seed && hex(seed) !== hex(own.seeds[0][leaf])) && 'misled',
      ({ name, party }) => `${name} ${party}`,
    )
  }
  for (const missing of range(16)) {
    expect(await outcome(missing)).toBe('PeerFault 1')
    expect(
      await outcome(missing, ['mpc/ot/pprf.ts', '!sha256(...committed).equals(read(PROOF_BYTES))', 'false']),
    ).toBe('misled')
  }
})

describe('a receiver whose columns are inconsistent', () => {
  const CORRECTED = '    const corrections = plain.subarray(height)'
  /** After the setup, tree i + 1 has the other choice in OT i. */
  const FLIP: Edit = [
    EXTENSION,
    CORRECTED,
    `if (words > 4) others.forEach((other, i) => (other[0] ^= 1 << i)); ${CORRECTED}`,
  ]
  const NO_CHECK: Edit = [EXTENSION, '!isConsistent', 'false']
  const CAUGHT = { name: 'PeerFault', party: 1, reason: 'sent oblivious transfers that fail their check' }
  const takeOts = async ({ Ots }, duplex) => (await Ots.start(duplex, duplex.self === 0)).random(32, 1)

  test('is named, and without the check would learn Δ from a few pads', async () => {
    const TAP: Edit = [
      OTS,
      '    const use = this.nextUse()',
      'tap({ received, delta: this.secrets.sender.delta }); const use = this.nextUse()',
    ]
    await expect(play([TAP], [FLIP], takeOts)).rejects.toMatchObject(CAUGHT)

    const [honest, cheat] = await play([TAP, NO_CHECK], [FLIP], takeOts)
    const hash = new Tccr(honest.draws[0])
    const learned = range(31).map((ot) => {
      const pad = [honest.result.zero, honest.result.one][bitAt(cheat.result.choices, ot)][0][ot]
      return range(16).findIndex((guess) => {
        const key = cheat.tapped[0].received.slice(4 * ot, 4 * ot + 4)
        key[(ot + 1) >> 3] ^= guess << (4 * (ot + 1))
        return hash.pads(key, 1, 1, Int32Array.of(ot))[0] === pad
      })
    })
    expect(learned).toEqual(unpack(honest.tapped[0].delta, 4, 32).subarray(1))
  })

  test('cannot fit its errors to the challenge', async () => {
    const FIT: Edit = [
      EXTENSION,
      CORRECTED,
      `${CORRECTED}
      if (words > 4) {
        const error = new Int32Array(height).fill(1, 0, 1)
        error.set(linearHash(challenge(this.transcript, corrections), words)(error), words)
        for (const other of others) xor(other, error, other)
      }`,
    ]
    await expect(play([], [FIT], takeOts)).rejects.toMatchObject(CAUGHT)
    const [honest] = await play(
      [[EXTENSION, 'digest(transcript, bytesOf(corrections))', 'digest(transcript)']],
      [FIT],
      takeOts,
    )
    expect(honest.result.zero[0]).toHaveLength(32)
  })

  test('is sent nothing under a pad, and gets no second try and no summand', async () => {
    async function afterwards(...build) {
      const [{ result }] = await play(
        build,
        [FLIP],
        async ({ joinAdditive }, duplex, channel, { traffic }) => {
          const mpc = await joinAdditive(channel, [0, 1])
          const x = mpc.constant(sliced(new Int32Array(1)))
          if (duplex.self === 1) return void mpc.and(x, [x]).catch(() => undefined)
          const sent = () => traffic.filter((line) => line.includes('to')).length
          const before = sent()
          await expect(mpc.and(x, [x])).rejects.toMatchObject(CAUGHT)
          const inTheTry = sent() - before
          mpc.and(x, [x]).catch(() => undefined)
          await new Promise(setImmediate)
          const summand = await (async () => mpc.summand(x))().then(
            () => 'given',
            ({ name }) => name,
          )
          return { inTheTry, inAll: sent() - before, summand }
        },
      )
      return result
    }
    // The one message is its own extension.
    expect(await afterwards()).toEqual({ inTheTry: 1, inAll: 1, summand: 'PeerFault' })
    expect(await afterwards([OTS, '(this.secrets = error as Error)', 'error'])).toEqual({
      inTheTry: 1,
      inAll: 2,
      summand: 'given',
    })
  })
})

test("the check's hash of the choices is masked by OTs that are never used", async () => {
  const TAP: Edit = [
    EXTENSION,
    '    const kept =',
    'tap([choices, choices.slice().fill(0, words)].map((u) => hash(u).join())); const kept =',
  ]
  async function isBare(...build) {
    const [{ tapped }] = await play([TAP, ...build], [], ({ Ots }, duplex) =>
      Ots.start(duplex, duplex.self === 0),
    )
    return tapped[0][0] === tapped[0][1]
  }
  expect(await isBare()).toBe(false)
  expect(await isBare([EXTENSION, 'column.subarray(words)', 'new Int32Array(4)'])).toBe(true)
})
