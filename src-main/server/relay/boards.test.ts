/** Boards through a real relay, on a real disk. */
import { randomBytes } from 'node:crypto'
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { BoardClient } from '../../board/client.ts'
import { QUOTA } from '../../board/quota.ts'
import { HEAD_BYTES, MAX_RECORD_BYTES } from '../../board/record.ts'
import { Replica } from '../../board/replica.ts'
import { signerOf } from '../../board/signing.ts'
import { newIdentity } from '../../network/identity.ts'
import { relay, until } from '../../network/testing/peers.ts'
import { newBoard } from './testing/boards.ts'
import { person } from './testing/people.ts'

const DAY = 86_400_000

async function keeping({ maxBytes = 4e9, keepMs = 90 * DAY } = {}) {
  const [folder, identity, log] = [scratch(), await newIdentity(), []]
  const clock = { aheadMs: 0 }
  const options = {
    identity,
    disk: { folder, maxBytes, keepMs },
    now: () => Date.now() + clock.aheadMs,
    log: (event) => log.push(event),
  }
  let running = await relay(options)
  const { address } = running
  const owner = await person(address)
  async function restart(meanwhile = () => {}) {
    await running.stop()
    meanwhile()
    running = await relay({ ...options, listen: [address.split('/p2p/')[0]] })
    owner.network.wake()
    await until(() => owner.network.relays()[0].state === 'ready')
  }
  return { folder, address, owner, clock, log, restart, boards: () => running.boards! }
}

const bytesOf = (records: { bytes: Buffer }[]) => records.map(({ bytes }) => bytes)

test('a guest reads and answers while the owner is away, and the order outlasts a restart', async () => {
  const { address, owner, restart } = await keeping()
  const [guest, other] = await Promise.all([person(address), person(address)])
  const board = newBoard(owner)
  const [plan, answer, newer] = [
    board.record(owner, 1, 'a'),
    board.record(guest, 1, 'b'),
    board.record(owner, 1, 'c', 2),
  ]
  const sealed = board.record(guest, 2, 'for the owner', 1, owner.id)
  const first = await owner.open(board, true)
  expect(await first.post(plan)).toBe('stored')
  first.stream.close()

  const visit = await guest.open(board)
  expect(visit.records).toEqual(bytesOf([board.charter, plan]))
  expect([await visit.post(answer), await visit.post(sealed)]).toEqual(['stored', 'stored'])
  expect((await other.open(board)).records).toEqual(bytesOf([board.charter, plan, answer]))
  await (await owner.open(board)).post(newer)
  await restart()
  expect((await owner.open(board)).records).toEqual(bytesOf([board.charter, answer, sealed, newer]))
})

test('forged, replayed and oversized records change nothing', async () => {
  const { address, owner, folder } = await keeping()
  const guest = await person(address)
  const [board, elsewhere] = [newBoard(owner), newBoard(owner)]
  const [old, current] = [board.record(owner, 1, 'old'), board.record(owner, 1, 'current', 2)]
  await (await owner.open(board, true)).post(current)
  const { post } = await guest.open(board)

  const altered = Buffer.from(board.record(owner, 1, 'newest', 3).bytes)
  altered[HEAD_BYTES] ^= 1
  expect(await post({ bytes: altered })).toMatch('signature')
  expect(await post(elsewhere.record(owner, 1, 'of another board', 3))).toMatch('signature')
  expect(await post(board.record(guest, 0, board.charter.bytes.subarray(HEAD_BYTES), 9))).toMatch('charter')
  expect(await post(board.record(guest, 1, Buffer.alloc(MAX_RECORD_BYTES)))).toMatch('too large')
  await post(old)
  expect(await post({ bytes: Buffer.from('no record') })).toBe('closed')
  expect((await owner.open(board)).records).toEqual(bytesOf([board.charter, current]))
  expect(readdirSync(join(folder, board.id))).toHaveLength(2)
})

test('a board that is closed looks like one that is not there, and asking for that one makes no folder', async () => {
  const { address, owner, folder } = await keeping()
  const guest = await person(address)
  const [board, absent] = [newBoard(owner), newBoard(owner)]
  const [mine, visit] = [await owner.open(board, true), await guest.open(board)]
  expect(visit.state).toBe('synced')
  await mine.post(board.charterOf({ passes: [] }, 2))
  // Not even with the charter of the time when the pass was good.
  for (const denied of [await guest.open(board, true), await guest.open(absent)])
    expect(denied).toMatchObject({ state: 'denied', records: [] })
  expect(readdirSync(folder).toSorted()).toEqual([board.id, 'clock'].toSorted())
})

test('one writer cannot fill a board', async () => {
  const { address, owner } = await keeping()
  const guest = await person(address)
  const board = newBoard(owner)
  const [mine, visit] = [await owner.open(board, true), await guest.open(board)]
  mine.stream.close()
  const body = Buffer.alloc(MAX_RECORD_BYTES - HEAD_BYTES)
  const fit = Math.floor(QUOTA.writer.bytes / MAX_RECORD_BYTES)
  for (let k = 1; k <= fit; k++)
    expect(await visit.post(board.record(guest, k, body, 1, guest.id))).toBe('stored')
  expect(await visit.post(board.record(guest, fit + 1, body))).toMatch('used up their share of the board')
  expect(await (await owner.open(board)).post(board.record(owner, 1, body))).toBe('stored')
})

