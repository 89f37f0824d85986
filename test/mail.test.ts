/** Mail from real processes to a real SMTP server, and from there into Radicale. */
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test as base, vi } from 'vitest'
import { WebSocket } from 'ws'
import { RemoteApi } from '../shared/api/bridge.ts'
import { parseSetupLink } from '../shared/api/connection.ts'
import { absence, realServer } from '../src-main/calendar/testing/servers.ts'
import { planOf, preferring, slot } from '../src-main/engine/testing/plans.ts'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { askAboutMail } from '../src-main/network/mail.ts'
import { peer, portOf, WS } from '../src-main/network/testing/peers.ts'
import { trusteeSecretOf } from '../src-main/network/ticket.ts'
import { smtpServer as smtpClient } from '../src-main/server/relay/mail/smtp.ts'
import { FROM, testMailServer } from '../src-main/server/relay/testing/mail-server.ts'
import { guest, host, writePlan } from './example.ts'
import { checkMail, hasSmtpServer, smtpServer } from './smtp/index.ts'
import { LOOPBACK, NOW, run, scratch, start } from './tacit.ts'

const test = base.skipIf(!hasSmtpServer() || absence('radicale') !== undefined)
const TOKEN = 'open sesame'
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 })

async function mailRelay({
  urlOf = (port: number) => `smtp://127.0.0.1:${port}`,
  flags = [] as string[],
} = {}) {
  const [smtp, home] = [await smtpServer(), scratch()]
  onTestFinished(smtp.stop)
  const env = { TACIT_RELAY_TOKEN: TOKEN, TACIT_SMTP: urlOf(smtp.port) }
  const common = [
    'relay',
    '--json',
    '--home',
    home,
    '--trustee',
    'North',
    '--mail-from',
    'tacit@north.test',
    '--now',
    NOW,
  ]
  let process = start([...common, '--listen', WS, ...flags], { env })
  const [address] = (await process.event('listening')).addresses
  const { events } = await run(['relay', '--json', '--home', home, '--setup-link'], { env })
  return {
    smtp,
    home,
    address,
    link: events[0].link as string,
    health: async () => (await fetch(`http://127.0.0.1:${portOf(address)}/health`)).text(),
    async kill() {
      if (process.child.kill('SIGKILL')) await once(process.child, 'close')
    },
    async restart() {
      await this.kill()
      process = start([...common, '--listen', address.split('/p2p/')[0], ...flags], { env })
      await process.event('listening')
    },
  }
}

function planned(emails: Record<string, string | undefined>, more = {}, name = 'Ada') {
  const plan = planOf(Object.keys(emails), undefined, more)
  const participants = plan.participants.map((each, k) => ({
    ...each,
    email: emails[each.id],
    ...(k === 0 && { name }),
  }))
  return writePlan(scratch(), { ...plan, participants }, (id) =>
    id === 'c' ? { zone: 'America/New_York' } : preferring(0, 1, 2, 3).preferences,
  )
}

const hostByMail = (folder: string, link: string, home: string) =>
  host(folder, 'a', '--trustee', link, '--mail', '--yes', '--leave', '--home', home)
const resume = (home: string, ...flags: string[]) =>
  run(['resume', '--home', home, '--json', '--no-mdns', '--now', NOW, '--yes', '--leave', ...flags])
const mailEvents = ({ events }) => events.filter(({ event }) => event === 'mail')
const warnsOfMail = ({ events }) =>
  events.some(({ message }) => /does not have all the mail.*tacit resume/.test(message))

testMailServer(test, async (isUp) => {
  const smtp = await smtpServer()
  onTestFinished(smtp.stop)
  if (isUp) await smtp.start()
  return { server: smtpClient(smtp.url, FROM), subjects: () => smtp.mails.map(({ subject }) => subject) }
})

/** Starts the app on a home, does one thing to its plan, and kills it. */
async function inApp(home: string, now: string, step: (call) => Promise<unknown>) {
  const app = start(['serve', '--json', '--home', home, ...LOOPBACK, '--now', now])
  const url = new URL((await app.event('listening')).url)
  const socket = new WebSocket(`ws://${url.host}${url.pathname}api`, { origin: url.origin })
  const api = new RemoteApi(async (text) => socket.send(text))
  socket.on('message', (data) => api.receive(String(data))).on('error', () => {})
  await once(socket, 'open')
  const [{ id }] = (await api.call('snapshot', {})).plans
  await api.call('sync', { id })
  await step((command, payload = {}) => api.call(command, { id, ...payload }))
  app.child.kill('SIGKILL')
  await app.exit
}

