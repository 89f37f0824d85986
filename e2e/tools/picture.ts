/** Takes the manual's pictures: `TACIT_TOOL=picture npm run test:e2e`. */
import { readFileSync } from 'node:fs'
import { expect } from '@playwright/test'
import { calendar, file, published } from '../files.ts'
import { ADA, BEN, DEV, test } from '../peers.ts'
import { personalLink } from '../../shared/api/page.ts'
import * as site from '../page/fixtures.ts'
import * as ui from '../steps.ts'

const TITLES = ['Team meeting', 'Budget workshop', 'Supplier visit', 'Dentist']

test('the week grid, and the result', async ({ start, relay }) => {
  const peers = await Promise.all([{ ...ADA, relay: (await relay()).address }, BEN, DEV].map(start))
  const [ada, ben, dev] = peers.map(({ page }) => page)
  await ada.setViewportSize({ width: 1280, height: 910 })
  await ui.fillPlan(ada, { title: 'Contract review', guests: [BEN, DEV], to: '2027-04-02' })
  await ada.getByText('Place, link and notes').click()
  await ui.field(ada, 'Place').fill('Video call')
  const invitation = await ui.submitPlan(ada)
  for (const [page, name] of [
    [ben, 'Ben'],
    [dev, 'Dev'],
  ] as const) {
    await ui.join(page, invitation, name)
    await ui.send(page)
  }

  const events = calendar('events.ics', ADA.zone, [
    ['20270322T090000', '20270322T100000', 'RRULE:FREQ=WEEKLY;BYDAY=MO,WE'],
    ['20270323T133000', '20270323T153000'],
    ['20270325T100000', '20270325T113000', 'STATUS:TENTATIVE'],
    ['20270326T103000', '20270326T113000'],
  ])
  const titled = readFileSync(events, 'utf8').replace(/Private matter (\d)/g, (_, k) => TITLES[k])
  const { address } = await published(file('work.ics', titled))
  await ui.openTimes(ada)
  await ui.button(ada, 'Add a calendar').click()
  await ui.field(ada, 'Calendar address').fill(address)
  await ui.field(ada, 'Name').fill('Work')
  await ui.confirm(ada, 'Add')
  await expect(ui.cell(ada, [0, 0])).toHaveText(TITLES[0])
  await ui.paint(ada, 'Okay', [6, 0], [7, 4])
  await ui.paint(ada, 'Never', [11, 4], [15, 4])
  await ui.paint(ada, 'If need be', [11, 0], [15, 0])
  await ui.heading(ada, 'Contract review').click()
  await ada.screenshot({ path: 'docs/images/times.png' })

  await ui.send(ada)
  await ui.result(ada)
  await expect(ada.getByText('Keep Tacit running')).toBeHidden()
  await ada.screenshot({ path: 'docs/images/result.png' })
})

site.test('a guest’s week on a phone', async ({ ada, phone }) => {
  const { link } = await ada.host(site.planFor(['Ben', 'Dev'], { title: 'Contract review' }))
  const page = await phone({ deviceScaleFactor: 2, viewport: { width: 390, height: 760 } })
  await page.goto(personalLink(link, 'ben'))
  await site.dayButton(page, 4).tap()
  for (const row of [0, 1, 2]) await ui.cell(page, [row, 0]).tap()
  for (const row of [4, 5, 6, 7]) await ui.cell(page, [row, 2]).tap()
  await ui.heading(page, 'Contract review').evaluate((title) => title.scrollIntoView({ block: 'end' }))
  await page.screenshot({ path: 'docs/images/phone.png' })
})
