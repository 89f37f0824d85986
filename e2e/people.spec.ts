/** People who come and go, and what they type. */
import { expect } from '@playwright/test'
import { calendar, downloaded } from './files.ts'
import { inspect } from './inspect.ts'
import { ADA, BEN, CHI, test } from './peers.ts'
import * as ui from './steps.ts'

const DAY = { title: 'Review', guests: [BEN], from: '2027-03-22', to: '2027-03-22' }

test('a guest changes an answer, goes away, is replaced, and the plan is cancelled', async ({ start }) => {
  const [host, guest, { page: chi }] = await Promise.all([ADA, BEN, CHI].map(start))
  const [ada, ben] = [host.page, guest.page]
  const invitation = await ui.createPlan(ada, DAY)
  await ui.field(ada, 'Let people in without asking me').check()
  await ui.join(ben, invitation, 'Ben')
  await ui.accept(ben)
  const people = ui.region(ada, 'People')
  await expect(people).toContainText(/Online, direct\s+Accepted/)

  await ui.goTo(ben, 'Your times')
  await ui.cell(ben, [0, 0]).click()
  await expect(ui.cell(ben, [0, 0])).toHaveAccessibleName(/Good$/)
  await inspect(ben, 'times-locked')
  await ui.button(ben, 'Change my answers').click()
  await ui.paint(ben, 'Never', [0, 0])
  await expect(people).not.toContainText('Accepted')
  await ui.button(ben, 'Continue').dblclick()
  await expect(ui.button(ben, 'Accept')).toBeVisible()

  await guest.quit()
  await ada.getByText('Why can’t Ben be reached?').click()
  await expect(people).toContainText('nothing is listening there')
  await inspect(ada, 'lobby-offline')
  await expect(people.getByText('Ask Ben to open Tacit')).toBeVisible()
  await guest.resume()
  await expect(ben.getByText('Your turn')).toBeVisible()
  await ben.getByRole('button', { name: DAY.title }).click()
  await ui.goTo(ben, 'Your times')
  await expect(ui.cell(ben, [0, 0])).toHaveAccessibleName(/Never$/)
  await expect(people).toContainText('Online')

  await ui.choose(ada, 'Options for Ben', 'Replace with someone else')
  await ui.confirm(ada, 'Free the seat')
  await expect(ben.getByText('Ada removed you from the plan.')).toBeVisible()
  await inspect(ben, 'closed')
  await ui.join(chi, await ui.invitationOf(ada), 'Ben')
  await expect(chi.getByRole('grid')).toBeVisible()
  await ui.choose(ada, 'More about this plan', 'Cancel the plan')
  await ui.confirm(ada, 'Cancel the plan')
  await expect(chi.getByText('Ada cancelled the plan.')).toBeVisible()
})

test('markup in a name or a title stays text', async ({ start }) => {
  const [title, name] = ['<img src=x onerror=alert(1)> & "Q"', `<i>Ben</i>${'n'.repeat(150)}`]
  const [{ page: ada }, { page: ben }] = await Promise.all([
    start({ ...ADA, name: '<i>Ada</i>' }),
    start({ ...BEN, name, organization: '<script>1</script>' }),
  ])
  const asText = async (page, ...texts: string[]) => {
    for (const text of texts) await expect(page.locator('main')).toContainText(text)
    await expect(page.locator('body').locator('img, i, script')).toHaveCount(0)
  }
  await ui.join(ben, await ui.createPlan(ada, { ...DAY, title, guests: [{ name }] }), name)
  await asText(ben, title, '<i>Ada</i>')
  await asText(ada, name, '<script>1</script>')
  await inspect(ada, 'lobby-request')
  await ui.admit(ada, name)
  for (const page of [ada, ben]) await ui.accept(page)
  expect(await ui.result(ada)).toMatchObject([{ title }])
  await asText(ada, name)
  const saved = await downloaded(ada, () => ui.button(ada, 'Add to calendar').click())
  expect(saved.name).toMatch(/^[\w ]+\.ics$/)
  await ui.button(ada, 'Plans').click()
  await asText(ada, title)
})

test('a long search is announced beforehand, and can be stopped', async ({ start }) => {
  const guests = [BEN, CHI, { ...BEN, name: 'Dev', organization: 'Quay' }]
  const [ada, ...others] = (await Promise.all([ADA, ...guests].map(start))).map(({ page }) => page)
  await ui.fillPlan(ada, {
    ...DAY,
    to: '2027-03-26',
    guests,
    template: 'A slot each',
    attend: false,
    protocol: 'P-SyncBB',
    step: 10,
  })
  await ui.button(ada, 'Create plan').click()
  await expect(ada.getByRole('dialog')).toContainText('may take minutes')
  await ui.confirm(ada, 'Go ahead')
  await ui.field(ada, 'Let people in without asking me').check()
  for (const [index, page] of others.entries())
    await ui.join(page, await ui.invitationOf(ada), guests[index].name)
  await ui.goTo(others[0], 'Lobby')
  await expect(others[0].getByText('may take minutes')).toBeVisible()
  for (const page of [ada, ...others]) await ui.accept(page)
  await expect(ada.getByRole('progressbar')).toBeVisible()
  await inspect(ada, 'progress')
  await ui.button(others[0], 'Stop and keep the best so far').click()
  expect(await ui.result(others[1])).toHaveLength(1)
  await expect(others[1].getByText('there may be a better one')).toBeVisible()
})

test('two people who cannot reach each other meet at a relay from Settings', async ({ start, relay }) => {
  const address = await relay('open sesame')
  const [ada, ben] = (
    await Promise.all([ADA, BEN].map((person) => start({ ...person, listen: 'none' })))
  ).map(({ page }) => page)
  await ui.button(ada, 'Ada Settings').click()
  await ui.field(ada, 'Relay address').fill(address)
  for (const [token, state] of [
    ['wrong', 'Refused'],
    ['open sesame', 'Connected'],
  ]) {
    await ui.field(ada, 'Access token').fill(token)
    await ui.button(ada, 'Use this relay').click()
    await expect(ui.region(ada, 'Relay').getByRole('status')).toContainText(state)
  }
  await inspect(ada, 'settings-relay')
  await ui.button(ada, 'Plans').click()
  await ui.join(ben, await ui.createPlan(ada, DAY), 'Ben')
  await ui.admit(ada, 'Ben')
  await expect(ui.region(ada, 'People')).toContainText('Online, by relay')
})

test('after no solution, taking a calendar away is enough to run again', async ({ start }) => {
  const [ada, ben] = (await Promise.all([ADA, BEN].map(start))).map(({ page }) => page)
  await ui.join(ben, await ui.createPlan(ada, DAY), 'Ben')
  await ui.admit(ada, 'Ben')
  await ui.addCalendar(ben, calendar('away.ics', BEN.zone, [['20270321T000000', '20270323T000000']]))
  for (const page of [ada, ben]) await ui.accept(page)
  await ui.button(ben, 'Relax my answers').click()
  await ui.button(ben, 'Remove away.ics').click()
  await ui.button(ben, 'Continue').click()
  await expect(ada.getByText('Ben changed their answers. Please look again')).toBeVisible()
  for (const page of [ada, ben]) await ui.accept(page)
  expect(await ui.result(ada)).toMatchObject([{ start: '2027-03-22T08:00:00Z' }])
})
