/** Servers as public bug reports describe them. Each gives the right busy times, or an error: never a free hour. */
import { describe, expect, test } from 'vitest'
import { busyOf, calendar, event } from '../testing/calendars.ts'
import { CALDAV, CALENDAR, davMock, failed, found, on } from '../testing/dav-mock.ts'
import { mockServer } from '../testing/servers.ts'
import { DavAccount, subscribedAddress } from './account.ts'
import { DavCalendar } from './caldav.ts'
import { Dav } from './dav.ts'
import { Feed } from './feed.ts'

const entry = (day: number, ...lines: string[]) =>
  calendar(event(...lines, `UID:${day}`, `DTSTART:202703${day}T090000Z`, 'DURATION:PT1H'))
const busyOn = (...days: number[]) => days.map((day) => `03-${day} 09:00/10:00`)
const WORK = () => ({ '/home/work/': { entries: { 'a.ics': entry(22), 'b%40c.ics': entry(23) } } })

const subscription = (source: string) => ({
  props: `<resourcetype><collection/><subscribed/></resourcetype><source><href>${source}</href></source>`,
  entries: {},
})

async function reading({ login }, more = {}) {
  const account = new DavAccount({}, { ...login, ...more })
  return { busy: busyOf(await account.read()), warnings: account.warnings }
}
const busyAt = async (...given: Parameters<typeof reading>) => {
  const { busy, warnings } = await reading(...given)
  expect(warnings).toEqual([])
  return busy
}

describe('each entry stands alone', () => {
  const same = (day: number, ...lines: string[]) => entry(day, ...lines).replace(`UID:${day}`, 'UID:same')

  test.each([
    ['a later version', ['SEQUENCE:3'], busyOn(22, 23)],
    ['a cancelled copy', ['SEQUENCE:3', 'STATUS:CANCELLED'], busyOn(22)],
    ['a changed occurrence', ['RECURRENCE-ID:20270322T090000Z'], busyOn(22, 23)],
  ])('%s under the same UID erases nothing', async (_, lines, busy) => {
    const [own, other] = [same(22), same(23, ...lines)]
    const apart = { '/home/work/': { entries: { own } }, '/home/team/': { entries: { other } } }
    expect(await busyAt(await davMock(apart))).toEqual(busy)
    expect(await busyAt(await davMock({ '/home/work/': { entries: { own, other } } }))).toEqual(busy)
    const { url } = await mockServer((response, request) =>
      response.end(request.url === '/own' ? own : other),
    )
    const followed = {
      '/home/work/': subscription(`${url}/own`),
      '/home/team/': subscription(`${url}/other`),
    }
    expect(await busyAt(await davMock(followed))).toEqual(busy)
  })
})

describe('an entry that a report does not bring is asked for singly', () => {
  test.each([
    ['is not implemented', () => 501],
    ['is empty', () => '<multistatus xmlns="DAV:"/>'],
    ['is cut short', (text) => text.slice(0, text.lastIndexOf('<response>'))],
    ['is not well formed', (text) => text.replace('</prop>', '')],
    ['denies one', (text) => text.replace('200 OK', '403 Forbidden')],
    ['has half an entry', (text) => text.replace(/DTSTART[^\]]*/, '')],
    ['has an entry with nothing in it', (text) => text.replace(/BEGIN:VEVENT[^]*?END:VEVENT/, '')],
    ['escapes its line ends twice', (text) => text.replaceAll('\r\n', '&#13;\n')],
    ['turns its line ends into spaces', (text) => text.replaceAll('\r\n', ' ')],
    ['has no data', (text) => text.replace(/<!\[CDATA[^\]]*\]\]>/, '')],
    [
      'knows none of the names',
      () => `<multistatus xmlns="DAV:">${failed('/home/work/a.ics', 404)}</multistatus>`,
    ],
  ])('when the report %s', async (_, change) => {
    const mock = Object.assign(await davMock(WORK()), { spoil: on(/^REPORT/, change) })
    expect(await busyAt(mock)).toEqual(busyOn(22, 23))
  })

  test('by its name as the server wrote it', async () => {
    const entries = {
      'a%2Fb.ics': entry(22),
      'c#d.ics': entry(23),
      'e@f.ics': entry(24),
      'e%40f.ics': entry(25),
    }
    const mock = await davMock({ '/home/work/': { entries } })
    expect(await busyAt(mock)).toEqual(busyOn(22, 23, 24, 25))
    expect(mock.server.requests.filter(({ method }) => method === 'GET')).toEqual([])
    mock.spoil = on(/^REPORT/, () => 500)
    expect(await busyAt(mock)).toEqual(busyOn(22, 23, 24, 25))
  })
})

