/** Whatever befalls the page, it says whether the answer is sent, and what to do. */
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect } from '@playwright/test'
import { personalLink } from '../shared/api/page.ts'
import { inspectOnPhone } from './inspect.ts'
import { alterWorker, at, dayButton, planFor, sendButton, test, week } from './page/fixtures.ts'
import { renderersOf } from './page/processes.ts'
import { BIN } from './page/site.ts'
import * as ui from './steps.ts'

const SENT = 'Your answer is sent'

test('a dropped connection, a suspended page, a second tab and lost storage', async ({
  site,
  ada,
  phone,
}) => {
  const plan = await ada.host(planFor(['Ben', 'Chi']))
  const link = personalLink(plan.link, 'ben')
  const hasAnswered = async () => (await ada.view(plan)).seats[1].accepted
  const page = await phone()
  await page.goto(link)
  await dayButton(page, 0).tap()

  site.line.cut()
  await sendButton(page).tap()
  await expect(ui.status(page)).toContainText('Your answer is not sent yet')
  await expect(ui.status(page)).toContainText('Keep this page open')
  await expect(ui.person(page, 'Ben')).toContainText('Not sent yet')
  await inspectOnPhone(page, 'page-not-sent')
  const renderers = await renderersOf(page)
  renderers.signal('SIGSTOP')
  try {
    site.line.mend()
    await new Promise((resolve) => setTimeout(resolve, 6_000))
    await ada.api.call('wake', {})
    await ada.api.call('sync', { id: plan.id })
    expect(await hasAnswered()).toBe(false)
  } finally {
    renderers.signal('SIGCONT')
  }
  await expect(ui.status(page)).toContainText(SENT)
  await expect.poll(hasAnswered).toBe(true)

  const second = await page.context().newPage()
  await second.goto(link)
  await expect(ui.heading(second, 'This plan is open in another tab')).toBeVisible()
  await inspectOnPhone(second, 'page-second-tab')
  await ui.button(second, 'Use this tab').tap()
  await expect(ui.status(second)).toContainText(SENT)
  await expect(ui.heading(page, 'This plan is open in another tab')).toBeVisible()
  await page.close()

  const devtools = await second.context().newCDPSession(second)
  await devtools.send('Storage.clearDataForOrigin', {
    origin: `https://${site.host}`,
    storageTypes: 'indexeddb',
  })
  await expect(second.getByText('Your answer was sent. Its storage was erased')).toBeVisible()
  await ui.button(second, 'Open the link again').tap()
  await expect(second.getByText(`${SENT}.`)).toBeVisible()
  await inspectOnPhone(second, 'page-storage-lost')
  await ui.button(second, /^Go on as Ben/).tap()
  await expect.poll(async () => (await ada.view(plan)).hosting?.requests).toMatchObject([{ newDevice: true }])
})

test('of two devices that open one link, the one that did not send is told', async ({ ada, phone }) => {
  const link = personalLink((await ada.host(planFor(['Ben', 'Chi']))).link, 'ben')
  const [scanner, ben] = await Promise.all([phone(), phone()])
  await scanner.goto(link)
  await expect(week(scanner)).toBeVisible()
  await ben.goto(link)
  await sendButton(ben).tap()
  await expect(ui.status(ben)).toContainText(SENT)
  await expect(scanner.getByText('That was done on another device')).toBeVisible()
})

test('an answer that cannot be stored is not sent, and the page says so', async ({ site, ada, phone }) => {
  // The disk takes two seconds over a Send, and then refuses it.
  const script = `const { put } = IDBObjectStore.prototype
    IDBObjectStore.prototype.put = function (text, name) {
      const until = Date.now() + 2000
      const dawdle = () => (Date.now() < until ? (this.get(name).onsuccess = dawdle) : this.transaction.abort())
      if (text.includes('"editions"')) dawdle()
      return put.call(this, text, name)
    }`
  alterWorker(site, script)
  const plan = await ada.host(planFor(['Ben', 'Chi']))
  const page = await phone()
  await page.goto(site.atStaticHost(personalLink(plan.link, 'ben')))
  await sendButton(page).tap()
  await expect(ui.heading(page, 'This browser has stopped keeping the plan')).toBeVisible()
  await expect(page.getByText('Your answer may not have arrived.')).toBeVisible()
  expect((await ada.view(plan)).seats[1]).toMatchObject({ joined: false, accepted: false })
})

test('without locks, the tab that was opened first can send no more', async ({ site, ada, phone }) => {
  alterWorker(site, 'delete WorkerNavigator.prototype.locks')
  const plan = await ada.host(planFor(['Ben', 'Chi']))
  const first = await phone()
  const second = await first.context().newPage()
  for (const tab of [first, second]) {
    await tab.goto(site.atStaticHost(personalLink(plan.link, 'ben')))
    await expect(week(tab)).toBeVisible()
  }
  // It may have found out by itself already.
  await first.evaluate(() => document.querySelector<HTMLElement>('.footer .primary')?.click())
  await expect(ui.heading(first, 'This plan is open in another tab')).toBeVisible()
  expect((await ada.view(plan)).seats[1].joined).toBe(false)
})

