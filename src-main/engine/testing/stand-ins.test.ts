/** What the stories rely on in their stand-ins is true of the real parts too: each suite here runs against both. */
import { randomBytes } from 'node:crypto'
import { describe, expect, onTestFinished, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { Keeper } from '../../board/keeper.ts'
import { signerOf, signerOfIdentity } from '../../board/signing.ts'
import { CIRCUIT } from '../../network/address.ts'
import { newIdentity } from '../../network/identity.ts'
import { startNetwork } from '../../network/libp2p.ts'
import type { Network, Stream } from '../../network/network.ts'
import { outcomes, record, relay, TCP, until } from '../../network/testing/peers.ts'
import { newBoard, openBoard } from '../../server/relay/testing/boards.ts'
import { Clock } from './clock.ts'
import { Relay } from './relay.ts'
import { Wires } from './wires.ts'

/** Each gives a relay, and a way to make peers that know it. */
const STAGES = {
  async real() {
    const disk = { folder: scratch(), maxBytes: 4e9, keepMs: 86_400_000 }
    const { address } = await relay({ disk })
    const start = (identity: Uint8Array) => startNetwork({ identity, listen: [TCP] })
    return { address, start }
  },
  async simulated() {
    const wires = new Wires()
    const delivering = setInterval(() => wires.step(() => 0))
    onTestFinished(() => clearInterval(delivering))
    const start = async (identity: Uint8Array) => wires.node(signerOfIdentity(identity).id)
    return { address: new Relay(await start(await newIdentity()), { Keeper }).address, start }
  },
}

describe.each(['real', 'simulated'] as const)('the %s', (kind) => {
  async function stage(count: number) {
    const { address, start } = await STAGES[kind]()
    async function newPeer() {
      const identity = await newIdentity()
      const network: Network = await start(identity)
      onTestFinished(() => network.stop())
      const incoming: Stream[] = []
      network.onStream((stream) => void incoming.push(stream))
      await network.setRelays([{ address }])
      const open = async (board, found = false) =>
        openBoard(await network.dialRelay(address), board, network.id, found)
      return { ...signerOfIdentity(identity), network, incoming, open }
    }
    return { address, peers: await Promise.all(Array.from({ length: count }, newPeer)) }
  }

  async function connected() {
    const [a, b] = (await stage(2)).peers
    const near = await a.network.dial(b.id, b.network.addresses())
    await near.send(Uint8Array.of(0))
    await until(() => b.incoming.length)
    return { a, b, near, far: b.incoming[0] }
  }

  describe('network', () => {
    test('names both ends, holds frames for a listener, and delivers all in order before a close', async () => {
      const { a, b, near, far } = await connected()
      expect([near.peer, far.peer]).toEqual([b.id, a.id])
      const own = record(near)
      for (const number of [1, 2, 3]) void near.send(Uint8Array.of(number))
      near.close()
      await near.send(Uint8Array.of(4))
      const { frames, closed } = record(far)
      expect([await closed, await own.closed]).toEqual([undefined, undefined])
      expect(frames.map(([number]) => number)).toEqual([0, 1, 2, 3])
    })

    test('gives frames to the latest listener, and none after its own close', async () => {
      const { near, far } = await connected()
      const [sender, first] = [record(near), record(far)]
      await until(() => first.frames.length)
      const second = record(far)
      await near.send(Uint8Array.of(1))
      await until(() => second.frames.length)
      far.close()
      await near.send(Uint8Array.of(2))
      await Promise.all([sender.closed, second.closed])
      expect([first.frames.length, second.frames.length]).toEqual([1, 1])
    })

    test('closes the streams of a peer that stops, and then cannot reach it', async () => {
      const { a, b, near, far } = await connected()
      const direct = b.network.addresses().filter((address) => !address.endsWith(CIRCUIT))
      const [{ closed }] = [record(near), record(far)]
      await b.network.stop()
      await closed
      expect(await outcomes(a.network.dial(b.id, direct))).toEqual(['refused'])
    })

    test('reaches a peer through a relay, and nobody without an address', async () => {
      const { address, peers } = await stage(2)
      const [a, b] = peers
      expect(a.network.relays()).toMatchObject([{ address, state: 'ready' }])
      expect(await outcomes(a.network.dial(b.id, []))).toEqual([])
      expect((await a.network.dial(b.id, [address + CIRCUIT])).peer).toBe(b.id)
    })
  })

  describe('relay', () => {
    test('keeps a board from its founding on, and gives each reader the newest of what is theirs', async () => {
      const [owner, guest, other] = (await stage(3)).peers
      const board = newBoard(owner)
      expect((await guest.open(board)).state).toBe('denied')
      const [old, plan] = [board.record(owner, 1, 'old'), board.record(owner, 1, 'new', 2)]
      const sealed = board.record(guest, 1, 'for the owner', 1, owner.id)
      const founding = await owner.open(board, true)
      expect([await founding.post(old), await founding.post(plan)]).toEqual(['stored', 'stored'])
      expect(await (await guest.open(board)).post(sealed)).toBe('stored')
      expect((await other.open(board)).records).toEqual([board.charter.bytes, plan.bytes])
      expect((await owner.open(board)).records).toEqual([board.charter.bytes, plan.bytes, sealed.bytes])
      await until(() => founding.records.some((bytes) => bytes.equals(sealed.bytes)))
    })

    test('lets in nobody without the pass, and stores no forged record', async () => {
      const [owner, guest] = (await stage(2)).peers
      const board = newBoard(owner)
      await owner.open(board, true)
      expect((await guest.open({ ...board, proof: newBoard(owner).proof })).state).toBe('denied')
      const forged = board.record({ ...signerOf(randomBytes(32)), id: owner.id }, 1, 'forged')
      expect(await (await guest.open(board)).post(forged)).not.toBe('stored')
      expect((await owner.open(board)).records).toEqual([board.charter.bytes])
    })
  })

  test('clock runs timers in order and not before their time, repeats intervals, and forgets cleared ones', async () => {
    const clock = kind === 'simulated' ? new Clock(0) : undefined
    const [began, fired] = [Date.now(), [] as string[]]
    const ended = new Promise<number>((resolve) => {
      setTimeout(() => fired.push('first'), 0).unref()
      setTimeout(() => fired.push('second'), 0)
      clearTimeout(setTimeout(() => fired.push('cleared'), 0))
      const interval = setInterval(() => {
        if (fired.push('interval') < 4) return
        clearInterval(interval)
        setTimeout(() => resolve(Date.now() - began), 30)
      }, 10)
    })
    while (clock?.advance(1_000));
    clock?.stop()
    // Node's timers may round down by a millisecond each.
    expect(await ended).toBeGreaterThanOrEqual(47)
    expect(fired).toEqual(['first', 'second', 'interval', 'interval'])
  })
})
