/** From an e-mail to a calendar entry: each first use from empty profiles, with every screen inspected. */
import { expect, type Page } from '@playwright/test'
import { calendar, opened, published, savedEvents } from './files.ts'
import { inspect } from './inspect.ts'
import { ADA, BEN, CHI, DEV, EVA, test } from './peers.ts'
import * as ui from './steps.ts'

/** In a browser, pasting an invitation does what a click on its link does on the desktop. */
async function paste(page: Page, text: string) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text)
  await page.keyboard.press('ControlOrMeta+V')
}

async function typeWho({ keyboard }: Page, name: string, organization: string) {
  await keyboard.type(name)
  await keyboard.press('Tab')
  await keyboard.type(organization)
}

test('six clicks to an invitation, six for a new guest with a calendar address, and two the next time', async ({
  launch,
  relay,
}) => {
  const { address } = await relay({ listen: '/ip4/127.0.0.1/tcp/0/ws' })
  const [host, guest] = await Promise.all([launch({ ...ADA, relay: address }), launch(BEN)])
  const [ada, ben] = [host.page, guest.page]

  // Text goes only where the focus is, so that no click is left uncounted.
  async function invite(title: string, look = false) {
    await ui.button(ada, 'New plan').click()
    await ada.keyboard.type(title)
    await ui.field(ui.group(ada, 'Person 2'), 'Name').click()
    await typeWho(ada, 'Ben', 'Harbor')
    if (look) await inspect(ada, 'editor')
    await ui.button(ada, 'Create plan').click()
    await ui.button(ada, 'Send').click()
    return ui.copyInvitation(ada)
  }

  await inspect(ada, 'welcome')
  await typeWho(ada, 'Ada', 'Northwind')
  await ui.button(ada, 'Get started').click()
  await expect(ui.heading(ada, 'Nothing planned yet')).toBeVisible()
  await inspect(ada, 'home-empty')
  const message = await invite('Contract review', true)
  expect(await host.clicks()).toBe(6)
  expect(message).toMatch(/^Ada \(Northwind\) .*“Contract review”.*by Thu,? 18 Mar, 17:00 \(Berlin time\)/s)
  await expect(ui.status(ada)).toContainText('Waiting for Ben to answer')
  await inspect(ada, 'sent-organiser')
  const mail = await opened(ada, () => ui.button(ada, 'Invite').click())
  expect(mail.searchParams.get('body')).toContain(ui.linkIn(message))

  // Ben's Monday is taken until 11:00, which is 16:00 in Berlin.
  const feed = await published(calendar('ben.ics', BEN.zone, [['20270322T070000', '20270322T110000']]))
  await typeWho(ben, 'Ben', 'Harbor')
  await ui.button(ben, 'Get started').click()
  await expect(ui.heading(ben, 'Your plans')).toBeVisible()
  await paste(ben, message)
  await expect(ui.heading(ben, 'Ada (Northwind) asks when you can meet')).toBeVisible()
  await inspect(ben, 'introduction')
  await ui.takeSeat(ben, 'Ben')
  // The plan begins at 4:00 in New York, and the grid with Ben's own hours.
  await expect(ui.cell(ben, [0, 0])).toHaveAccessibleName(/7:00\sAM: If need be$/)
  await inspect(ben, 'times-new')
  await ui.button(ben, 'Add a calendar').click()
  await inspect(ben, 'add-calendar')
  await paste(ben, feed.address)
  await ui.confirm(ben, 'Add')
  await expect(ui.cell(ben, [0, 0])).toHaveAccessibleName(/Busy, Private matter 0$/)
  await expect(ben.getByRole('list', { name: 'Who can learn what' }).getByRole('listitem')).toHaveCount(2)
  await inspect(ben, 'times')
  await ui.button(ben, 'Send').click()
  expect(await guest.clicks()).toBe(5)

  for (const page of [ada, ben])
    expect(await ui.result(page)).toMatchObject([{ start: '2027-03-22T15:00:00Z' }])
  await inspect(ben, 'result')
  expect(await guest.notifications()).toContain('The schedule is agreed.')
  const google = await opened(ben, () => ui.choose(ben, 'Other ways to add it', 'Add to Google Calendar'))
  expect(google.searchParams.get('dates')).toBe('20270322T150000Z/20270322T160000Z')
  const outlook = await opened(ben, () => ui.choose(ben, 'Other ways to add it', 'Add to Outlook for work'))
  expect(outlook.searchParams.get('startdt')).toBe('2027-03-22T15:00:00Z')

  for (const page of [ada, ben]) await ui.button(page, 'Plans').click()
  const next = await invite('Follow-up')
  await guest.clicks()
  await paste(ben, next)
  await ui.takeSeat(ben, 'Ben')
  await expect(ui.cell(ben, [8, 0])).toHaveAccessibleName(/11:00\sAM: Agreed in Tacit/)
  await ui.button(ben, 'Send').click()
  expect(await guest.clicks()).toBe(2)
  expect(await ui.result(ben)).toMatchObject([{ start: '2027-03-23T13:00:00Z' }])
  await ui.button(ben, 'Plans').click()
  await inspect(ben, 'home')
})

