/** An organiser in the real desktop app, and two guests who have only the link and a phone. */
import { expect, mergeTests } from '@playwright/test'
import { test as desktopTest } from './electron-app.ts'
import { at, date, dayButton, sendButton, test as pageTest, ZONE } from './page/fixtures.ts'
import * as ui from './steps.ts'

const test = mergeTests(pageTest, desktopTest)

test('the organiser’s links open on a phone, and all three get the time', async ({ site, launch, phone }) => {
  const args = ['--now', new Date().toISOString(), site.setupLink]
  const { app, page } = await launch({ args, env: { ...site.trust, TZ: ZONE } })
  await ui.firstRun(page, 'Ada', 'Northwind')
  await ui.button(page, 'Use this relay').click()
  await ui.button(page, /^Plans/).click()
  const guests = ['Ben', 'Chi'].map((name) => ({ name, organization: `${name} Ltd` }))
  await ui.createPlan(page, { title: 'Review', guests, from: date(0), to: date(4) })
  await ui.send(page)
  await page.getByText('A link for each guest').click()

  const phones = []
  for (const [day, { name }] of guests.entries()) {
    await ui.button(page, `Copy invitation for ${name}`).click()
    const copied = () => app.evaluate(({ clipboard }) => clipboard.readText())
    await expect.poll(copied).toContain(`Hello ${name}`)
    const guest = await phone()
    await guest.goto(ui.linkIn(await copied()))
    await dayButton(guest, day).tap()
    await sendButton(guest).tap()
    await expect(ui.region(guest, 'Your answer')).toBeVisible()
    phones.push(guest)
  }
  for (const each of [page, ...phones])
    expect(await ui.result(each)).toEqual([{ title: 'Review', start: at(2, '09:00') }])
})