describe('a list that hides entries', () => {
  test.each([
    ['leaves them all out', (text) => text.replace(/(?<=<\/response>).*(?=<\/multistatus>)/, '')],
    ['gives each its calendar’s type', (text) => text.replaceAll('<getetag>', `${CALENDAR}<getetag>`)],
  ])('is seen through when it %s', async (_, change) => {
    const mock = Object.assign(await davMock(WORK()), { spoil: on(/FIND \/home\/work/, change) })
    expect(await busyAt(mock)).toEqual(busyOn(22, 23))
  })

  test.each([
    ['agrees', (text) => text],
    ['takes no query', () => 501],
  ])('is not suspected of an empty calendar whose server %s', async (_, change) => {
    const mock = await davMock({ '/home/work/': { entries: {} } })
    expect(await busyAt(Object.assign(mock, { spoil: on(/^REPORT/, change) }))).toEqual([])
  })
})

test('an entry that came from a stale cache is asked for again', async () => {
  const mock = await davMock({ '/home/work/': { entries: { a: entry(23) } } })
  const account = new DavAccount({}, mock.login)
  mock.spoil = on(/^REPORT/, (text) => text.replace('<getetag>"', '$&old').replace('20270323', '20270322'))
  expect(busyOf(await account.read())).toEqual(busyOn(22))
  mock.spoil = (_, text) => text
  expect(busyOf(await account.read())).toEqual(busyOn(23))
})

describe('a partial answer is never free time', () => {
  const before = (end: string, more: string) => (text: string) => text.replace(end, more + end)
  const atLimit = '<error><number-of-matches-within-limits/></error>'

  test.each([
    ['entries that are all denied', on(/^(REPORT|GET)/, () => 403), 'withheld some'],
    ['entries that are all gone', on(/^(REPORT|GET)/, () => 404), 'withheld some'],
    [
      'an entry that is half there',
      on(/^(REPORT|GET)/, (text) => text.replace('END:VCALENDAR', '')),
      'withheld some',
    ],
    [
      'a list of entries that stops at a limit',
      on(/FIND \/home\/work/, before('</multistatus>', failed('/home/work/', 507))),
      'did not list all',
    ],
    [
      'a list of calendars that stops at a limit',
      on(/FIND \/home\/$/, before('</multistatus>', failed('/home/', 507))),
      'did not list all',
    ],
    [
      'a limit that is named without a status',
      on(/FIND \/home\/$/, before('</multistatus>', atLimit)),
      'did not list all',
    ],
    [
      'a list of entries that ends in a failure',
      on(/FIND \/home\/work/, before('</multistatus>', failed('/home/work/', 503))),
      'did not list all',
    ],
    [
      'a list of entries that ends in an exception',
      on(
        /FIND \/home\/work/,
        before('</multistatus>', '<error><message>Lost the database</message></error>'),
      ),
      'did not list all',
    ],
    [
      'a list of calendars that ends in a failure',
      on(/FIND \/home\/$/, before('</multistatus>', failed('/home/', 503))),
      'did not list all',
    ],
    [
      'a list that breaks off',
      on(/FIND \/home\/work/, (text) => text.slice(0, text.lastIndexOf('<response>'))),
      'cut short',
    ],
    [
      'a list with an element left open',
      on(/FIND \/home\/work/, (text) => text.replace('</response>', '')),
      'cut short',
    ],
    ['an empty list', on(/FIND \/home\/work/, () => '<multistatus xmlns="DAV:"/>'), 'did not list all'],
    ['a login page', on(/home\/work/, () => '<html><body>Sign in</body></html>'), 'login page'],
  ])('%s', async (_, spoil, cause) => {
    await expect(reading(Object.assign(await davMock(WORK()), { spoil }))).rejects.toThrow(cause)
  })

  test('one entry that is listed and gone is a warning, and the rest count', async () => {
    const spoil = on(/FIND \/home\/work/, before('</multistatus>', found('/home/work/gone', '')))
    expect(await reading(Object.assign(await davMock(WORK()), { spoil }))).toEqual({
      busy: busyOn(22, 23),
      warnings: [
        expect.stringMatching(/^in the calendar "work", .* lists 1 entry that it then does not deliver/),
      ],
    })
  })
})