test('Berlin, New York and Singapore share no hour, and only the one who clashes is asked', async ({
  start,
  relay,
}) => {
  const { address } = await relay()
  const peers = await Promise.all(
    [{ ...ADA, relay: address }, BEN, { ...CHI, zone: 'Asia/Singapore' }].map(start),
  )
  const [ada, ben, chi] = peers.map(({ page }) => page)
  await ui.fillPlan(ada, { title: 'Quarterly call', guests: [BEN, CHI] })
  const addCity = async (zone: string) => {
    await ui.field(ada, 'Guests in other cities').selectOption(zone)
    await ui.button(ada, 'Add the city').click()
  }
  await addCity(BEN.zone)
  await ui.button(ada, 'Offer those hours').click()
  await expect(ui.group(ada, 'New York')).toContainText(/7:00 – 14:00/)
  await addCity('Asia/Singapore')
  await expect(ada.getByText('No hour is in or near the working day everywhere')).toBeVisible()
  await ui.field(ada, 'Until').selectOption({ label: '14:00' })
  await expect(ui.group(ada, 'Singapore')).toContainText('19:00 – 21:00')
  await ui.group(ada, 'Singapore').scrollIntoViewIfNeeded()
  await inspect(ada, 'editor-cities')
  const invitation = await ui.submitPlan(ada)
  await ui.send(ada)
  await ui.join(ben, invitation, 'Ben')
  await ui.send(ben)

  await ui.join(chi, invitation, 'Chi')
  // Her system is German, and the dates are in the interface's language.
  await expect(ui.cell(chi, [0, 0])).toHaveAccessibleName(/^Monday,? 22 March, 19:00: Off hours$/)
  await expect(chi.getByText('Your answers leave no time for “Quarterly call”.')).toBeVisible()
  await inspect(chi, 'times-obstacle')
  await ui.send(chi, { anyway: true })

  for (const page of [ada, ben, chi]) await expect(page.getByText('Does not suit everyone')).toBeVisible()
  await expect(chi.getByText('It is outside your working hours.')).toBeVisible()
  for (const page of [ada, ben]) await expect(ui.button(page, 'I can make it after all')).toBeHidden()
  await inspect(ada, 'nearest-organiser')
  await inspect(chi, 'nearest-clash')
  await ui.button(chi, 'I can make it after all').click()
  for (const page of [ada, ben, chi])
    expect(await ui.result(page)).toMatchObject([{ start: '2027-03-22T11:00:00Z' }])
  await expect(ui.region(ben, 'Where you gave way')).toContainText('only “if need be” for you')
  await expect(ui.region(ada, 'Where you gave way')).toBeHidden()
})

