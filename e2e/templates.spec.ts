/**
 * Each template from an empty profile to the saved .ics, in Berlin, New York and Kathmandu.
 * Berlin's clocks go forward on 28 March 2027; New York's did on the 14th; Kathmandu is at +05:45.
 */
import { expect, type Page } from '@playwright/test'
import { calendar, savedEvents } from './files.ts'
import { inspect } from './inspect.ts'
import { ADA, BEN, CHI, test } from './peers.ts'
import * as ui from './steps.ts'

/** Friday and Monday, 14:00 to 17:00 in Berlin: from 13:00 UTC, then from 12:00 UTC. */
const DATES = { from: '2027-03-26', to: '2027-03-29', hours: [14 * 60, 17 * 60] as [number, number] }

async function gather(
  start,
  form: Omit<ui.PlanForm, 'guests' | 'from' | 'to'>,
  prepare?: (page: Page) => Promise<void>,
) {
  const peers = await Promise.all([ADA, BEN, CHI].map(start))
  const [ada, ben, chi] = peers.map(({ page }) => page)
  await ui.fillPlan(ada, { ...DATES, guests: [BEN, CHI], ...form })
  await prepare?.(ada)
  const invitation = await ui.submitPlan(ada)
  await ui.join(ben, invitation, 'Ben')
  // As an email would break it.
  await ui.join(chi, invitation.replace(/.{60}/g, '$&\r\n  '), 'Chi')
  // Kathmandu's evening and New York's morning both count.
  for (const page of [ben, chi]) await ui.field(page, 'Keep to my working hours').uncheck()
  return { peers, ada, ben, chi }
}

test('one meeting lands on the only good time, after the clock change', async ({ start }) => {
  const { peers, ada, ben, chi } = await gather(start, { title: 'Kick-off' })
  await ui.addCalendar(ada, calendar('ada.ics', ADA.zone, [['20270326T140000', '20270326T170000']]))
  // Monday, 12:00 to 13:00 UTC.
  await ui.addCalendar(ben, calendar('ben.ics', BEN.zone, [['20270329T080000', '20270329T090000']]))
  await ui.button(ben, 'Next week').click()
  await expect(ui.cell(ben, [0, 0])).toHaveAccessibleName(/^Monday, March 29, 8:00\sAM: Busy$/)
  // Monday, 13:00 to 13:30 UTC.
  await ui.button(chi, 'Next week').click()
  await ui.paint(chi, 'If need be', [4, 0], [5, 0])
  await expect(ui.cell(chi, [4, 0])).toHaveAccessibleName(/^Monday,? 29 March, 18:45: If need be$/)

  for (const page of [ada, ben, chi]) await ui.send(page)

  const saved = []
  for (const [page, local] of [
    [ada, '15:30'],
    [ben, '9:30'],
    [chi, '19:15'],
  ] as const) {
    await ui.result(page)
    await expect(page.locator('time')).toContainText(local)
    saved.push(await savedEvents(page))
  }
  const event = { title: 'Kick-off', start: '2027-03-29T13:30:00Z', end: '2027-03-29T14:30:00Z' }
  expect(saved).toEqual(Array(3).fill([{ ...event, uid: saved[0][0].uid }]))
  for (const peer of peers) expect(await peer.notifications()).toContain('The schedule is agreed.')

  // The agreed time is busy in the next plan, and the calendar is remembered.
  await ui.button(ada, 'Plans').click()
  await ui.createPlan(ada, { ...DATES, title: 'Follow-up', guests: [BEN] })
  await ui.openTimes(ada)
  await expect(ui.cell(ada, [0, 0])).toHaveAccessibleName(/14:00: Busy$/)
  await ui.button(ada, 'Next week').click()
  await expect(ui.cell(ada, [3, 0])).toHaveAccessibleName(/15:30: Agreed in Tacit/)
})