test('with the organiser’s app killed between all steps, each letter goes once and a deleted plan leaves no address', async () => {
  const relay = await mailRelay()
  await relay.smtp.start()
  const [folder, home] = [
    planned({ a: undefined, b: 'b@south.test' }, { deadline: '2027-01-04T00:00:00Z' }),
    scratch(),
  ]
  const plan = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8'))
  const organiser = await hostByMail(folder, relay.link, home)
  await organiser.exit
  for (const now of ['2027-01-03T01:00:00Z', '2027-01-03T02:00:00Z']) await inApp(home, now, async () => {})
  await guest(folder, 'b', organiser.invitation, '--yes', '--leave', '--home', scratch()).exit
  await run(['resume', '--home', home, ...LOOPBACK])
  for (const location of ['Room 1', 'Room 2', 'Room 1'])
    await inApp(home, NOW, async (call) => {
      await call('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], location }] } })
      await call('sync')
    })
  await relay.kill()
  await inApp(home, NOW, (call) => call('leave'))
  await inApp(home, NOW, (call) => call('deletePlan'))
  await relay.restart()
  start(['serve', '--home', home, ...LOOPBACK])

  await eventually(() => expect(relay.smtp.mails.at(-1).subject).toMatch('Cancelled'))
  const sent = relay.smtp.mails.map(({ subject, calendar }) =>
    [subject.split(':')[0], calendar?.method, calendar?.sequence].join(' ').trim(),
  )
  expect(sent).toEqual([
    'Finding a time',
    'Reminder',
    'Agreed REQUEST 1',
    'Changed REQUEST 2',
    'Changed REQUEST 3',
    'Changed REQUEST 4',
    'Cancelled CANCEL 5',
  ])
  await eventually(() => {
    const files = readdirSync(home, { withFileTypes: true }).filter((each) => each.isFile())
    expect(files.map(({ name }) => readFileSync(join(home, name), 'utf8')).join()).not.toContain('south.test')
  })
})

test.each([
  ['comes back, the command hands it over', true],
  ['stays away, the command says so and the next sends it', false],
])('a result is found while the relay is down. If it %s', async (_, comesBack) => {
  const relay = await mailRelay()
  await relay.smtp.start()
  const [folder, home] = [planned({ a: 'a@north.test', b: undefined }), scratch()]
  const organiser = await host(folder, 'a', '--relay', relay.link, '--mail', '--yes', '--home', home)
  await organiser.event('progress')
  await relay.kill()
  await guest(folder, 'b', organiser.invitation, '--yes').event('result')
  await organiser.event('result')
  if (comesBack) await relay.restart()
  const ended = await organiser.exit
  expect([ended.status, warnsOfMail(ended), mailEvents(ended)]).toMatchObject([
    0,
    !comesBack,
    [{ atRelay: comesBack }],
  ])
  if (!comesBack) {
    const app = start(['serve', '--json', '--home', home, ...LOOPBACK])
    await app.event('listening')
    app.child.kill('SIGINT')
    const others = [await app.exit, await resume(home, '--title', 'Another plan')]
    expect(others.map(warnsOfMail)).toEqual([true, true])
    await relay.restart()
    await resume(home)
  }
  await eventually(() => expect(relay.smtp.mails.map(({ subject }) => subject)).toEqual(['Agreed: m0']))
})

test('a result, a new time and a cancellation leave one entry in Radicale, then the moved one, then none', async () => {
  const [relay, radicale] = await Promise.all([mailRelay(), realServer('radicale')])
  const { smtp } = relay
  const [folder, home] = [planned({ a: 'a@north.test', b: 'b@south.test', c: undefined }), scratch()]

  // The mail server is down at first, and the relay is killed with the invitation in its queue.
  const organiser = await hostByMail(folder, relay.link, home)
  expect(mailEvents(await organiser.exit)).toMatchObject([
    { seat: 'b', kind: 'invitation', state: 'queued', atRelay: true },
  ])
  expect(await relay.health()).toBe('mail failing\n')
  await relay.restart()
  await smtp.start()
  await eventually(() => expect(smtp.mails).toHaveLength(1))
  const [link] = /^http:\/\/127\S+/m.exec(smtp.mails[0].text)!
  await guest(folder, 'b', link, '--yes', '--leave', '--home', scratch()).exit
  await guest(
    folder,
    'c',
    organiser.invitation,
    '--email',
    'c@west.test',
    '--yes',
    '--leave',
    '--home',
    scratch(),
  ).exit

  let sequence = -1
  /** As a calendar program does: a higher sequence replaces the entry, and a cancel removes it. */
  async function applyNext(count: number) {
    await eventually(() => expect(smtp.to('c@west.test')).toHaveLength(count))
    const { calendar } = smtp.to('c@west.test')[count - 1]
    expect(calendar.sequence).toBeGreaterThan(sequence)
    sequence = calendar.sequence
    const path = `work/${calendar.uids[0]}.ics`
    if (calendar.method === 'CANCEL') await radicale.ask('DELETE', path)
    else await radicale.ask('PUT', path, calendar.text.replace(/^METHOD:.*\r\n/m, ''))
    return (await radicale.objects('work/')).map((text) => /^DTSTART:(\w+)/m.exec(text)![1])
  }

  const ics = join(scratch(), 'own.ics')
  await run(['resume', '--home', home, '--json', '--no-mdns', '--now', NOW, '--ics', ics])
  expect(await applyNext(1)).toEqual(['20270322T090000Z'])
  const [agreed] = smtp.to('c@west.test')
  expect(agreed.text).toMatch(/0?5:00.*New York time/)
  expect(readFileSync(ics, 'utf8')).toContain(`UID:${agreed.calendar.uids[0]}`)

  await eventually(async () =>
    expect(mailEvents(await resume(home)).map(({ state }) => state)).toEqual(['sent', 'sent', 'sent']),
  )
  await relay.restart()
  writeFileSync(join(folder, 'a.json'), JSON.stringify(preferring('never').preferences))
  await run([
    'resume',
    '--home',
    home,
    '--json',
    '--no-mdns',
    '--now',
    NOW,
    '--yes',
    '--again',
    '--prefs',
    join(folder, 'a.json'),
  ])
  expect(await applyNext(2)).toEqual([slot(1).replace(/[-:]|\.000/g, '')])
  expect((await resume(home, '--cancel')).status).toBe(0)
  expect(await applyNext(3)).toEqual([])

  await eventually(() => expect(smtp.mails).toHaveLength(10))
  expect(smtp.to('b@south.test').map(({ subject }) => subject)).toEqual([
    'Finding a time: Plan',
    'Agreed: m0',
    'New time: m0',
    'Cancelled: m0',
  ])
  for (const mail of smtp.mails) checkMail(mail)
  expect(new Set(smtp.mails.map(({ from, replyTo }) => `${from} ${replyTo}`))).toEqual(
    new Set(['Ada,tacit@north.test Ada,a@north.test']),
  )
  // What has gone out leaves no address behind, and no board ever held one in the clear.
  await eventually(() => {
    const files = readdirSync(relay.home, { recursive: true, withFileTypes: true }).filter((each) =>
      each.isFile(),
    )
    const kept = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1')).join()
    expect(kept).not.toMatch(/south\.test|west\.test/)
  })
})

test('names and titles stay text in headers, HTML and iCalendar, and a refusal is told with its cause', async () => {
  const relay = await mailRelay()
  await relay.smtp.start()
  const name = 'Åda "A" ^n\\n;x=y:\r\nBcc: eve@evil.test\u2028<b>'
  const title = 'Q&A\r\nEND:VEVENT\r\nX-Evil: 1 <img src=x>'
  const base = planOf(['a', 'b', 'c'], [['a', 'b', 'c?']])
  const more = { title, meetings: [{ ...base.meetings[0], title }] }
  const folder = planned({ a: 'a@north.test', b: 'b@south.test', c: 'nobody@west.test' }, more, name)
  const home = scratch()
  const organiser = await hostByMail(folder, relay.link, home)
  await organiser.exit
  await guest(folder, 'b', organiser.invitation, '--yes', '--leave', '--home', scratch()).exit
  const ended = await run(['resume', '--home', home, '--json', '--no-mdns', '--now', NOW, '--go-ahead'])
  expect(mailEvents(ended).find(({ seat }) => seat === 'c')).toMatchObject({
    state: 'refused',
    why: 'The mail server said: 550 5.1.1 No such user.',
  })
  await eventually(() => expect(relay.smtp.mails).toHaveLength(3))
  for (const mail of relay.smtp.mails) checkMail(mail)
  const [, { from, subject, calendar, html }] = relay.smtp.to('b@south.test')
  // Python puts a space between two encoded words of a name.
  expect(from[0][0].replace(/\s/g, '')).toBe(name.replace(/\s/g, ''))
  expect(subject).toBe(`Agreed: ${title.replace(/\s+/g, ' ')}`)
  expect([calendar.summary, Object.keys(calendar.organizer)]).toEqual([
    title.replaceAll('\r', ''),
    ['address', 'CN'],
  ])
  expect(html).toContain('&#60;img src=x&#62;')
})

test('nothing in an invitation lets its holder send mail, and the setup link’s holder stays within the caps', async () => {
  const relay = await mailRelay({ flags: ['--mail-per-day', '45'] })
  await relay.smtp.start()
  const { address, mail: secret } = parseSetupLink(relay.link)
  const organiser = await host(
    planned({ a: undefined, b: undefined }),
    'a',
    '--relay',
    relay.link,
    '--mail',
    '--yes',
  )
  const invitation = parseInvitation(organiser.invitation)
  expect(JSON.stringify(invitation)).not.toContain(secret)

  const stranger = await peer([])
  let count = 0
  const letter = (to: string) => ({
    id: `${count++}`.padStart(32, '0'),
    to,
    name: 'X',
    subject: 'X',
    text: 'X',
    html: 'X',
  })
  const send = (shown: string, letters, plan = '1'.repeat(32)) =>
    askAboutMail(stranger, { address, secret: shown }, { plan, letters })
  for (const shown of [invitation.relays[0].token!, invitation.secret, TOKEN, trusteeSecretOf(TOKEN), ''])
    expect(await send(shown, [letter('victim@east.test')])).toEqual({ state: 'denied' })
  for (const to of ['a@east.test, b@east.test', 'a@east.test\r\nBcc: b@east.test'])
    expect(await send(secret!, [letter(to)])).toEqual({ state: 'denied' })

  const taken = async (addressOf: (k: number) => string, plan: string) => {
    const reply = await send(
      secret!,
      Array.from({ length: 10 }, (_, k) => letter(addressOf(k))),
      plan.repeat(32),
    )
    return Object.values(reply.fates).filter(({ state }) => state !== 'not-taken').length
  }
  const counts = []
  for (const plan of '12345') counts.push(await taken((k) => `Vic.tim+${plan}${k}@east.test`, plan))
  expect([...counts, await taken((k) => `other${k}@east.test`, '6')]).toEqual([10, 10, 10, 10, 0, 5])
  await relay.restart()
  await eventually(async () => expect(await taken((k) => `third${k}@east.test`, '7')).toBe(0))
})

test('a mail server that is not on loopback gets nothing without TLS', async () => {
  // This address leads to loopback, but is not one of those that Tacit takes for it.
  const relay = await mailRelay({ urlOf: (port) => `smtp://[::ffff:127.0.0.1]:${port}` })
  await relay.smtp.start()
  await (
    await host(planned({ a: undefined, b: 'b@south.test' }), 'a', '--relay', relay.link, '--mail', '--yes')
  ).event('progress')
  const { events } = await run(['doctor', relay.link, '--json'])
  expect(events[0].steps.find(({ step }) => step === 'mail')).toMatchObject({
    state: 'warning',
    detail: expect.stringContaining('STARTTLS'),
  })
  await eventually(async () => expect(await relay.health()).toBe('mail failing\n'))
  expect(relay.smtp.mails).toEqual([])
})

base.each([
  [['--smtp', 'smtp://127.0.0.1:1'], '--smtp needs --home'],
  [['--smtp', 'smtp://127.0.0.1:1', '--home', '{}'], '--smtp needs a token'],
  [['--smtp', 'smtp://127.0.0.1:1', '--home', '{}', '--token', 't'], '--smtp needs --mail-from'],
  [
    [
      '--smtp',
      'smtp://u:hunter2@h.test?ignoreTLS=true',
      '--home',
      '{}',
      '--token',
      't',
      '--mail-from',
      'a@b.test',
    ],
    'no path or options',
  ],
])('the relay refuses %j', async (flags, words) => {
  const { status, stderr } = await run([
    'relay',
    '--listen',
    WS,
    ...flags.map((each) => each.replace('{}', scratch())),
  ])
  expect([status, stderr.includes(words), stderr.includes('hunter2')]).toEqual([2, true, false])
})