test('six interviews, with one guest silent and one never free', async ({ start, relay }) => {
  const guests = ['Bo', 'Cleo', 'Dara', 'Emil', 'Fern', 'Gus'].map((name) => ({
    ...DEV,
    name,
    organization: '',
  }))
  const { page: ada } = await start({ ...ADA, relay: (await relay()).address })
  await ui.fillPlan(ada, { title: 'Interview', template: 'A slot each', guests, to: '2027-03-22', step: 60 })
  await ui.heading(ada, 'New plan').scrollIntoViewIfNeeded()
  await inspect(ada, 'editor-slots')
  await ui.button(ada, 'Create plan').click()
  await ui.send(ada)
  await inspect(ada, 'sent-hidden-guests')

  const pages = []
  for (const [index, guest] of guests.slice(0, 5).entries()) {
    const { page } = await start(guest)
    await ui.join(page, await ui.copyInvitation(ada, guest.name), guest.name)
    await ui.button(page, 'start from an empty week').click()
    // Each of the first four is free for one hour of their own. Fern is free for none.
    if (index < 4) await ui.paint(page, 'Good', [2 * index, 0], [2 * index + 1, 0])
    await ui.send(page, { anyway: index === 4 })
    pages.push(page)
  }
  await expect(ui.status(ada)).toContainText('Waiting for Gus to answer')
  await expect(ui.status(pages[3])).toContainText('You can close Tacit')
  await inspect(pages[3], 'sent-guest')
  await ui.button(ada, 'Go ahead without them').click()
  await inspect(ada, 'go-ahead')
  await ui.confirm(ada, 'Go ahead')

  const proposed = ada.getByRole('list', { name: 'The nearest times' }).getByRole('listitem')
  await expect(proposed.filter({ hasText: 'Does not suit everyone' })).toHaveText([/Interview: Fern/])
  await expect(ui.button(pages[4], 'I can make it after all')).toBeVisible()
  await expect(pages[0].getByText('It is not booked until Ada confirms it')).toBeVisible()
  await inspect(ada, 'nearest-slots')
  await ui.button(ada, 'Confirm the 4 meetings that work').click()

  const agreed = guests.slice(0, 4).map(({ name }, k) => ({
    title: `Interview: ${name}`,
    start: `2027-03-22T${String(8 + k).padStart(2, '0')}:00:00Z`,
  }))
  expect(await ui.result(ada)).toEqual(agreed)
  await expect(ada.getByText('The plan went ahead without Gus')).toBeVisible()
  await inspect(ada, 'result-slots')
  for (const [index, page] of pages.entries()) {
    if (index < 4) expect(await ui.result(page)).toEqual([agreed[index]])
    else await expect(ui.heading(page, 'Your meeting got no time')).toBeVisible()
    const text = await page.locator('body').textContent()
    expect(guests.filter(({ name }) => text!.includes(name))).toEqual([guests[index]])
  }
  await inspect(pages[4], 'result-dropped')
})

test('people add themselves to an open list, until the organiser closes it', async ({ start, relay }) => {
  const { address } = await relay()
  const [ada, dev, eva] = (await Promise.all([{ ...ADA, relay: address }, DEV, EVA].map(start))).map(
    ({ page }) => page,
  )
  const invitation = await ui.createPlan(ada, { title: 'Reading group', guests: [], open: true })
  await ui.send(ada)
  await ui.button(ada, 'QR code').click()
  await expect(ada.getByRole('img', { name: 'The invitation as a QR code' })).toBeVisible()
  await inspect(ada, 'qr-code')
  await ui.confirm(ada, 'Close')

  for (const [column, [page, name]] of (
    [
      [dev, 'Dev'],
      [eva, 'Eva'],
    ] as const
  ).entries()) {
    await ui.join(page, invitation, name)
    await ui.paint(page, 'Never', [0, column], [15, column])
    await ui.send(page)
  }
  await expect(ui.person(ada, 'Eva')).toContainText('Answered')
  await expect(ui.status(eva)).toContainText(/People can add themselves until Thu,? 18 Mar/)
  await inspect(ada, 'open-list')
  await ui.button(ada, 'Close the list and go ahead').click()
  for (const page of [ada, dev, eva])
    expect(await ui.result(page)).toMatchObject([{ start: '2027-03-24T08:00:00Z' }])
})

