/** Everyone answers, and the time is simply found. */
import { expect } from '@playwright/test'
import { formatSetupLink, formatTrusteeLink } from '../shared/api/connection.ts'
import { inspect } from './inspect.ts'
import { ADA, DEV, EVA, test } from './peers.ts'
import * as ui from './steps.ts'

const NORTH = 'Use the trustee “Northwind” at 127.0.0.1'

test('one setup link gives a relay and its trustee, and no guest has to come back', async ({
  clock,
  start,
  relay,
}) => {
  const { address } = await relay({ token: 'open sesame', trustee: 'Northwind' })
  const [ada, dev, eva] = await Promise.all([ADA, DEV, EVA].map(start))
  await ui.button(ada.page, 'New plan').click()
  await expect(ui.heading(ada.page, 'Are your guests on this network?')).toBeInViewport()
  await ada.page.getByRole('radio', { name: 'No, some are elsewhere' }).check()
  await ui.button(ada.page, 'Copy the message').click()
  expect(await ada.page.evaluate(() => navigator.clipboard.readText())).toContain('tacit relay --setup-link')
  await inspect(ada.page, 'guests-elsewhere', { technical: true })
  await ui.button(ada.page, 'paste it under Settings').click()
  await ui.field(ada.page, 'Setup link').fill(formatSetupLink({ address, token: 'open sesame' }))
  await ui.button(ada.page, 'Use this relay').click()
  await ui.button(ada.page, /^Plans/).click()

  await ui.fillPlan(ada.page, { title: 'Review', guests: [DEV, EVA] })
  const who = ui.region(ada.page, 'Who finds the time')
  await expect(ui.field(who, NORTH)).toBeChecked()
  await expect(who).toContainText(
    'The time is found by you and the unchecked trustee “Northwind”. Neither can read',
  )
  await who.scrollIntoViewIfNeeded()
  await inspect(ada.page, 'form-trustee')
  const invitation = await ui.submitPlan(ada.page)
  await ui.send(ada.page)
  await ada.quit()

  for (const [guest, { name }] of [
    [dev, DEV],
    [eva, EVA],
  ] as const) {
    await ui.join(guest.page, invitation, name)
    await expect(
      guest.page.getByText('Ada and the unchecked trustee “Northwind” worked together'),
    ).toBeVisible()
    await expect(ui.field(guest.page, 'Keep my answers on this device')).not.toBeChecked()
    if (guest === dev) await inspect(dev.page, 'guest-trustee')
    await ui.send(guest.page)
    await expect(ui.status(guest.page)).toContainText('You can close Tacit.')
    await guest.quit()
  }
  await ada.resume()
  await ui.openPlan(ada.page, 'Review')
  const agreed = await ui.result(ada.page)
  await ada.quit()
  await dev.resume()
  await ui.openPlan(dev.page, 'Review')
  expect(await ui.result(dev.page)).toEqual(agreed)

  // Weeks later the meeting is over, and the same people are four clicks away.
  clock.moveTo('2027-04-05T09:00Z')
  await ada.resume()
  await ui.openPlan(ada.page, 'Review')
  await expect(ui.heading(ada.page, 'This meeting is over')).toBeVisible()
  await expect(ui.button(ada.page, 'Add to calendar')).toBeHidden()
  await inspect(ada.page, 'over')
  await ui.choose(ada.page, 'More about this plan', 'Plan again')
  await ui.button(ada.page, 'Create plan').click()
  await expect(ada.page.getByText(/^1 hour · 12\s?–\s?16 Apr/)).toBeVisible()
  expect(await ada.clicks()).toBe(4)
  await ui.openOverview(ada.page)
  await expect(ui.person(ada.page, 'Eva')).toContainText('Meadow')
})

test('a form that is open when the relay is set takes up its trustee', async ({ start, relay }) => {
  const [{ address }, { page }] = await Promise.all([relay({ trustee: 'Northwind' }), start(ADA)])
  await ui.button(page, 'New plan').click()
  await expect(ui.heading(page, 'Are your guests on this network?')).toBeVisible()
  const other = await page.context().newPage()
  await other.goto(page.url())
  await ui.button(other, 'Ada Settings').click()
  await ui.field(other, 'Setup link').fill(address)
  await ui.button(other, 'Use this relay').click()
  await expect(ui.field(page, NORTH)).toBeChecked()
  await expect(ui.heading(page, 'Are your guests on this network?')).toBeHidden()
})

test('a second trustee is added, is named when it is down, and is done without', async ({ start, relay }) => {
  const [north, quay] = await Promise.all([relay({ trustee: 'Northwind' }), relay({ trustee: 'Quay' })])
  const [{ page: ada }, { page: dev }] = await Promise.all([
    start({ ...ADA, relay: north.address }),
    start(DEV),
  ])
  await ui.fillPlan(ada, { title: 'Review', guests: [DEV] })
  await ui.button(ada, 'Add a second trustee').click()
  await ui.field(ada, 'Trustee link').fill('Quay')
  await ada.keyboard.press('Enter')
  await expect(ada.getByRole('alert')).toContainText('A trustee is named by a setup link')
  await ui.field(ada, 'Trustee link').fill(formatTrusteeLink({ address: quay.address }))
  await ui.button(ada, 'Add this trustee').click()
  await expect(ui.region(ada, 'Who finds the time')).toContainText('even while every app is closed')
  const invitation = await ui.submitPlan(ada)
  await ui.send(ada)
  await expect(ui.status(ada)).toContainText('You can close Tacit.')

  await quay.quit()
  await ui.join(dev, invitation, 'Dev')
  await ui.send(dev)
  await expect(ui.status(dev)).toContainText('Waiting for the unchecked trustee “Quay” to come online')
  await expect(ada.getByText('The trustee “Quay” at 127.0.0.1 cannot be reached')).toBeVisible()
  await inspect(ada, 'trustee-down')
  await inspect(dev, 'trustee-down-guest')
  await ui.button(ada, 'Change the trustees').click()
  await expect(ui.field(ada, NORTH)).toBeChecked()
  await inspect(ada, 'change-trustees')
  await ui.confirm(ada, 'Change them')
  await expect(ada.getByRole('dialog')).toBeHidden()
  await ui.send(dev)
  expect(await ui.result(dev)).toEqual(await ui.result(ada))
})

test('P-SyncBB says why it takes no trustee, and Help has the guide', async ({ start, relay }) => {
  const { page } = await start({ ...ADA, relay: (await relay({ trustee: 'Northwind' })).address })
  await ui.fillPlan(page, { title: 'Review', guests: [DEV], protocol: 'P-SyncBB' })
  await expect(ui.region(page, 'Who finds the time')).toContainText('P-SyncBB cannot use a trustee')
  await ui.submitPlan(page)
  await expect(ui.region(page, 'Trustees')).toBeHidden()

  await ui.button(page, 'Help').click()
  await expect(ui.heading(page, 'If you were invited')).toBeVisible()
  await ui.button(page, 'Running a relay').click()
  await expect(page.getByText('--setup-link').first()).toBeVisible()
  await inspect(page, 'help', { technical: true })
})
