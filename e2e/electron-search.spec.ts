/** Plans that are too large to compare every schedule, in real apps. New plans get the fixed search. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, type Page } from '@playwright/test'
import { snapshot, test, type Desktop } from './electron-app.ts'
import * as ui from './steps.ts'

/** A new plan is for Monday 22 to Friday 26 March, from 9 to 17. Each time here is a day of that month and an hour. */
function calendarFile(folder: string, name: string, status: string, spans: [from: string, to: string][]) {
  const events = spans.flatMap(([from, to], index) => [
    'BEGIN:VEVENT',
    `UID:${index}`,
    `DTSTART:202703${from}00Z`,
    `DTEND:202703${to}00Z`,
    `STATUS:${status}`,
    'END:VEVENT',
  ])
  const path = join(folder, `${name}.ics`)
  writeFileSync(path, ['BEGIN:VCALENDAR', 'VERSION:2.0', ...events, 'END:VCALENDAR', ''].join('\r\n'))
  return path
}

async function open(launch: () => Promise<Desktop>, names: string[]) {
  const apps: Desktop[] = []
  for (const name of names) {
    apps.push(await launch())
    await ui.firstRun(apps.at(-1)!.page, name)
  }
  return apps
}

const picture = (page: Page, name: string) => page.screenshot({ path: test.info().outputPath(`${name}.png`) })

test('a slot each has slots that do not overlap, opens nothing, and is proven', async ({
  launch,
  folder,
}) => {
  const guests = ['Birch', 'Cedar', 'Dogwood']
  const apps = await open(launch, ['Alder', ...guests])
  const [host, ...others] = apps.map(({ page }) => page)
  const invitation = await ui.createPlan(host, {
    template: 'A slot each',
    title: 'Interviews',
    minutes: 30,
    hideGuests: false,
    guests: guests.map((name) => ({ name })),
  })
  // Birch can make three slots, Cedar the first two of them, and Dogwood only the first.
  for (const [index, until] of ['1130', '1100', '1030'].entries()) {
    await ui.join(others[index], invitation, guests[index])
    const busy = calendarFile(folder, guests[index], 'CONFIRMED', [
      ['22T0000', '24T1000'],
      [`24T${until}`, '27T0000'],
    ])
    await ui.addCalendar(others[index], busy)
  }
  await picture(others[0], 'slots-before-send')
  for (const { page } of apps) await ui.send(page)

  const starts = await Promise.all(
    others.map(async (page) => (await ui.result(page)).map(({ start }) => start)),
  )
  expect(starts).toEqual(['11:00', '10:30', '10:00'].map((time) => [`2027-03-24T${time}:00Z`]))
  expect(await ui.result(host)).toHaveLength(3)
  await picture(host, 'slots-result')
  const [{ plan, result, holders }] = (await snapshot(apps[0])).plans
  expect([plan!.search, plan!.meetings[0].starts.length, holders.ids.length]).toEqual(['fixed', 80, 2])
  expect(result).toMatchObject({ proven: true, number: 1 })
})

test('several meetings say when a schedule is unproven, and the exact search asks everyone again', async ({
  launch,
  folder,
}) => {
  const apps = await open(launch, ['Alder', 'Birch', 'Cedar'])
  const [alder, birch, cedar] = apps.map(({ page }) => page)
  await ui.fillPlan(alder, {
    template: 'Several meetings',
    title: 'Due diligence',
    guests: [{ name: 'Birch' }, { name: 'Cedar' }],
    step: 15,
    meetings: [
      { title: 'Kick-off', people: { Alder: 'Required', Birch: 'Required' } },
      { title: 'Terms', people: { Alder: 'Required', Cedar: 'Required' } },
      { title: 'Notes', people: { Alder: 'Required' } },
    ],
  })
  await ui.button(alder, 'Add a rule').click()
  const invitation = await ui.submitPlan(alder)
  await ui.join(birch, invitation, 'Birch')
  await ui.join(cedar, invitation, 'Cedar')
  // The kick-off must come first, but Birch would rather have Friday and Cedar Monday. Each has more good starts
  // than a shortlist holds, so the fixed search cannot rule out that two of them go together.
  await ui.addCalendar(birch, calendarFile(folder, 'Birch', 'TENTATIVE', [['22T0000', '26T0000']]))
  await ui.addCalendar(cedar, calendarFile(folder, 'Cedar', 'TENTATIVE', [['23T0000', '27T0000']]))
  for (const page of [alder, birch, cedar]) await ui.send(page)

  for (const page of [alder, birch, cedar]) {
    await ui.result(page)
    await expect(page.getByText('it may not be the very best schedule')).toBeVisible()
  }
  await expect(ui.button(birch, 'Use the exact search')).toBeHidden()
  await picture(alder, 'unproven')
  await ui.button(alder, 'Use the exact search').click()
  await picture(alder, 'exact-question')
  await ui.confirm(alder, 'Ask everyone again')

  await expect(cedar.getByText('could read all your answers').first()).toBeVisible()
  await picture(cedar, 'asked-again')
  for (const page of [alder, birch, cedar]) await ui.send(page)
  await expect(alder.getByText('This is result 2 of the plan')).toBeVisible({ timeout: 90_000 })
  await expect(alder.getByText('it may not be the very best schedule')).toBeHidden()
})