const WINDOWS = {
  'a private window':
    'navigator.storage.getDirectory = () => Promise.reject(new DOMException("", "SecurityError"))',
  'a browser without storage, locks or WebAssembly':
    'for (const name of ["indexedDB", "WebAssembly"]) Object.defineProperty(self, name, { value: undefined }); delete WorkerNavigator.prototype.locks',
}

for (const [name, script] of Object.entries(WINDOWS))
  test(`${name} answers, and never holds`, async ({ site, ada, phone }) => {
    const page = await phone()
    alterWorker(site, script)
    const needsBen = await ada.host(planFor(['Ben'], { holders: ['ada', 'ben'] }), { trustee: false })
    await page.goto(site.atStaticHost(needsBen.link))
    await sendButton(page).tap()
    await expect(page.getByText('which this window cannot do')).toBeVisible()

    const plan = await ada.host(planFor(['Ben', 'Chi'], { holders: 'first' }), { trustee: false })
    await page.goto('about:blank')
    await page.goto(site.atStaticHost(personalLink(plan.link, 'ben')))
    await dayButton(page, 0).tap()
    await sendButton(page).tap()
    await expect(ui.status(page)).toContainText('Your answer is not sent yet')
    await expect(ui.status(page)).toContainText('if you close it, your answer does not count.')
    const chi = await phone()
    await chi.goto(personalLink(plan.link, 'chi'))
    await sendButton(chi).tap()
    expect(await ui.result(page)).toEqual([{ title: 'Design review', start: at(1, '09:00') }])
    expect((await ada.view(plan)).holders.ids).toEqual(['ada', 'chi'])
  })

test('a damaged link, a replaced one, a blocked WebSocket, a frame and an old browser', async ({
  site,
  ada,
  phone,
}) => {
  const plan = await ada.host(planFor(['Ben', 'Chi']))
  const page = await phone()
  const open = async (link: string) => {
    await page.goto('about:blank')
    return page.goto(link)
  }
  const headers = (await open(plan.link.slice(0, -9)))!.headers()
  expect(headers['content-security-policy']).toMatch(/^default-src 'none';.*frame-ancestors 'none'$/)
  await expect(page.getByText('The invitation is cut short.')).toBeVisible()
  await inspectOnPhone(page, 'page-damaged')

  site.line.cut()
  await open(site.atStaticHost(plan.link))
  await expect(page.getByText('This network may block the connection')).toBeVisible()
  await inspectOnPhone(page, 'page-blocked')
  site.line.mend()
  await ui.button(page, 'Try now').tap()
  await expect(ui.heading(page, 'Which one is you?')).toBeVisible()

  // A static host sends no policy, and the page still refuses a frame.
  await page.goto(site.atStaticHost('').replace('/tacit/', '/tacit/licenses.txt'))
  await page.evaluate((src) => {
    document.body.append(Object.assign(document.createElement('iframe'), { src }))
  }, site.atStaticHost(plan.link))
  await expect(page.frameLocator('iframe').getByText('not inside another page')).toBeVisible()

  await open(`${plan.link}.`)
  const desktop = page.getByRole('link', { name: 'Open in the desktop app' })
  await expect(desktop).toHaveAttribute('href', `tacit://join/${plan.link.split('#')[1]}.`)
  await desktop.evaluate((link: HTMLElement) => {
    addEventListener('click', (event) => event.preventDefault())
    link.click()
  })
  await expect(page.getByRole('link', { name: '<b>Windows</b>' })).toHaveAttribute('href', /example\.org/)

  await open(personalLink(plan.link, 'ben'))
  await sendButton(page).tap()
  await ada.api.call('wake', {})
  await expect.poll(async () => (await ada.view(plan)).seats[1].accepted).toBe(true)
  await ada.api.call('removeParticipant', { id: plan.id, seat: 'ben' })
  await ada.api.call('sync', { id: plan.id })
  const late = await phone()
  await late.goto(plan.link)
  await expect(ui.heading(late, 'This link no longer works')).toBeVisible()

  await late.addInitScript('delete Promise.withResolvers')
  await late.reload()
  await expect(late.getByText('This browser is too old for the page.')).toBeVisible()
  await expect(late.getByRole('link', { name: 'Open in the desktop app' })).toHaveAttribute(
    'href',
    /^tacit:.{100}/,
  )
  await inspectOnPhone(late, 'page-too-old')
})

test('tacit doctor finds that the page behind Caddy is its own', async ({ site }) => {
  const env = { ...process.env, ...site.trust }
  const { stdout } = await promisify(execFile)(process.execPath, [BIN, 'doctor', site.setupLink], { env })
  expect(stdout).toMatch(/Page +ok +All \d+ files/)
})
