/** The time lands in people's calendars: a real desktop app, a real SMTP server, and guests with only a phone. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, mergeTests } from '@playwright/test'
import { checkMail, hasSmtpServer } from '../test/smtp/index.ts'
import { saveInto, test as desktopTest } from './electron-app.ts'
import { inspect, inspectOnPhone } from './inspect.ts'
import { at, date, dayButton, sendButton, test as pageTest, ZONE } from './page/fixtures.ts'
import * as ui from './steps.ts'

const test = mergeTests(pageTest, desktopTest)
const [BEN, CHI, DEV] = ['ben@quay.test', 'chi@pier.test', 'dev@home.test']

async function paste(field, text: string) {
  await field.evaluate((input, text) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text', text)
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }))
  }, text)
}

test.describe('through the relay', () => {
  test.skip(!hasSmtpServer(), 'needs aiosmtpd')
  test.use({ carriesMail: true })

  test('invitations, one reminder, a result, a drop-out, a new time and a cancellation', async ({
    site,
    launch,
    phone,
  }) => {
    test.slow()
    const { smtp } = site
    const subjects = (address: string) => smtp.to(address).map(({ subject }) => subject.split(':')[0])
    const linkFor = (address: string) => ui.linkIn(smtp.to(address).at(-1).text)
    const args = ['--now', new Date().toISOString(), site.setupLink]
    const { app, page } = await launch({ args, env: { ...site.trust, TZ: ZONE } })
    await ui.firstRun(page, 'Ada', 'Northwind')
    await ui.button(page, 'Use this relay').click()
    await ui.button(page, /^Plans/).click()
    await ui.fillPlan(page, { title: 'Review', guests: [], from: date(0), to: date(4) })
    await ui.field(ui.group(page, 'Person 1'), 'E-mail').fill('ada@northwind.test')
    await paste(ui.field(ui.group(page, 'Person 2'), 'Name'), `Ben <${BEN}>; Chi <${CHI}>`)
    await ui.button(page, 'Add a person').click()
    await ui.field(ui.group(page, 'Person 4'), 'Name').fill('Dev')
    await inspect(page, 'mail-form')
    await ui.submitPlan(page)
    await ui.send(page)
    await ui.button(page, 'Invite').click()
    await expect(ui.person(page, 'Chi')).toContainText(`Invitation was sent to ${CHI}`)
    await ui.region(page, 'People').scrollIntoViewIfNeeded()
    await inspect(page, 'mail-invited')

    const ben = await phone()
    await ben.goto(linkFor(BEN))
    await dayButton(ben, 0).tap()
    await inspectOnPhone(ben, 'mail-listed')
    await sendButton(ben).tap()
    await expect(ui.status(ben)).toContainText('You can close this page.')
    await expect(ui.status(ben)).toContainText('comes to your e-mail address, as a calendar invitation')
    await inspectOnPhone(ben, 'mail-sent')
    await ben.goto('about:blank')

    // The organiser has no address for Dev, who gives his own.
    await page.getByText('A link for each guest').click()
    await ui.button(page, 'Copy invitation for Dev').click()
    const copied = () => app.evaluate(({ clipboard }) => clipboard.readText())
    await expect.poll(copied).toContain('Hello Dev')
    const dev = await phone({ timezoneId: 'Australia/Brisbane' })
    await dev.goto(ui.linkIn(await copied()))
    await dev.getByPlaceholder('E-mail for the result').fill(DEV)
    await inspectOnPhone(dev, 'mail-asked')
    await sendButton(dev).tap()
    await expect(ui.status(dev)).toContainText('You can close this page.')
    await dev.close()

    await expect(ui.person(page, 'Dev')).toContainText(DEV)
    await ui.button(page, 'Remind').click()
    await expect.poll(() => subjects(CHI)).toEqual(['Finding a time', 'Reminder'])
    const chi = await phone()
    await chi.goto(linkFor(CHI))
    await sendButton(chi).tap()
    await expect(chi.getByText('You can close this page.').or(ui.heading(chi, 'It’s agreed'))).toBeVisible()
    await chi.close()
    expect(await ui.result(page)).toEqual([{ title: 'Review', start: at(1, '09:00') }])
    await expect(ui.person(page, 'Dev')).toContainText(`Result was sent to ${DEV}`)
    await inspect(page, 'mail-agreed')

    // Only Ben comes back, by the link in his calendar invitation.
    await ben.goto(linkFor(BEN))
    await expect(ben.getByText('so you need not add this yourself')).toBeVisible()
    await expect(ui.button(ben, 'Add to calendar')).toBeHidden()
    await inspectOnPhone(ben, 'mail-result')
    await ui.button(ben, 'I can’t make it any more').tap()
    await ui.confirm(ben, 'I can’t make it')
    await expect(page.getByText('Ben can no longer make it.')).toBeVisible()
    await ben.close()
    await inspect(page, 'mail-dropout')
    await ui.button(page, 'Find another time').click()
    await expect(ui.person(page, 'Dev')).toContainText(`Change was sent to ${DEV}`)
    await ui.choose(page, 'More about this plan', 'Cancel the plan')
    await ui.confirm(page, 'Cancel the plan')
    await expect(ui.region(page, 'E-mail')).toContainText(`Cancellation was sent to ${DEV}`)
    await inspect(page, 'mail-cancelled')

    const fromResult = ['Agreed', 'New time', 'Cancelled']
    expect([BEN, CHI, DEV].map(subjects)).toEqual([
      ['Finding a time', ...fromResult],
      ['Finding a time', 'Reminder', ...fromResult],
      fromResult,
    ])
    for (const mail of smtp.mails) checkMail(mail)
    expect(smtp.to(DEV).map(({ calendar }) => [calendar.method, Date.parse(calendar.start)])).toEqual([
      ['REQUEST', Date.parse(at(1, '09:00'))],
      ['REQUEST', Date.parse(at(1, '10:00'))],
      ['CANCEL', Date.parse(at(1, '10:00'))],
    ])
    expect(smtp.to(DEV)[0].text).toMatch(/10:00.*Brisbane time/)

    // The next plan offers the same people.
    await ui.button(page, /^Plans/).click()
    await ui.button(page, 'New plan').click()
    await ui.button(page, 'Add Chi').click()
    await expect(ui.field(ui.group(page, 'Person 2'), 'E-mail')).toHaveValue(CHI)
    await inspect(page, 'mail-known-people')
  })
})

test('with no mail at the relay, a recruiter gets drafts, the schedule and an .ics', async ({
  site,
  launch,
  phone,
  opened,
  folder,
}) => {
  const args = ['--now', new Date().toISOString(), site.setupLink]
  const desktop = await launch({ args, env: { ...site.trust, TZ: ZONE } })
  const { page } = desktop
  await ui.firstRun(page, 'Ada', 'Northwind')
  await ui.button(page, 'Use this relay').click()
  await ui.button(page, /^Plans/).click()
  await ui.fillPlan(page, {
    title: 'Interview',
    template: 'A slot each',
    attend: false,
    guests: [],
    from: date(0),
    to: date(0),
  })
  await ui.field(ui.group(page, 'Person 1'), 'E-mail').fill('ada@northwind.test')
  await paste(ui.field(ui.group(page, 'Person 2'), 'E-mail'), `${BEN}\n${CHI}`)
  await ui.button(page, 'Create plan').click()
  await ui.send(page)

  async function drafts(label: string) {
    const before = opened().length
    await ui.button(page, label).click()
    for (const [k, name] of ['Ben', 'Chi'].entries()) {
      await ui.button(page, `Write to ${name}`).click()
      await expect.poll(() => opened().length).toBe(before + k + 1)
    }
    if (label === 'Invite') await inspect(page, 'mail-drafts')
    await ui.confirm(page, 'Close')
    const urls = opened()
      .slice(before)
      .map((text) => new URL(text))
    expect(urls.map(({ pathname }) => pathname)).toEqual([BEN, CHI])
    expect(urls[0].searchParams.get('body')).not.toContain('Chi')
    return urls.map(({ searchParams }) => searchParams.get('body')!)
  }
  await drafts('Invite')
  for (const body of await drafts('Remind')) {
    const guest = await phone()
    await guest.goto(ui.linkIn(body))
    await expect(guest.getByText('Ada and the people you meet learn the time')).toBeVisible()
    await sendButton(guest).tap()
    await expect(ui.region(guest, 'Your answer')).toBeVisible()
  }
  expect((await ui.result(page)).map(({ title }) => title).sort()).toEqual([
    'Interview: Ben',
    'Interview: Chi',
  ])
  await inspect(page, 'mail-observer')
  expect((await drafts('Tell everyone'))[0]).toMatch(/Interview: Ben\r\nMonday.*Tokyo time/)

  await saveInto(desktop, join(folder, 'all.ics'))
  await ui.button(page, 'Save an .ics with the attendees').click()
  await expect(page.getByText('Saved.')).toBeVisible()
  const events = readFileSync(join(folder, 'all.ics'), 'utf8')
    .replaceAll('\r\n ', '')
    .split('BEGIN:VEVENT')
    .slice(1)
  expect(
    events.map((text) => [...text.matchAll(/^ATTENDEE.*:(.*)/gm)].map(([, to]) => to).join()).sort(),
  ).toEqual([BEN, CHI])
})
