import { describe, expect, test } from 'vitest'
import { block, busyOf, calendar, event } from '../../calendar/testing/calendars.ts'
import { CALENDAR, davMock, on } from '../../calendar/testing/dav-mock.ts'
import { absence, mockServer, REAL_SERVERS, realServer } from '../../calendar/testing/servers.ts'
import { agreedAt, home, planFacts } from './testing/home.ts'

const object = (...events: string[][]) =>
  calendar('PRODID:-//Test//EN', ...events.map((lines) => event('DTSTAMP:20270101T000000Z', ...lines)))
const berlin = (name: string, time: string) => `${name};TZID=Europe/Berlin:2027${time}00`
const SERIES = object(
  [
    'UID:s',
    'SUMMARY:Stand-up <&>',
    berlin('DTSTART', '0104T1000'),
    berlin('DTEND', '0104T1030'),
    'RRULE:FREQ=WEEKLY;BYDAY=MO,TU,WE',
    berlin('EXDATE', '0323T1000'),
  ],
  [
    'UID:s',
    'SUMMARY:Moved',
    berlin('RECURRENCE-ID', '0324T1000'),
    berlin('DTSTART', '0325T1500'),
    berlin('DTEND', '0325T1600'),
  ],
)
const SERIES_TIMES = ['03-22 09:00/09:30', '03-25 14:00/15:00']
const single = (time: string) => object(['UID:o', `DTSTART:2027${time}00Z`, 'DURATION:PT1H'])

describe.each(REAL_SERVERS)('%s', (program) => {
  test('discovers, reads a series and its changes, then writes, moves and cancels', async ({ skip }) => {
    skip(absence(program) !== undefined, `${program} is not installed`)
    const { login, ask, objects } = await realServer(program)
    await ask('PUT', 'work/a%20series.ics', SERIES)
    await ask('PUT', 'home/one.ics', single('0326T1000'))
    const plan = { repeat: { everyWeeks: 1, count: 2 } }
    const facts = planFacts('p')
    const plans = [
      facts,
      planFacts('all', { preferences: { accounts: [login] } }),
      planFacts('named', { preferences: { accounts: [{ ...login, calendars: ['home', 'Wrok'] }] } }),
    ]
    const { call, calendars, read, store, stored } = home(plans)

    expect(await read('all')).toEqual({
      busy: [...SERIES_TIMES, '03-26 10:00/11:00'],
      missing: [],
      warnings: [],
    })
    expect((await read('named')).missing).toEqual([
      expect.stringContaining('no calendar named "Wrok". It has: "Home", "Work"'),
    ])
    if (program === 'radicale')
      await expect(call('findCalendars', { ...login, password: 'x' })).rejects.toThrow('(401)')
    const found = await call('findCalendars', login)
    expect(found).toMatchObject([
      { name: 'Home', writable: true },
      { name: 'Work', writable: true },
    ])
    await call('addAccount', { ...login, calendars: [found[1].key] })
    const [{ id }] = calendars.list()
    expect(await read()).toEqual({ busy: SERIES_TIMES, missing: [], warnings: [] })
    expect((await call('availability', { id: 'p' })).blocks.map(({ title }) => title)).toEqual([
      'Stand-up <&>',
      'Moved',
    ])

    for (const time of ['0323T1200', '0324T1300']) await ask('PUT', 'work/other.ics', single(time))
    expect((await read()).busy).toContain('03-24 13:00/14:00')
    await ask('DELETE', 'work/other.ics')
    expect((await read()).busy).toEqual(SERIES_TIMES)

    const entries = async () => (await objects('work/')).filter((text) => text.includes('@tacit'))
    const times = async () => (await entries()).flatMap((text) => busyOf(text))
    facts.agreed = agreedAt('03-23T09:00')
    await call('writeToCalendar', { id: 'p', calendar: id })
    expect(await times()).toEqual(['03-23 09:00/10:00'])
    expect(calendars.list()[0].written).toEqual([{ id: 'p', current: true }])
    expect(await calendars.read('p')).toMatchObject({ clashes: [] })
    await call('removeFromCalendar', { id: 'p', calendar: id })
    expect([await times(), calendars.list()[0].written]).toEqual([[], []])

    // Its owner imports the saved file and sets a reminder, and only then has Tacit keep it.
    const { text } = await call('exportCalendar', { id: 'p' })
    const alarm = block('VALARM', 'ACTION:DISPLAY', 'DESCRIPTION:Soon', 'TRIGGER:-PT10M')
    await ask('PUT', 'work/imported.ics', text.replace('END:VEVENT', `${alarm}\r\nEND:VEVENT`))
    await call('writeToCalendar', { id: 'p', calendar: id })
    Object.assign(facts, { plan: planFacts('p', { plan }).plan, agreed: agreedAt('03-26T08:00', 1) })
    calendars.plansChanged()
    await calendars.settled()
    expect(await times()).toEqual(['03-26 08:00/09:00', '04-02 07:00/08:00'])
    expect(await entries()).toEqual([expect.stringContaining('TRIGGER:-PT10M')])
    expect(stored()).not.toMatch(/Stand-up|Moved/)
    expect(JSON.stringify(calendars.list())).not.toContain('s3cret')

    // The plan is cancelled and deleted, and Tacit closes, all before the server is reached.
    delete facts.agreed
    calendars.plansChanged()
    calendars.close()
    expect(await entries()).toHaveLength(1)
    const again = home([], { store }).calendars
    again.plansChanged()
    await again.settled()
    expect([await objects('work/'), again.list()[0].written]).toEqual([
      [expect.stringContaining('UID:s')],
      [],
    ])
  })
})