test('a weekly series avoids a later week’s event, and is saved as one with its place', async ({ start }) => {
  const [ada, ben] = (await Promise.all([ADA, BEN].map(start))).map(({ page }) => page)
  await ui.fillPlan(ada, { title: 'Stand-up', guests: [BEN], hours: [900, 1020] })
  await ui.field(ada, 'Repeats').selectOption({ label: 'Every week' })
  await ada.getByText('Place, link and notes').click()
  await ui.field(ada, 'Place').fill('Room 4')
  await ui.field(ada, 'Link').fill('https://call.example/stand-up')
  await ui.field(ada, 'Notes').fill('Bring one thing.\nKeep it short.')
  const invitation = await ui.submitPlan(ada)
  await expect(ada.getByText('works only on this network')).toBeVisible()
  await inspect(ada, 'invitation-local')
  await ui.addCalendar(ada, calendar('ada.ics', ADA.zone, [['20270412T090000', '20270412T180000']]))
  await expect(ui.cell(ada, [0, 0])).toHaveAccessibleName(/22 March, 15:00: Busy/)
  await ui.send(ada)
  await ui.join(ben, invitation, 'Ben')
  await ui.send(ben)

  expect(await ui.result(ben)).toMatchObject([{ start: '2027-03-23T14:00:00Z' }])
  await expect(
    ben.getByText(/Every week, 6 times, until Tuesday, April 27.*at 9:00\sAM from Tuesday, March 30/s),
  ).toBeVisible()
  await inspect(ben, 'result-series')
  expect((await opened(ben, () => ui.button(ben, /^https:/).click())).href).toBe(
    'https://call.example/stand-up',
  )
  expect(await savedEvents(ben)).toMatchObject([
    { start: '2027-03-23T15:00:00', location: 'Room 4', rule: expect.stringMatching(/WEEKLY.*COUNT=6/) },
  ])
})

test('a guest cancels after the result, and the organiser finds another time with one click', async ({
  start,
  relay,
}) => {
  const { address } = await relay()
  const [host, { page: dev }, guest] = await Promise.all([{ ...ADA, relay: address }, DEV, EVA].map(start))
  const [ada, eva] = [host.page, guest.page]
  const invitation = await ui.createPlan(ada, {
    title: 'Review',
    guests: [DEV, EVA],
    to: '2027-03-22',
    hours: [540, 660],
    step: 60,
  })
  await ui.send(ada)
  for (const [page, name] of [
    [dev, 'Dev'],
    [eva, 'Eva'],
  ] as const) {
    await ui.join(page, invitation, name)
    await ui.send(page)
  }
  const [first, second] = ['2027-03-22T08:00:00Z', '2027-03-22T09:00:00Z']
  expect(await ui.result(eva)).toMatchObject([{ start: first }])
  const [saved] = await savedEvents(eva)

  await ui.choose(ada, 'More about this plan', 'Change the plan')
  await ui.field(ada, 'Title').fill('Design review')
  await ui.button(ada, 'Save changes').click()
  await expect.poll(() => ui.result(eva)).toEqual([{ title: 'Design review', start: first }])

  const cancel = async (page: Page) => {
    await ui.button(page, 'I can’t make it any more').click()
    await ui.confirm(page, 'I can’t make it')
    await expect(page.getByText('You have told Ada')).toBeVisible()
  }
  await cancel(eva)
  await expect(ada.getByText('Eva can no longer make it.')).toBeVisible()
  await guest.quit()
  await inspect(ada, 'withdrawn')
  await host.clicks()
  await ui.button(ada, 'Find another time').click()
  await expect.poll(() => ui.result(ada)).toMatchObject([{ start: second }])
  expect(await host.clicks()).toBe(1)

  await guest.resume()
  await ui.openPlan(eva, 'Design review')
  await expect(eva.getByText(/Moved from Mon,? 22 Mar, 0?9:00/)).toBeVisible()
  await expect(ui.region(eva, 'Your answer')).toContainText(/with this answer (once more|up to 2 more times)/)
  expect(await savedEvents(eva)).toMatchObject([{ uid: saved.uid, start: second }])

  // No time is left now, and the agreed one stays on show.
  await cancel(dev)
  await ui.button(ada, 'Find another time').click()
  await expect(ui.heading(eva, 'No other time suits everyone')).toBeVisible()
  await expect(eva.getByRole('list', { name: 'Your meetings' }).locator('time')).toHaveAttribute(
    'datetime',
    second,
  )
  await inspect(ada, 'still-agreed')
})
