/**
 * Homes, relays and a page's storage as released versions wrote them. Every later version must open them whole, so the fixtures are
 * never edited: a new format gets a new folder. `shown.json` is what each home showed when it was written.
 */
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startEngine } from '../src-main/engine/index.ts'
import { startPageEngine } from '../src-main/hosts/page/engine.ts'
import { PageStore } from '../src-main/hosts/page/store.ts'
import { MailQueue } from '../src-main/server/relay/mail/queue.ts'
import { NOW, scratch, start } from './tacit.ts'

const folderOf = (format: number) => `test/fixtures/format-${format}`
/** Home b is encrypted. */
const KEYS = { b: Buffer.alloc(32, 7) }

function copyOf(format: number, name: string) {
  const home = join(scratch(), name)
  cpSync(join(folderOf(format), name), home, { recursive: true })
  return home
}

async function open(format: number, name: string) {
  const home = copyOf(format, name)
  const engine = await startEngine({
    home,
    listen: ['/ip4/127.0.0.1/tcp/0'],
    mdns: false,
    storageKey: KEYS[name],
    now: Date.parse(NOW),
  })
  onTestFinished(() => engine.close())
  return engine
}

async function timesAt(engine, title) {
  const { result } = (await engine.call('snapshot', {})).plans.find((plan) => plan.title === title)
  return result?.meetings.map(({ start }) => new Date(start).toISOString().slice(8, 16))
}

const patiently = { timeout: 60_000, interval: 200 }

test.each([1, 2, 3].flatMap((format) => ['a', 'b', 'c'].map((name) => [name, format] as const)))(
  'home %s of format %i shows all that it did',
  async (name, format) => {
    const shown = JSON.parse(readFileSync(join(folderOf(format), 'shown.json'), 'utf8'))[name]
    // A consent token is good only for the app that shows it.
    for (const plan of shown.plans) delete plan.terms
    // Release 3 did not read its letters back, and so showed none.
    for (const plan of shown.plans) delete plan.hosting?.mail?.letters
    expect(await (await open(format, name)).call('snapshot', {})).toMatchObject(shown)
  },
)

test('homes of format 1 find each other again and finish their plans', async () => {
  const engines = await Promise.all(['a', 'b', 'c'].map((name) => open(1, name)))
  const plans = (title) =>
    Promise.all(
      engines.map(async (engine) =>
        (await engine.call('snapshot', {})).plans.find((plan) => plan.title === title)!,
      ),
    )
  const starts = async (title) =>
    (await plans(title)).map(
      ({ result }) => result && new Date(result.meetings[0].start).toISOString().slice(8, 16),
    )
  await vi.waitFor(
    async () => {
      expect(await starts('Accepted')).toEqual(['22T10:00', '22T10:00', '22T12:00'])
      expect(await starts('In doubt')).toEqual(['24T09:00', '24T09:00', '24T09:00'])
    },
    { timeout: 60_000, interval: 200 },
  )
  const [, , agreed] = await plans('Agreed')
  expect((await engines[2].call('availability', { id: agreed.id })).busy).toEqual([
    [Date.parse('2027-03-23T12:00Z'), Date.parse('2027-03-23T13:00Z')],
  ])
})

test('homes and a relay of format 2 finish their plans, from envelopes and a verdict that only the relay has', async () => {
  const home = copyOf(2, 'relay')
  await start(['relay', '--json', '--home', home, '--listen', '/ip4/127.0.0.1/tcp/29320']).event('listening')
  const holders = await Promise.all(['a', 'b'].map((name) => open(2, name)))
  await vi.waitFor(
    async () => expect(await timesAt(holders[0], 'Sent')).toEqual(['22T09:00', '22T11:00']),
    patiently,
  )
  const guest = await open(2, 'c')
  await vi.waitFor(async () => {
    expect(await timesAt(guest, 'Sent')).toEqual(['22T11:00'])
    expect(await timesAt(guest, 'Uncollected')).toEqual(['24T10:00'])
  }, patiently)
})

/** A trustee erases state that was copied, so the fixture's goes into a folder that a first start has made its own. */
async function relayOfFormat3() {
  const home = copyOf(3, 'relay')
  const launch = async () => {
    const flags = ['--home', home, '--token', 'open sesame', '--trustee', 'North', '--now', NOW]
    const relay = start(['relay', '--json', ...flags, '--listen', '/ip4/127.0.0.1/tcp/29330/ws'])
    await relay.event('listening')
    return relay
  }
  const first = await launch()
  first.child.kill('SIGKILL')
  await first.exit
  const filter = (path: string) => !/stamp$|CACHEDIR/.test(path)
  cpSync(join(folderOf(3), 'relay/trustee'), join(home, 'trustee'), { recursive: true, filter })
  await launch()
}

test('a home, a trustee and a guest’s page of format 3 finish their plan, and nobody sends again', async () => {
  await relayOfFormat3()
  const organiser = await open(3, 'a')
  await vi.waitFor(async () => expect(await timesAt(organiser, 'Sent')).toEqual(['22T09:00']), patiently)

  // As Chromium stored them.
  const { documents } = JSON.parse(readFileSync(join(folderOf(3), 'page.json'), 'utf8'))
  const page = await startPageEngine(
    new PageStore({ documents: new Map(Object.entries(documents)), durable: true, failed: () => {} }),
  )
  onTestFinished(() => page.close())
  await vi.waitFor(async () => expect(await timesAt(page, 'Sent')).toEqual(['22T11:00']), patiently)
})

test('a relay’s queue of mail of format 3 goes out', async () => {
  const subjects = []
  const deliver = async ({ to, subject }) => subjects.push(`${to} ${subject}`) && { state: 'sent' }
  const options = { folder: join(copyOf(3, 'relay'), 'mail'), secret: '', server: { deliver } }
  const queue = new MailQueue(options, () => Date.parse(NOW), expect.unreachable)
  onTestFinished(() => queue.stop())
  await vi.waitFor(() =>
    expect(subjects).toEqual([
      'b@south.test Finding a time: Agreed',
      'b@south.test Agreed: m0',
      'c@west.test Agreed: m0',
      'b@south.test Finding a time: Sent',
    ]),
  )
})