async function mockAccount(props = CALENDAR) {
  const mock = await davMock({ '/home/2027/': { props, entries: { 'a%40b': SERIES } } })
  const { login, server } = mock
  const facts = { ...planFacts('p'), agreed: agreedAt('03-23T09:00') }
  const plans = [facts]
  const own = home(plans)
  const add = async () => {
    await own.call('addAccount', { ...login, calendars: [(await own.call('findCalendars', login))[0].key] })
    return own.calendars.list()[0].id
  }
  return { ...own, server, mock, facts, plans, add }
}

describe('a mock', () => {
  test.each([
    ['a login page', () => '<html><body>Sign in</body></html>', 'login page'],
    ['a 401', () => 401, '(401)'],
    ['a 429', on(/^REPORT/, () => 429), '(429)'],
    ['an event that is denied', on(/^(REPORT|GET)/, () => 403), 'withheld some'],
    ['a calendar that is one no more', (_, text) => text.replace(/<calendar [^>]*>/, ''), 'no longer has'],
  ])('after %s, the last good copy counts', async (_, spoil, cause) => {
    const { add, read, mock } = await mockAccount()
    await add()
    expect(await read()).toEqual({ busy: SERIES_TIMES, missing: [], warnings: [] })
    mock.folders['/home/2027/'].entries['a%40b'] = single('0326T1000')
    mock.spoil = spoil
    expect(await read()).toEqual({
      busy: SERIES_TIMES,
      missing: [],
      warnings: [expect.stringContaining(cause)],
    })
  })

  test('of several calendars, one that cannot be read is named and the others are added', async () => {
    const { call, calendars, mock } = await mockAccount()
    mock.folders['/home/1-room/'] = { entries: {} }
    const keys = (await call('findCalendars', mock.login)).map(({ key }) => key)
    mock.spoil = on(/room/, () => 403)
    await expect(call('addAccount', { ...mock.login, calendars: keys })).rejects.toThrow('"1-room"')
    expect(calendars.list().map(({ name }) => name)).toEqual(['2027'])
  })

  test('the password goes to no other host that the server names', async () => {
    const other = await mockServer((response) => response.writeHead(404).end())
    const { add, mock } = await mockAccount()
    mock.spoil = on(/me\/$/, (text) => text.replace('/home/', `${other.url}/home/`))
    await expect(add()).rejects.toThrow(`points to another host, ${other.host}`)
    expect(other.requests).toEqual([])
  })

  test('a calendar that is shared for reading takes no entry', async () => {
    const { add, call } = await mockAccount(
      `${CALENDAR}<current-user-privilege-set><privilege><read/></privilege></current-user-privilege-set>`,
    )
    await expect(call('writeToCalendar', { id: 'p', calendar: await add() })).rejects.toThrow(
      '"2027" can only be read',
    )
  })

  test('a refused entry is not owed, a failed move is shown and tried again, and a deleted plan leaves its entry', async () => {
    const { add, call, calendars, mock, facts, plans, server } = await mockAccount()
    const target = { id: 'p', calendar: await add() }
    const answerPut = (status: number) => (mock.spoil = on(/^PUT/, () => status))
    const written = async () => {
      calendars.plansChanged()
      await calendars.settled()
      return calendars.list()[0].written
    }
    const writes = () =>
      server.requests.filter(({ method }) => method === 'PUT' || method === 'DELETE').length
    answerPut(403)
    await expect(call('writeToCalendar', target)).rejects.toThrow('denied access (403)')
    expect(await written()).toEqual([])
    answerPut(201)
    await call('writeToCalendar', target)

    answerPut(503)
    facts.agreed = agreedAt('03-24T09:00', 1)
    await written()
    expect([await written(), writes()]).toEqual([
      [{ id: 'p', current: false, problem: expect.stringContaining('(503)') }],
      3,
    ])
    answerPut(204)
    await calendars.refresh()
    expect([await written(), writes()]).toEqual([[{ id: 'p', current: true }], 4])
    plans.pop()
    expect([await written(), writes()]).toEqual([[], 4])
  })
})
