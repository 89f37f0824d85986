/** Nobody waits for anybody: people answer at different times through a real relay, or not at all. */
import { expect } from '@playwright/test'
import { inspect } from './inspect.ts'
import { ADA, BEN, DEV, EVA, test, type Peer } from './peers.ts'
import * as ui from './steps.ts'

const TITLE = 'Planning'
const AFTER_THE_DEADLINE = '2027-03-19T09:00Z'
const at = (day: number) => [{ start: `2027-03-${day}T08:00:00Z` }]

/** Rules out one day, sends, reads the line about closing Tacit, and closes it whatever that says. */
async function answerAndGo({ page, quit }: Peer, day: number, advice: string) {
  await ui.openTimes(page)
  await ui.paint(page, 'Never', [0, day - 22], [15, day - 22])
  await ui.send(page)
  await expect(ui.status(page)).toContainText(advice)
  await quit()
}

async function comeBack({ page, resume }: Peer, title = TITLE) {
  await resume()
  await ui.openPlan(page, title)
  return page
}

const HOLDER = 'Keep Tacit running: yours is one of the apps'
const DONE = 'You can close Tacit'

test('at the deadline a plan goes ahead without a silent optional person, and a new title disturbs nobody', async ({
  start,
  relay,
  clock,
}) => {
  const ada = await start({ ...ADA, relay: (await relay()).address })
  const guests = [DEV, EVA, { ...BEN, attendance: 'Optional' as const }]
  const invitation = await ui.createPlan(ada.page, { title: TITLE, guests })
  await answerAndGo(ada, 22, HOLDER)
  const dev = await start(DEV)
  await ui.join(dev.page, invitation, 'Dev')
  await answerAndGo(dev, 23, HOLDER)
  const eva = await start(EVA)
  await ui.join(eva.page, invitation, 'Eva')
  await answerAndGo(eva, 24, DONE)

  await comeBack(ada)
  await expect(ui.status(ada.page)).toContainText(/Waiting for Ben to answer, until Thu,? 18 Mar, 17:00/)
  await ui.choose(ada.page, 'More about this plan', 'Change the plan')
  await ui.field(ada.page, 'Title').fill('Spring planning')
  await inspect(ada.page, 'editor-change')
  await ui.button(ada.page, 'Save changes').click()
  await expect(ui.region(ada.page, 'People')).toContainText('3 of 4 have answered')
  await expect(ui.status(ada.page)).toContainText(HOLDER)
  await ada.quit()

  // Only the two holders meet, and nobody presses anything.
  clock.moveTo(AFTER_THE_DEADLINE)
  await Promise.all([comeBack(ada, 'planning'), comeBack(dev, 'planning')])
  for (const { page } of [ada, dev]) expect(await ui.result(page)).toMatchObject(at(25))
  await expect(ada.page.getByText('The plan went ahead without Ben')).toBeVisible()
  for (const { page, quit } of [ada, dev]) {
    await expect(page.getByText('Keep Tacit running')).toBeHidden()
    await quit()
  }
  expect(await ui.result(await comeBack(eva, 'planning'))).toEqual([
    { title: 'Spring planning', ...at(25)[0] },
  ])
})

test('at the deadline a silent guest loses their slot, and the others get theirs', async ({
  start,
  relay,
  clock,
}) => {
  const [ada, dev] = await Promise.all([{ ...ADA, relay: (await relay()).address }, DEV].map(start))
  await ui.fillPlan(ada.page, { title: TITLE, template: 'A slot each', guests: [DEV, EVA] })
  await ui.button(ada.page, 'Create plan').click()
  await ui.openOverview(ada.page)
  const invitation = await ui.copyInvitation(ada.page, 'Dev')
  await answerAndGo(ada, 22, HOLDER)
  await ui.join(dev.page, invitation, 'Dev')
  await answerAndGo(dev, 23, HOLDER)

  clock.moveTo(AFTER_THE_DEADLINE)
  for (const page of await Promise.all([comeBack(ada), comeBack(dev)]))
    expect(await ui.result(page)).toMatchObject(at(24))
  await expect(ada.page.getByText('“Planning: Eva” is not taking place.')).toBeVisible()
  await expect(ui.person(ada.page, 'Eva')).toContainText('Left out')
})

test('a latecomer is added after the result, and nobody else has to do anything', async ({
  start,
  relay,
}) => {
  const peers = await Promise.all([{ ...ADA, relay: (await relay()).address }, DEV, EVA].map(start))
  const [ada, dev, eva] = peers.map(({ page }) => page)
  await ui.join(dev, await ui.createPlan(ada, { title: TITLE, guests: [DEV] }), 'Dev')
  for (const page of [ada, dev]) await ui.send(page)
  expect(await ui.result(ada)).toMatchObject(at(22))

  await ui.button(ada, 'Add someone').click()
  await ui.field(ada, 'Name').fill('Eva')
  await inspect(ada, 'add-someone')
  await ui.confirm(ada, 'Add')
  await ui.join(eva, await ui.invitationOf(ada), 'Eva')
  await ui.openTimes(eva)
  await ui.paint(eva, 'Never', [0, 0], [15, 0])
  await ui.send(eva)
  await inspect(eva, 'latecomer')
  expect(await ui.result(dev)).toMatchObject(at(22))
  await ui.button(ada, 'Find another time').click()
  for (const page of [ada, dev, eva]) await expect.poll(() => ui.result(page)).toMatchObject(at(23))
  await expect(ui.region(dev, 'Your answer')).toContainText('with this answer once more')
})