describe('discovery', () => {
  const shared = () => ({ ...WORK(), '/shared/team/': { entries: { a: entry(24) } } })

  test('a pasted calendar counts, though it is not in the user’s home', async () => {
    const mock = await davMock(shared())
    expect(await busyAt(mock, { server: `${mock.server.url}/shared/team/` })).toEqual(busyOn(22, 23, 24))
  })

  test.each([
    ['one calendar', '/shared/team/', busyOn(24)],
    ['a folder of calendars', '/home/', busyOn(22, 23)],
  ])('a server with no principal is read at the address of %s', async (_, path, busy) => {
    const mock = Object.assign(await davMock(shared()), { spoil: on(/\/(dav|me)\/$/, () => 404) })
    expect(await busyAt(mock, { server: mock.server.url + path })).toEqual(busy)
  })

  const leftOut = (name: string) => [expect.stringMatching(`^in the calendar "${name}", .*left out$`)]

  test('a pasted calendar that fails is not passed over for those in the home', async () => {
    const mock = await davMock(shared())
    const pasted = { server: `${mock.server.url}/shared/team/` }
    for (const denial of [403, `<multistatus xmlns="DAV:">${failed('/shared/team/', 403)}</multistatus>`]) {
      mock.spoil = on(/team/, () => denial)
      expect(await reading(mock, pasted)).toEqual({ busy: busyOn(22, 23), warnings: leftOut('team') })
    }
    mock.spoil = on(/team/, () => 500)
    await expect(reading(mock, pasted)).rejects.toThrow('in the calendar "team"')
  })

  test('a pasted calendar is read though its password opens nothing else', async () => {
    const mock = Object.assign(await davMock(shared()), { spoil: on(/\/dav\/$/, () => 401) })
    expect(await busyAt(mock, { server: `${mock.server.url}/shared/team/` })).toEqual(busyOn(24))
  })

  test.each([
    ['a principal that fails', /\/me\/$/, failed('/me/', 500)],
    ['a home that comes back empty', /\/home\/$/, ''],
  ])('%s does not leave a pasted calendar to stand for all', async (_, request, responses) => {
    const mock = await davMock(shared())
    mock.spoil = on(request, () => `<multistatus xmlns="DAV:">${responses}</multistatus>`)
    await expect(reading(mock, { server: `${mock.server.url}/shared/team/` })).rejects.toThrow('did not list')
  })

  test('a second home that is denied is named, and the first counts', async () => {
    const mock = await davMock(WORK())
    mock.spoil = (request, text) =>
      /rooms/.test(request) ? 403 : text.replace('</calendar-home-set>', '<href>/rooms/</href>$&')
    expect(await reading(mock)).toEqual({ busy: busyOn(22, 23), warnings: leftOut('rooms') })
  })

  test('a calendar whose name is given and whose type is withheld is still tried', async () => {
    const mock = await davMock({ ...WORK(), '/home/room/': { entries: { a: entry(25) } } })
    const withheld = '</prop></propstat><propstat><status>HTTP/1.1 403 No</status><prop><resourcetype/>'
    mock.spoil = on(/\/home\/$/, (text) =>
      text.replace(
        `room</displayname>${CALENDAR}</prop><status>HTTP/1.1 200 OK</status>`,
        `room</displayname>${withheld}</prop>`,
      ),
    )
    expect(await busyAt(mock)).toEqual(busyOn(22, 23, 25))
  })

  test('a subscription that never worked is left out, but one that stops for a while fails the account', async () => {
    let status = 503
    const feed = await mockServer((response) => response.writeHead(status).end(entry(25)))
    const mock = await davMock({ ...WORK(), '/home/rota/': subscription(feed.url) })
    const account = new DavAccount({}, mock.login)
    const readWith = async (given: number) => {
      status = given
      return { busy: busyOf(await account.read()), warnings: account.warnings }
    }
    expect(await readWith(503)).toEqual({ busy: busyOn(22, 23), warnings: leftOut('rota') })
    expect(await readWith(200)).toEqual({ busy: busyOn(22, 23, 25), warnings: [] })
    await expect(readWith(503)).rejects.toThrow(/in the calendar "rota".*name the others under "calendars"/)
    await expect(readWith(403)).rejects.toThrow('in the calendar "rota"')
  })

  test('a subscription whose lines have run together is named', async () => {
    const feed = await mockServer((response) => response.end(entry(25).replaceAll('\r\n', '<br>')))
    const mock = await davMock({ ...WORK(), '/home/rota/': subscription(feed.url) })
    expect(await reading(mock)).toEqual({ busy: busyOn(22, 23), warnings: leftOut('rota') })
  })

  test('a subscription to an http: address is asked for over TLS', () => {
    const url = new URL('https://dav.example/rota/')
    expect(subscribedAddress({ url, source: 'http://rota.example/a.ics?k=1' })).toBe(
      'https://rota.example/a.ics?k=1',
    )
  })

  test('a subscription is read at its source, which gets no password', async () => {
    const feed = await mockServer((response) => response.end(entry(25)))
    const mock = await davMock({ ...WORK(), '/home/rota/': subscription(`${feed.url}/rota.ics`) })
    expect(await busyAt(mock)).toEqual(busyOn(22, 23, 25))
    expect(feed.requests.map(({ headers }) => headers.authorization)).toEqual([undefined])
  })

  test.each([
    ['http://127.0.0.1:1/rota.ics', 'is on this computer'],
    ['file:///etc/passwd', 'a subscription to an address that'],
  ])('a server elsewhere cannot subscribe Tacit to %s', (source, cause) => {
    expect(() => subscribedAddress({ url: new URL('https://dav.example/rota/'), source })).toThrow(cause)
  })

  test('a calendar that is marked as never busy counts only by name', async () => {
    const props = `${CALENDAR}<schedule-calendar-transp ${CALDAV}><transparent/></schedule-calendar-transp>`
    const mock = await davMock({ ...WORK(), '/home/boss/': { props, entries: { a: entry(25) } } })
    expect(await busyAt(mock)).toEqual(busyOn(22, 23))
    expect(await busyAt(mock, { calendars: ['Boss'] })).toEqual(busyOn(25))
  })

  test('a calendar that is denied is named and the others count, unless it was asked for or may come back', async () => {
    const mock = await davMock({ ...WORK(), '/home/room/': { entries: { a: entry(25) } } })
    mock.spoil = on(/room/, () => 403)
    expect(await reading(mock)).toEqual({
      busy: busyOn(22, 23),
      warnings: [
        expect.stringMatching(/^in the calendar "room", .*\(403\)\. That calendar’s times are left out$/),
      ],
    })
    await expect(reading(mock, { calendars: ['work', 'room'] })).rejects.toThrow('in the calendar "room"')
    mock.spoil = on(/room/, () => 503)
    await expect(reading(mock)).rejects.toThrow('in the calendar "room"')
  })
})

