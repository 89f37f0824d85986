/** A guest needs only the link. Each is on a phone, and the relay is a real one behind Caddy. */
import { expect, type Page } from '@playwright/test'
import { personalLink } from '../shared/api/page.ts'
import { calendar, savedEvents } from './files.ts'
import { inspectOnPhone } from './inspect.ts'
import { at, date, dayButton, planFor, sendButton, test, week, ZONE } from './page/fixtures.ts'
import * as ui from './steps.ts'

const shade = (page: Page, place: [number, number]) => ui.cell(page, place).getAttribute('data-shade')
const never = (page: Page) => week(page).locator('td[data-shade="never"]')

async function send(page: Page) {
  await sendButton(page).tap()
  await expect(ui.region(page, 'Your answer')).toBeVisible()
}

test('two guests answer on their phones, and the server learns nothing', async ({ site, ada, phone }) => {
  const plan = await ada.host(planFor(['Ben', 'Chi']))
  expect(plan.link).toMatch(`https://${site.host}/join#`)
  const [ben, chi] = await Promise.all([phone(), phone({ timezoneId: 'Asia/Singapore', locale: 'en-US' })])
  const [hosts, frames] = [new Set<string>(), [] as string[]]
  ben.context().on('request', (request) => hosts.add(new URL(request.url()).host))
  ben.on('websocket', (socket) => {
    hosts.add(new URL(socket.url()).host)
    socket.on('framesent', ({ payload }) => frames.push(payload.toString('latin1')))
  })

  // Opening, painting and closing change nothing on the board.
  const before = site.stored('boards')
  expect(Object.keys(before).length).toBeGreaterThan(0)
  await ben.goto(personalLink(plan.link, 'ben'))
  await expect(week(ben)).toBeVisible()
  await expect(ben.getByText('From Ada to Ben')).toBeVisible()
  await expect(
    ben.getByText(`Ada and the trustee “Northwind” at ${site.host} worked together`),
  ).toBeInViewport()
  await expect(ben.getByText(`${site.host} altered this page.`)).toBeInViewport()
  await expect(ui.cell(ben, [3, 4])).toBeInViewport({ ratio: 1 })
  await inspectOnPhone(ben, 'page-week')
  await dayButton(ben, 0).tap()
  await expect(never(ben)).toHaveCount(16)
  await ben.waitForTimeout(1_000)
  await ben.reload()
  await expect(never(ben)).toHaveCount(16)
  expect(site.stored('boards')).toEqual(before)
  expect((await ada.view(plan)).seats.map(({ joined }) => joined)).toEqual([true, false, false])

  // A morning is one tap, a second tap takes it back, and a finger that scrolls paints nothing.
  const morning = ben.getByRole('button', { name: /whole morning of Tuesday/ })
  for (const painted of [22, 16, 22]) {
    await morning.tap()
    await expect(never(ben)).toHaveCount(painted)
  }
  await ui.cell(ben, [6, 1]).tap()
  expect(await shade(ben, [6, 1])).toBe('never')
  await ui.cell(ben, [8, 3]).scrollIntoViewIfNeeded()
  const { x, y } = (await ui.cell(ben, [8, 3]).boundingBox())!
  const touch = await ben.context().newCDPSession(ben)
  await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x: x + 9, y: y + 9 }] })
  for (let moved = 10; moved <= 150; moved += 10)
    await touch.send('Input.dispatchTouchEvent', {
      type: 'touchMove',
      touchPoints: [{ x: x + 9, y: y - moved }],
    })
  await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
  await expect.poll(async () => (await ui.cell(ben, [8, 3]).boundingBox())!.y).toBeLessThan(y - 50)
  await expect(never(ben)).toHaveCount(23)

  const stamp = (clock: string) => `${date(1).replaceAll('-', '')}T${clock}00`
  await ui.button(ben, 'Add a calendar').tap()
  await inspectOnPhone(ben, 'page-add-calendar')
  await ui.pickFile(ben, 'Choose a file', calendar('ben.ics', ZONE, [[stamp('1230'), stamp('1400')]]))
  await expect(ui.cell(ben, [7, 1])).toHaveAttribute('data-shade', 'busy')
  await ui.button(ben, 'Privacy and choices').tap()
  await inspectOnPhone(ben, 'page-privacy')
  await ui.confirm(ben, 'Close')
  await send(ben)
  await expect(ui.status(ben)).toContainText('Your answer is sent')
  await expect(ui.status(ben)).toContainText('You can close this page.')
  await inspectOnPhone(ben, 'page-sent')

  // A change of mind, before the last guest has answered.
  await ui.button(ben, 'Change my times').tap()
  await ui.cell(ben, [10, 1]).tap()
  await send(ben)
  await expect(ui.status(ben)).toContainText('You can close this page.')

  // The shared link asks who it is, though only one seat is free.
  await chi.goto(plan.link)
  await expect(ui.heading(chi, 'Which one is you?')).toBeVisible()
  await inspectOnPhone(chi, 'page-who')
  await ui.button(chi, /^Answer as Chi/).tap()
  await expect(ui.cell(chi, [0, 0])).toHaveAccessibleName(/8:00\sAM: If need be/)
  await send(chi)
  const agreed = [{ title: 'Design review', start: at(1, '14:30') }]
  expect([await ui.result(chi), await ui.result(ben)]).toEqual([agreed, agreed])
  await inspectOnPhone(ben, 'page-result')
  expect(await savedEvents(ben)).toMatchObject([{ title: 'Design review', start: at(1, '14:30') }])

  expect([...hosts]).toEqual([site.host])
  const isStatic = /^GET \/(|join|icon\.svg|assets\/[\w.-]+|\.well-known\/tacit-trustee)$/
  expect(site.requests()).toContain('GET /join')
  expect(site.requests().filter((request) => !isStatic.test(request))).toEqual([])
  expect(frames.length).toBeGreaterThan(10)
  const outside = [...frames, ...Object.values(site.stored())].join()
  const secrets = ['"never"', 'Private matter', at(1, '09:00'), stamp('1230')]
  expect(secrets.filter((text) => outside.includes(text))).toEqual([])
  // The same search does find them where they belong.
  const inside = await ben.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const [{ name }] = await indexedDB.databases()
    const database = (await done(indexedDB.open(name))) as IDBDatabase
    const texts = await done(database.transaction('documents').objectStore('documents').getAll())
    database.close()
    return String(texts)
  })
  expect(secrets.filter((text) => !inside.includes(text))).toEqual(['Private matter'])

  await ui.choose(ben, 'More about this plan', 'Forget this plan on this device')
  await ui.confirm(ben, 'Forget')
  await expect(ui.heading(ben, 'The plan is erased from this device')).toBeVisible()
  expect(await ben.evaluate(() => indexedDB.databases())).toEqual([])
})