test('a holder who never returns is replaced, and the others are told why they must send again', async ({
  start,
  relay,
}) => {
  const [{ page: ada }, dev, { page: eva }] = await Promise.all(
    [{ ...ADA, relay: (await relay()).address }, DEV, EVA].map(start),
  )
  const invitation = await ui.createPlan(ada, {
    title: TITLE,
    guests: [{ ...DEV, attendance: 'Optional' }, EVA],
  })
  await ui.send(ada)
  await ui.join(dev.page, invitation, 'Dev')
  await ui.field(dev.page, 'My app helps to find the time').check()
  await answerAndGo(dev, 22, HOLDER)
  await ui.join(eva, invitation, 'Eva')
  await ui.send(eva)

  await expect(ui.status(ada)).toContainText(/Waiting for .*Dev to .*online/)
  await ada.getByText('What if Dev does not come back?').click()
  await inspect(ada, 'holder-away', { technical: true })
  await ui.button(ada, 'Use someone else’s app instead').click()
  await ui.field(ada, 'Whose app instead').selectOption({ label: 'Eva (Meadow)' })
  await inspect(ada, 'replace-holder')
  await ui.confirm(ada, 'Replace it')
  await expect(eva.getByText('Look again, and send if you agree')).toBeVisible()
  await inspect(eva, 'send-again')
  await ui.send(eva)
  await ui.button(ada, 'Go ahead without them').click()
  await ui.confirm(ada, 'Go ahead')
  for (const page of [ada, eva]) expect(await ui.result(page)).toMatchObject(at(22))
})

test('a guest keeps their answers on their device, and compares the safety words', async ({
  start,
  relay,
}) => {
  const peers = await Promise.all([{ ...ADA, relay: (await relay()).address }, DEV, EVA].map(start))
  const [ada, dev, eva] = peers.map(({ page }) => page)
  const invitation = await ui.createPlan(ada, { title: TITLE, guests: [DEV, EVA] })
  await ui.join(dev, invitation, 'Dev')
  await ui.send(dev)
  await ui.join(eva, invitation, 'Eva')
  const brief = eva.getByRole('list', { name: 'Who can learn what' })
  await expect(brief).toContainText('Ada and Dev worked together')
  await ui.field(eva, 'Keep my answers on this device').check()
  await expect(brief).toContainText('nobody else can read')
  await ui.button(eva, 'Who can learn what, in full').click()
  await expect(eva.getByRole('dialog')).toContainText('nobody else can read')
  await inspect(eva, 'sheet', { technical: true })
  await ui.confirm(eva, 'Close')
  await ui.paint(eva, 'Never', [0, 0], [15, 0])
  await ui.send(eva)
  await expect(ui.status(eva)).toContainText('Keep Tacit running: you keep your answers on this device')

  const words = []
  for (const page of [dev, eva]) {
    await ui.button(page, 'Check that nobody is impersonated').click()
    words.push(await page.getByRole('list', { name: 'Safety words' }).innerText())
    if (page === eva) await inspect(eva, 'safety-words')
    await ui.confirm(page, 'Close')
  }
  expect(words[0]).toBe(words[1])
  await ui.send(ada)
  expect(await ui.result(eva)).toMatchObject(at(23))
})

test('an invitation that cannot be opened yet is kept, and opens when the organiser is back', async ({
  start,
}) => {
  const [ada, { page: dev }] = await Promise.all([ADA, DEV].map(start))
  const invitation = await ui.createPlan(ada.page, { title: TITLE, guests: [DEV, EVA] })
  await ada.quit()
  await ui.openInvitation(dev, invitation.slice(0, -20))
  await expect(dev.getByRole('alert')).toContainText('invitation')
  await inspect(dev, 'join')
  await ui.field(dev, 'Invitation').fill(invitation)
  await ui.button(dev, 'Continue').click()
  await expect(ui.heading(dev, 'The plan cannot be reached yet')).toBeVisible()
  await inspect(dev, 'kept')
  await dev.getByText('Why can’t the plan be reached?').click()
  await expect(dev.getByText('nothing is listening there')).toBeVisible()
  await ada.resume()
  await expect(ui.heading(dev, 'Which one is you?')).toBeVisible()
  await inspect(dev, 'kept-choice')
  await ui.takeSeat(dev, 'Dev')
  await expect(dev.getByRole('grid')).toBeVisible()
})