test.each([
  [
    'an escaped control character',
    (text) => text.replace('UID:22', 'SUMMARY:]]>&#x1b;&#11;<![CDATA[\r\nUID:22'),
  ],
  [
    'an emoji escaped in two halves',
    (text) => text.replace('UID:22', 'SUMMARY:]]>&#55357;&#xDE00;<![CDATA[\r\nUID:22'),
  ],
  ['a raw control character', (text) => text.replace('UID:22', 'SUMMARY:\x0b\r\nUID:22')],
  [
    'a warning before it and a page after it',
    (text) => `Deprecated: strlen() in line 3\n${text}<html>Cached</html>`,
  ],
])('a report with %s is used', async (_, change) => {
  const mock = await davMock(WORK())
  mock.spoil = (request, text) => (/^GET/.test(request) ? 500 : on(/^REPORT/, change)(request, text))
  expect(await busyAt(mock)).toEqual(busyOn(22, 23))
})

describe('a stated charset', () => {
  const feedIn = async (charset: string, bytes: Buffer) => {
    const headers = { 'content-type': `text/calendar; charset="${charset}"` }
    const { url } = await mockServer((response) => response.writeHead(200, headers).end(bytes))
    return new Feed({}, url).read()
  }
  const LOCAL = calendar(event('DTSTART;TZID=Mitteleuropäische Zeit:20270322T100000', 'DURATION:PT1H'))

  test.each([
    ['ISO-8859-1', 'latin1'],
    ['utf-16le', 'utf16le'],
  ])('is heeded: %s', async (charset, encoding) => {
    expect(busyOf(await feedIn(charset, Buffer.from(LOCAL, encoding)))).toEqual(busyOn(22))
  })

  test('says nothing if nobody knows it', async () => {
    expect(busyOf(await feedIn('utf8mb4', Buffer.from(LOCAL)))).toEqual(busyOn(22))
  })

  test('may be that of an XML declaration', async () => {
    const listing = `<?xml version="1.0" encoding="ISO-8859-1"?><multistatus xmlns="DAV:">${found('/', '<displayname>Büro</displayname>')}</multistatus>`
    const { url } = await mockServer((response) => response.writeHead(207).end(listing, 'latin1'))
    const [{ props }] = await new Dav({}, { server: url, user: 'a', password: 'b' }).propfind(
      new URL(url),
      '0',
    )
    expect(props.get('displayname').text).toBe('Büro')
  })
})

test('an entry can be written again after the bin has taken its name', async () => {
  const mock = await davMock(WORK())
  const work = new DavCalendar(new Dav({}, mock.login), new URL('/home/work/', mock.server.url))
  await work.put('25', () => entry(25))
  await work.remove('25')
  expect(busyOf(await work.read())).toEqual(busyOn(22, 23))
  await work.put('25', () => entry(25))
  expect(busyOf(await work.read())).toEqual(busyOn(22, 23, 25))
})
