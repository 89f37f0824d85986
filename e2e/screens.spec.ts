/** A plan's whole life between two people, with every screen on the way inspected. */
import { expect } from '@playwright/test'
import { calendar, savedEvents } from './files.ts'
import { inspect } from './inspect.ts'
import { ADA, BEN, test } from './peers.ts'
import * as ui from './steps.ts'

const WEEK = { title: 'Contract review', guests: [BEN], from: '2027-03-22', to: '2027-03-26' }

test('from first run, through no solution and a re-plan, to deletion', async ({ launch, start }) => {
  const [{ page: ada }, guest] = await Promise.all([launch(ADA), start(BEN)])
  const ben = guest.page
  await inspect(ada, 'welcome')
  await ui.firstRun(ada, ADA.name, ADA.organization)
  await inspect(ada, 'home-empty')
  await ui.fillPlan(ada, WEEK)
  await ui.heading(ada, 'New plan').scrollIntoViewIfNeeded()
  await inspect(ada, 'editor')
  const invitation = await ui.submitPlan(ada)
  await ui.button(ada, 'Copy link').click()
  await expect.poll(() => ada.evaluate(() => navigator.clipboard.readText())).toBe(invitation)
  await inspect(ada, 'lobby-invite')

  await ui.button(ben, 'Join with a link').click()
  await ui.field(ben, 'Invitation link').fill(invitation.slice(0, -20))
  await ui.button(ben, 'Continue').click()
  await expect(ben.getByRole('alert')).toContainText('invitation')
  await inspect(ben, 'join')
  await ui.field(ben, 'Invitation link').fill(invitation)
  await ui.button(ben, 'Continue').click()
  await expect(ben.getByRole('radio', { name: 'Ben' })).toBeChecked()
  await inspect(ben, 'seat')
  await ui.button(ben, 'Join').click()
  await expect(ui.heading(ben, 'Waiting for Ada to let you in')).toBeVisible()
  await inspect(ben, 'knocking')

  await ui.addCalendar(
    ada,
    calendar('work.ics', ADA.zone, [
      ['20270322T090000', '20270322T100000', 'RRULE:FREQ=WEEKLY;BYDAY=MO,WE,FR'],
      ['20270323T130000', '20270323T153000'],
      ['20270325T103000', '20270325T120000', 'STATUS:TENTATIVE'],
    ]),
  )
  await ui.paint(ada, 'Okay', [6, 0], [7, 4])
  await ui.paint(ada, 'Never', [10, 4], [15, 4])
  await ui.paint(ada, 'If need be', [14, 0], [15, 2])
  await inspect(ada, 'times')
  await ui.admit(ada, 'Ben')
  await ui.accept(ada)

  // Ben is away all week, and one of his events names a zone that does not exist.
  await ui.addCalendar(ben, calendar('away.ics', BEN.zone, [['20270321T000000', '20270328T000000']]))
  await ui.addCalendar(ben, calendar('odd.ics', 'Middle Earth', [['20270323T100000', '20270323T110000']]))
  await ui.field(ben, 'Only in my working hours').check()
  await ui.accept(ben)
  await expect(ben.getByRole('alert')).toContainText('Read the warnings')
  await expect(ben.getByText('Middle Earth')).toBeVisible()
  await expect(ben.getByText('You can make none of 75 starts')).toBeVisible()
  await inspect(ben, 'lobby-warnings')
  await inspect(ada, 'lobby-waiting')
  await ui.field(ben, 'I have checked these times myself').check()
  await ui.button(ben, 'Accept').click()
  await expect(ui.heading(ada, 'No time works for everyone')).toBeVisible()
  await inspect(ada, 'no-solution')

  await ui.button(ada, 'Widen the dates').click()
  await ui.button(ben, 'Relax my answers').click()
  // The first stroke reopens the plan, and the grid has to stay.
  await ui.paint(ben, 'If need be', [0, 1])
  await expect(ui.button(ben, 'Result')).toBeDisabled()
  await ui.button(ben, 'Remove odd.ics').click()
  await expect(ui.field(ada, 'Last day')).toHaveValue('2027-04-02')
  await ui.button(ada, 'Save changes').click()
  await expect(ben.getByText('Week 1 of 2')).toBeVisible()
  await expect(ben.getByText('Your answers have gone into 1 run already')).toBeVisible()
  await ui.goTo(ada, 'Your times')
  await expect(ui.cell(ada, [12, 4])).toHaveAccessibleName(/Never$/)
  await ui.accept(ada)
  await ui.goTo(ben, 'Lobby')
  await expect(ui.heading(ben, '1 run so far')).toBeVisible()
  await ui.accept(ben)
  // The first start in Ben's working hours: 09:00 in New York.
  expect(await ui.result(ben)).toMatchObject([{ start: '2027-03-29T13:00:00Z' }])
  await inspect(ben, 'result')
  const [first] = await savedEvents(ben)

  await ui.choose(ada, 'More about this plan', 'Change the plan')
  await ui.field(ada, 'First day').fill('2027-03-30')
  await ui.button(ada, 'Save changes').click()
  await ui.accept(ada)
  await expect(ben.getByText('The organiser changed the plan. Please look again')).toBeVisible()
  await expect(ben.getByText('stands until a new run ends')).toBeVisible()
  await ui.accept(ben)
  await ui.result(ben)
  expect(await savedEvents(ben)).toMatchObject([{ uid: first.uid, start: '2027-03-30T13:00:00Z' }])

  await ui.button(ben, 'Ben Settings').click()
  await expect(ui.field(ben, 'Only in my working hours')).toBeChecked()
  await inspect(ben, 'settings')
  await ui.button(ben, 'Plans').click()
  await inspect(ben, 'home')
  await ben.getByRole('button', { name: WEEK.title }).click()
  await ui.choose(ben, 'More about this plan', 'Delete the plan')
  await inspect(ben, 'confirm')
  await ui.confirm(ben, 'Delete')
  await expect(ui.heading(ben, 'Nothing planned yet')).toBeVisible()
})
