/** What each part of a server does on a full disk. It runs on the stand-in, and in the system tests on a tmpfs. */
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, vi, type TestAPI } from 'vitest'
import { DAY, MINUTE } from '../../../shared/time/time.ts'
import { signerOf } from '../../board/signing.ts'
import { Disk } from '../relay/disk.ts'
import { MailQueue } from '../relay/mail/queue.ts'
import { newBoard } from '../relay/testing/boards.ts'
import { letterTo, memoryMailServer } from '../relay/testing/mail-server.ts'
import { TrusteeDisk } from '../trustee/disk.ts'
import { PROBE_MS } from '../write-probe.ts'

/** `fill` returns a function that makes room again. */
type NewDisk = () => { folder: string; fill(): () => void }

const ID = 'a'.repeat(32)

export function testOnFullDisk(test: TestAPI, newDisk: NewDisk) {
  function begin() {
    vi.useFakeTimers({ now: Date.parse('2027-01-01') })
    onTestFinished(() => void vi.useRealTimers())
    return newDisk()
  }

  test('boards are refused and the disk is called full at once, and both end when there is room', () => {
    const { folder, fill } = begin()
    const disk = new Disk({ folder, maxBytes: 1e9, keepMs: 90 * DAY }, Date.now, () => {})
    const board = newBoard(signerOf(randomBytes(32)))
    const storage = disk.storage(board.id)
    expect(disk.state()).toBe('ready')
    const free = fill()
    expect(() => storage.put(board.charter)).toThrow('the relay’s disk is full')
    expect(disk.state()).toBe('full')
    free()
    vi.advanceTimersByTime(PROBE_MS)
    storage.put(board.charter)
    expect([disk.state(), disk.storage(board.id).heads().length]).toEqual(['ready', 1])
  })

  test('a trustee’s disk says that it cannot write, also before any plan has tried', () => {
    const { folder, fill } = begin()
    const disk = new TrusteeDisk(folder, Buffer.alloc(68), 1e9)
    const store = disk.storeOf(ID)
    const free = fill()
    expect(disk.canWrite()).toBe(false)
    expect(() => store.write(`plan-${ID}`, 'counts')).toThrow()
    free()
    vi.advanceTimersByTime(PROBE_MS)
    store.write(`plan-${ID}`, 'counts')
    expect([disk.canWrite(), new TrusteeDisk(folder, Buffer.alloc(68), 1e9).ids()]).toEqual([true, [ID]])
  })

  test('a letter that goes out meanwhile is not repeated by a restart, and its address goes once there is room', async () => {
    const { folder, fill } = begin()
    const server = memoryMailServer()
    const open = () => new MailQueue({ folder, secret: '', server }, Date.now, () => {})
    const first = open()
    first.take('plan', letterTo('b@x.test'))
    const free = fill()
    await first.stop()

    const second = open()
    expect(second.take('plan', letterTo('c@x.test', 1)).state).toBe('not-taken')
    expect([second.state, await second.test()]).toEqual(['failing', 'The relay cannot write to its disk.'])
    free()
    await vi.advanceTimersByTimeAsync(MINUTE)
    const kept = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))
    expect([server.sent.length, second.state]).toEqual([1, 'ready'])
    expect(kept.join()).not.toContain('x.test')
    await second.stop()
  })
}
