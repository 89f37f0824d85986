/** A new laptop, a guest who would rather not help, and a plan that outlives its dates. */
import { expect } from '@playwright/test'
import { inspect } from './inspect.ts'
import { ADA, DEV, EVA, test } from './peers.ts'
import * as ui from './steps.ts'

const HELPS = 'My app helps to find the time'

test('a guest declines the open place, and later moves to a new device with one click of the organiser’s', async ({
  start,
  relay,
}) => {
  const ada = (await start({ ...ADA, relay: (await relay()).address })).page
  const [dev, eva, laptop] = (await Promise.all([DEV, EVA, DEV].map(start))).map(({ page }) => page)
  const invitation = await ui.createPlan(ada, { title: 'Review', guests: [DEV, EVA] })
  await ui.send(ada)
  await ui.join(dev, invitation, 'Dev')
  await expect(ui.field(dev, HELPS)).toBeChecked()
  await ui.field(dev, HELPS).uncheck()
  await expect(dev.getByText('You may have to open Tacit once more.')).toBeVisible()
  await inspect(dev, 'open-place')
  await ui.send(dev)
  await ui.join(eva, invitation, 'Eva')
  await ui.send(eva)
  const agreed = await ui.result(dev)
  await expect(ui.person(ada, 'Eva')).toContainText('Helps find the time')

  await ui.openInvitation(laptop, invitation)
  await inspect(laptop, 'new-device')
  await ui.button(laptop, /^Go on as Dev/).click()
  await expect(ada.getByRole('list', { name: 'Requests to join' })).toContainText('on a new device')
  await inspect(ada, 'new-device-request')
  await inspect(laptop, 'new-device-asking')
  await ui.button(ada, 'Agree').click()
  expect(await ui.result(laptop)).toEqual(agreed)
  await expect(laptop.getByText('Ada passed these times on')).toBeVisible()
  await inspect(laptop, 'new-device-result')
  await expect(dev.getByText('Another device may now answer as you')).toBeVisible()
})

test('a plan whose dates have passed says so, and goes on with new ones', async ({ start, clock }) => {
  const ada = await start(ADA)
  await ui.createPlan(ada.page, { title: 'Review', guests: [DEV], deadline: '' })
  await ui.send(ada.page)
  await ada.quit()
  clock.moveTo('2027-03-29T09:00Z')
  await ada.resume()
  const { page } = ada
  await ui.openPlan(page, 'Review')
  await expect(ui.heading(page, 'The dates have passed')).toBeVisible()
  await inspect(page, 'expired')
  await ui.button(page, 'Choose new dates').click()
  await ui.field(page, 'Last day').fill('2027-04-09')
  await ui.field(page, 'First day').fill('2027-04-05')
  await ui.button(page, 'Save changes').click()
  await ui.send(page)
  await expect(ui.status(page)).toContainText('Waiting for Dev to answer')
})