test('a page holds: hidden guests, several meetings, a wish and the fixed search', async ({ ada, phone }) => {
  const slot = (id: string) => ({ id, title: `With ${id}`, minutes: 60, required: ['ada', id] })
  const meetings = [slot('ben'), { ...slot('ben'), id: 'second', title: 'Second talk' }, slot('chi')]
  const source = planFor(['Ben', 'Chi'], { meetings, hideGuests: true, search: 'fixed', holders: 'first' })
  const { hosting } = await ada.host(source, { trustee: false })
  const [ben, chi] = await Promise.all([phone(), phone()])
  await ben.goto(hosting!.invitations![0].invitation)
  await ui.button(ben, 'Add a wish').tap()
  await ui.field(ben, 'How it should fall').selectOption('same-day')
  await ui.field(ben, 'Weight').selectOption({ index: 3 })
  await ui.region(ben, 'Wishes').scrollIntoViewIfNeeded()
  await inspectOnPhone(ben, 'page-wishes')
  await send(ben)
  await expect(ui.status(ben)).toContainText(
    'Keep this page open, or come back to it in this browser: yours is one',
  )
  await expect(ben.getByText('Chi', { exact: true })).toHaveCount(0)

  await chi.goto(hosting!.invitations![1].invitation)
  for (const day of [0, 1, 2, 3]) await dayButton(chi, day).tap()
  await send(chi)
  expect(await ui.result(chi)).toEqual([{ title: 'With chi', start: at(4, '09:00') }])
  const days = (await ui.result(ben)).map(({ start }) => start.slice(0, 10))
  expect(new Set(days).size).toBe(2)
})

test('an open list asks for a name, and the nearest time can be taken', async ({ ada, phone }) => {
  const source = planFor(['Ben'], { open: true, ifNone: 'nearest' })
  const plan = await ada.host(source, {
    times: [{ from: at(1, '00:00'), to: at(5, '00:00'), cost: 'never' }],
  })
  const page = await phone()
  await page.goto(plan.link)
  await ui.field(page, 'Your name').fill('Dev <i>')
  await inspectOnPhone(page, 'page-open-list')
  await ui.button(page, 'Add me').tap()
  await send(page)
  const ben = await phone()
  await ben.goto(plan.link)
  await ui.button(ben, /^Answer as Ben/).tap()
  await dayButton(ben, 0).tap()
  await send(ben)
  const answered = async () =>
    (await ada.view(plan)).seats.flatMap(({ name, accepted }) => (accepted ? name : []))
  await expect.poll(answered).toEqual(['Ada', 'Ben', 'Dev <i>'])
  await ada.api.call('goAhead', { id: plan.id })
  await expect(ui.heading(ben, 'No time suits everyone')).toBeVisible()
  await inspectOnPhone(ben, 'page-nearest')
  await ui.button(ben, 'I can make it after all').tap()
  expect(await ui.result(page)).toEqual([{ title: 'Design review', start: at(0, '09:00') }])
})

test('a series under P-SyncBB, from a copy of the page on a static host', async ({ site, ada, phone }) => {
  const source = planFor(['Ben'], { protocol: 'psyncbb', repeat: { everyWeeks: 1, count: 3 } })
  const { link } = await ada.host(source, { trustee: false })
  const page = await phone()
  await page.goto(site.atStaticHost(link))
  await expect(
    page.getByText(`${new URL(page.url()).host} could read them by altering this page`),
  ).toBeVisible()
  await dayButton(page, 0).tap()
  await send(page)
  expect(await ui.result(page)).toEqual([{ title: 'Design review', start: at(1, '09:00') }])
  expect(await savedEvents(page)).toMatchObject([{ rule: expect.stringContaining('COUNT=3') }])
})