test('a slot each, by P-SyncBB, shows each guest only their own', async ({ start }) => {
  const form = {
    title: 'Pitches',
    template: 'A slot each',
    attend: false,
    hideGuests: false,
    step: 60,
    protocol: 'P-SyncBB',
  } as const
  const { ada, ben, chi } = await gather(start, form, (page) =>
    inspect(page, 'editor-options', { technical: true }),
  )
  // Ben can make only Monday at 12:00 UTC. Chi likes that best too, and would take 14:00.
  await ui.paint(ben, 'Never', [0, 0], [5, 0])
  await ui.button(ben, 'Next week').click()
  await ui.paint(ben, 'Never', [2, 0], [5, 0])
  await ui.paint(chi, 'If need be', [0, 0], [11, 0])
  await ui.button(chi, 'Next week').click()
  await ui.paint(chi, 'Never', [4, 0], [7, 0])
  await ui.paint(chi, 'Okay', [8, 0], [11, 0])
  await expect(ben.getByText('This plan exposes calendars')).toBeVisible()
  await inspect(ben, 'times-exposed')
  await ui.button(ben, 'Who can learn what, in full').click()
  await expect(ben.getByRole('dialog')).toContainText('Chi learns the whole final schedule')
  await ui.confirm(ben, 'Close')
  for (const page of [ada, ben, chi]) await ui.send(page)

  expect(await ui.result(ada)).toEqual([])
  await inspect(ada, 'result-absent')
  expect(await ui.result(ben)).toEqual([{ title: 'Pitches: Ben', start: '2027-03-29T12:00:00Z' }])
  expect(await ui.result(chi)).toEqual([{ title: 'Pitches: Chi', start: '2027-03-29T14:00:00Z' }])
  expect(await savedEvents(ben)).toMatchObject([{ start: '2027-03-29T12:00:00Z' }])
  expect(await savedEvents(chi)).toMatchObject([{ start: '2027-03-29T14:00:00Z' }])
})

test('several meetings follow a rule and a wish', async ({ start }) => {
  const meetings: ui.PlanForm['meetings'] = [
    { title: 'Kick-off', people: { Ada: 'Required', Ben: 'Required' } },
    { title: 'Terms', minutes: 90, people: { Ada: 'Required', Chi: 'Required', Ben: 'Optional' } },
  ]
  const { ada, ben, chi } = await gather(
    start,
    { title: 'Due diligence', template: 'Several meetings', meetings },
    async (page) => {
      await ui.button(page, 'Add a rule').click()
      await ui.field(page, 'Gap').selectOption({ label: 'by 7 days or more' })
      await ui.button(page, 'Create plan').click()
      await expect(page.getByText('The rule ("Kick-off" before "Terms") cannot be met')).toBeVisible()
      await inspect(page, 'editor-several')
      await ui.field(page, 'Gap').selectOption({ label: 'by 30 minutes or more' })
    },
  )
  // Both on Monday would fit in one way only. Chi wants them on one day, and Ada would rather not have Friday.
  await ui.openTimes(ada)
  await ui.paint(ada, 'Okay', [0, 0], [5, 0])
  await ui.button(ada, 'Next week').click()
  await ui.paint(ada, 'Okay', [5, 0])
  // Without the wish, Ben's dislike of Monday's first hour would move the kick-off to Friday.
  await ui.button(ben, 'Next week').click()
  await ui.paint(ben, 'Okay', [0, 0])
  await ui.button(ben, 'Previous week').click()
  await ui.paint(ben, 'If need be', [5, 0])
  await expect(ui.button(chi, 'Add a wish')).toBeInViewport()
  await ui.button(chi, 'Add a wish').click()
  await ui.field(chi, 'How it should fall').selectOption({ label: 'before' })
  await ui.field(chi, 'Weight').selectOption({ label: 'is a must' })
  await expect(chi.getByText('This must goes against the plan’s rules')).toBeVisible()
  await ui.field(chi, 'How it should fall').selectOption({ label: 'on the same day as' })
  await ui.field(chi, 'Weight').selectOption({ label: 'matters a lot' })
  await inspect(chi, 'times-wishes')
  await ui.button(ben, 'Add a wish').click()
  await ui.field(ben, 'How it should fall').selectOption({ label: 'after' })
  for (const page of [ada, ben, chi]) await ui.send(page)

  const kickOff = { title: 'Kick-off', start: '2027-03-29T12:00:00Z' }
  const terms = { title: 'Terms', start: '2027-03-29T13:30:00Z' }
  expect(await ui.result(ada)).toEqual([kickOff, terms])
  expect(await ui.result(ben)).toEqual([kickOff, terms])
  expect(await ui.result(chi)).toEqual([terms])
  await expect(ui.region(ben, 'Where you gave way')).toContainText(
    '“Kick-off” after “Terms”, which was not met',
  )
  await inspect(ben, 'result-several')
  const saved = await savedEvents(ada)
  expect(saved).toMatchObject([kickOff, terms])
  expect(await savedEvents(chi)).toEqual([saved[1]])
})
