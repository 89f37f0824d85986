/** What a user does in the app, one step a function. They work on any Page: a browser tab or an Electron window. */
import { expect, type Locator, type Page } from '@playwright/test'

export const button = (scope: Page | Locator, name: string | RegExp) =>
  scope.getByRole('button', { name, exact: true })
export const field = (scope: Page | Locator, name: string) => scope.getByLabel(name, { exact: true })
export const group = (page: Page, name: string) => page.getByRole('group', { name, exact: true })
export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true })
export const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true })

export async function firstRun(page: Page, name: string, organization = '') {
  await field(page, 'Your name').fill(name)
  await field(page, 'Organization').fill(organization)
  await button(page, 'Get started').click()
}

type Attendance = 'Required' | 'Optional' | 'Not there'

export interface PlanForm {
  title: string
  template?: 'One meeting' | 'A slot each' | 'Several meetings'
  /** Everyone but the organiser. */
  guests: { name: string; organization?: string; attendance?: Attendance }[]
  from: string
  to: string
  zone?: string
  /** Minutes since midnight. */
  hours?: [number, number]
  step?: number
  minutes?: number
  /** For "A slot each". */
  attend?: boolean
  /** For "Several meetings": attendance by name. Whoever is not named is not there. */
  meetings?: { title: string; minutes?: number; people: Record<string, Attendance> }[]
  protocol?: 'Sealed' | 'P-SyncBB'
}

async function fillMeetings(page: Page, meetings: NonNullable<PlanForm['meetings']>) {
  for (const [index, { title, minutes, people }] of meetings.entries()) {
    if (index > 1) await button(page, 'Add a meeting').click()
    const meeting = group(page, `Meeting ${index + 1}`)
    await field(meeting, 'Meeting title').fill(title)
    if (minutes) await field(meeting, 'Length').selectOption(String(minutes))
    for (const name of await meeting.locator('label').allTextContents())
      await field(meeting, name).selectOption({ label: people[name] ?? 'Not there' })
  }
}

/** From the home screen to a filled form. */
export async function fillPlan(page: Page, form: PlanForm) {
  await button(page, 'New plan').click()
  if (form.template) await page.getByRole('radio', { name: form.template }).check()
  await field(page, 'Title').fill(form.title)
  if (form.minutes) await field(page, 'Length').selectOption(String(form.minutes))
  if (form.attend !== undefined) await field(page, 'I attend every slot').setChecked(form.attend)
  for (const [index, { name, organization = '', attendance }] of form.guests.entries()) {
    if (index > 0) await button(page, 'Add a person').click()
    const person = group(page, `Person ${index + 2}`)
    await field(person, 'Name').fill(name)
    await field(person, 'Organization').fill(organization)
    if (attendance) await field(person, 'Attendance').selectOption({ label: attendance })
  }
  await fillMeetings(page, form.meetings ?? [])
  await field(page, 'First day').fill(form.from)
  await field(page, 'Last day').fill(form.to)
  if (form.zone) await field(page, 'Time zone').selectOption(form.zone)
  if (form.hours) await field(page, 'From').selectOption(String(form.hours[0]))
  if (form.hours) await field(page, 'Until').selectOption(String(form.hours[1]))
  if (form.step) await field(page, 'A start every').selectOption(String(form.step))
  if (form.protocol) await page.getByRole('radio', { name: form.protocol }).check()
}

export const invitationOf = (page: Page) => field(page, 'Invitation link').inputValue()

/** Submits a filled form, and resolves to the invitation. */
export async function submitPlan(page: Page) {
  await button(page, 'Create plan').click()
  return invitationOf(page)
}

export async function createPlan(page: Page, form: PlanForm) {
  await fillPlan(page, form)
  return submitPlan(page)
}

/** On the screen that an opened link leads to. */
export async function takeSeat(page: Page, seat: string) {
  await page.getByRole('radio', { name: seat }).check()
  await button(page, 'Join').click()
}

/** From the home screen. */
export async function join(page: Page, invitation: string, seat: string) {
  await button(page, 'Join with a link').click()
  await field(page, 'Invitation link').fill(invitation)
  await button(page, 'Continue').click()
  await takeSeat(page, seat)
}

export async function admit(page: Page, name: string) {
  const request = page.getByRole('list', { name: 'Requests to join' }).getByRole('listitem')
  await button(request.filter({ hasText: name }), 'Let in').click()
}

export async function goTo(page: Page, step: 'Your times' | 'Lobby' | 'Result') {
  await button(page.getByRole('navigation', { name: 'Steps' }), step).click()
}

export async function pickFile(page: Page, opener: string, path: string) {
  const chooser = page.waitForEvent('filechooser')
  await button(page, opener).click()
  await (await chooser).setFiles(path)
}

export async function addCalendar(page: Page, path: string) {
  await goTo(page, 'Your times')
  await pickFile(page, 'Add a calendar', path)
  await expect(button(page, `Remove ${path.split(/[\\/]/).at(-1)}`)).toBeVisible()
}

/** By its place in the week on show. */
export const cell = (page: Page, [row, column]: [number, number]) =>
  page.locator(`td[data-row="${row}"][data-column="${column}"]`)

/** Drags a brush from one [row, column] to another. */
export async function paint(page: Page, brush: string, from: [number, number], to = from) {
  await page.getByRole('radio', { name: brush }).check()
  await cell(page, from).hover()
  await page.mouse.down()
  await cell(page, to).hover()
  await page.mouse.up()
}

export async function accept(page: Page) {
  await goTo(page, 'Lobby')
  await button(page, 'Accept').click()
}

/** Waits for the schedule, and resolves to the meetings that the window shows. */
export async function result(page: Page) {
  await expect(heading(page, 'It’s agreed')).toBeVisible({ timeout: 90_000 })
  const items = await page.getByRole('list', { name: 'Your meetings' }).getByRole('listitem').all()
  return Promise.all(
    items.map(async (item) => ({
      title: await item.getByRole('heading').innerText(),
      start: (await item.locator('time').getAttribute('datetime'))!,
    })),
  )
}

/** Chooses from one of the "…" menus. */
export async function choose(page: Page, menu: string, item: string) {
  await button(page, menu).click()
  await button(page, item).click()
}

export const confirm = (page: Page, action: string) => button(page.getByRole('dialog'), action).click()