test('made-up writers cannot crowd out members, nor one board the others, and the limit holds', async () => {
  const maxBytes = 1e6
  const { owner, boards, log, restart } = await keeping({ maxBytes })
  const member = signerOf(randomBytes(32))
  const body = Buffer.alloc(8_000)
  const fill = async (post, board, writer = () => signerOf(randomBytes(32))) => {
    for (let k = 1; k < 1_000; k++) {
      const answer = await post(board.record(writer(), k, body))
      if (answer !== 'stored') return answer
    }
  }
  const board = newBoard(owner, { members: [member.id] })
  const { post } = await owner.open(board, true)
  expect(await fill(post, board)).toBe('the plan has used up its share of the relay’s disk')
  expect(await post(board.record(member, 1, body))).toBe('stored')
  for (const writer of [member, owner]) expect(await fill(post, board, () => writer)).toMatch('their share')
  expect(boards().disk.usedBytes).toBeLessThan(maxBytes / 10)

  let state = 'synced'
  for (let k = 0; k < 200 && state === 'synced'; k++) state = (await owner.open(newBoard(owner), true)).state
  expect(state).toBe('the relay has reached its disk limit')
  expect(log).toEqual([{ event: 'warning', message: expect.stringContaining('--max-disk') }])
  const { usedBytes } = boards().disk
  expect(usedBytes).toBeLessThanOrEqual(maxBytes)
  expect(boards().disk.state()).toBe('full')
  await restart()
  expect(boards().disk.usedBytes).toBe(usedBytes)
  // Withdrawing the pass needs no room, and gives some back.
  expect(await (await owner.open(board)).post(board.charterOf({ passes: [] }, 2))).toBe('stored')
  expect(boards().disk.state()).toBe('ready')
})

test('a board is erased a day after it expires: by its charter, but after a week at least and the operator’s days at most', async () => {
  const { owner, boards, clock, folder, restart, log } = await keeping({ keepMs: 30 * DAY })
  const all = [0, Date.now() + 14 * DAY, 2 ** 47].map((expires) => newBoard(owner, { expires }))
  const open = await Promise.all(all.map((board) => owner.open(board, true)))
  const keptAfter = (days: number) => {
    for (const day of [days, days + 1.01]) {
      clock.aheadMs = day * DAY
      boards().sweep()
    }
    return all.map(({ id }) => readdirSync(folder).includes(id))
  }
  expect(keptAfter(6)).toEqual([true, true, true])
  expect(keptAfter(8)).toEqual([false, true, true])
  expect(await open[0].post(all[0].record(owner, 1, 'late'))).toBe('closed')
  await restart()
  expect(keptAfter(13)).toEqual([false, true, true])
  expect(keptAfter(29)).toEqual([false, false, true])
  expect(keptAfter(31)).toEqual([false, false, false])
  expect([boards().disk.usedBytes, log.length]).toEqual([0, 3])
})

test.each([900, -9_000])(
  'one start with a clock that is %i days out neither erases a board nor keeps it for longer',
  async (days) => {
    const { owner, boards, clock, folder, restart } = await keeping({ keepMs: 30 * DAY })
    const all = [newBoard(owner), newBoard(owner)]
    const kept = () => all.map(({ id }) => readdirSync(folder).includes(id) && !boards().disk.hasEnded(id))
    await owner.open(all[0], true)
    await restart(() => (clock.aheadMs = days * DAY))
    await owner.open(all[1], true)
    expect(kept()).toEqual([true, true])
    await restart(() => (clock.aheadMs = 0))
    const keptAt = (day: number) => {
      for (; clock.aheadMs < day * DAY; clock.aheadMs += DAY / 8) boards().sweep()
      return kept()
    }
    expect(keptAt(29)).toEqual([true, true])
    await restart()
    expect(keptAt(35)).toEqual([false, false])
  },
)

test('what a crash or a bad disk left is cleared away, and apps fill a wiped board again', async () => {
  const { address, owner, folder, restart } = await keeping()
  const board = newBoard(owner)
  const replica = new Replica()
  const [one, two, three] = [
    board.record(owner, 1, 'one'),
    board.record(owner, 1, 'two', 2),
    board.record(owner, 2, 'three'),
  ]
  const setAside = []
  async function sync() {
    const client = new BoardClient(await owner.network.dialRelay(address), {
      ...{ board: board.id, owner: owner.id, self: owner.id, proofs: [], replica, mayFound: true },
      ...{ received() {}, changed() {}, setAside: (writer) => setAside.push(writer) },
    })
    await until(() => client.idle)
    client.close()
  }
  const fileOf = ({ bytes }) =>
    readdirSync(join(folder, board.id))
      .map((name) => join(folder, board.id, name))
      .find((path) => readFileSync(path).equals(bytes))!
  const expectWhole = async () => {
    await sync()
    expect((await owner.open(board)).records).toEqual(bytesOf([board.charter, two, three]))
    expect([readdirSync(join(folder, board.id)).length, setAside]).toEqual([3, []])
  }
  replica.commit([board.charter, one])
  await sync()
  const [replaced, copy] = [fileOf(one), join(scratch(), 'copy')]
  copyFileSync(replaced, copy)
  replica.commit([two, three])
  await sync()

  await restart(() => {
    copyFileSync(copy, replaced)
    writeFileSync(`${fileOf(two)}.draft`, 'half')
    writeFileSync(fileOf(three), Buffer.concat([three.bytes.subarray(0, -1), Buffer.of(0)]))
  })
  expect((await owner.open(board)).records).toEqual(bytesOf([board.charter, two]))
  await expectWhole()
  await restart(() => rmSync(join(folder, board.id), { recursive: true }))
  await expectWhole()
})
