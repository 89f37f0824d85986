/** Takes the manual's picture: `TACIT_TOOL=picture npm run test:e2e`. */
import { expect } from '@playwright/test'
import { calendar } from '../files.ts'
import { ADA, BEN, CHI, test } from '../peers.ts'
import * as ui from '../steps.ts'

test('the week grid', async ({ start }) => {
  const { page } = await start(ADA)
  await ui.createPlan(page, {
    title: 'Contract review',
    guests: [BEN, CHI],
    from: '2027-03-22',
    to: '2027-04-02',
  })
  const events = [
    ['20270322T090000', '20270322T100000', 'RRULE:FREQ=WEEKLY;BYDAY=MO,WE'],
    ['20270323T133000', '20270323T153000'],
    ['20270325T100000', '20270325T113000', 'STATUS:TENTATIVE'],
    ['20270326T103000', '20270326T113000'],
  ]
  await ui.addCalendar(page, calendar('work.ics', ADA.zone, events))
  await ui.field(page, 'Only in my working hours').check()
  await ui.paint(page, 'Okay', [6, 0], [7, 4])
  await ui.paint(page, 'Never', [11, 4], [15, 4])
  await ui.paint(page, 'If need be', [14, 0], [15, 1])
  await ui.heading(page, 'Contract review').click()
  await expect(page.getByText('Added work.ics')).toBeHidden()
  await page.screenshot({ path: 'docs/images/times.png' })
})
