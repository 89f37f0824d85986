/** `TACIT_TOOL=page npm run test:e2e`: what a guest fetches and waits for, and a page as a holder beside Node. */
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, type Page } from '@playwright/test'
import { personalLink } from '../../shared/api/page.ts'
import { date, dayButton, planFor, sendButton, startApp, test, ZONE } from '../page/fixtures.ts'
import { renderersOf } from '../page/processes.ts'
import * as ui from '../steps.ts'

const RUNS = 5
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]
const report = (what: string, values: number[], unit: string, target?: number) =>
  console.log(
    `${what}: ${Math.round(median(values))} ${unit}${target ? ` (target ${target})` : ''}, of ${values.map(Math.round).join(', ')}`,
  )

/** Chromium's own throttle spares workers. This stops the whole process for 6 of every 8 ms. */
async function slowDown(page: Page) {
  const renderers = await renderersOf(page)
  let isSlow = true
  const cycling = (async () => {
    for (let began = performance.now(); isSlow; began = performance.now()) {
      await sleep(2)
      renderers.signal('SIGSTOP')
      await sleep(Math.round(3 * (performance.now() - began)) - 1)
      renderers.signal('SIGCONT')
    }
  })()
  return () => ((isSlow = false), cycling)
}

/** How long a fixed piece of work takes, to tell how much the page really is slowed. */
const workMs = (page: Page) =>
  page.evaluate(() => {
    const began = performance.now()
    let sum = 0
    for (let k = 0; k < 100_000_000; k++) sum = (Math.imul(sum, 31) + k) | 0
    return performance.now() - began + (sum & 0)
  })

/** The page notes the moments itself, so that watching it costs it nothing. */
function noteMoments() {
  const noted = (name: string) => console.log(`moment ${name} ${Date.now()}`)
  const due = { week: 'td[data-shade]', sent: '[aria-label="Status"] .tone-good' }
  addEventListener('pointerdown', () => noted('tap'), true)
  new MutationObserver(() => {
    for (const [name, selector] of Object.entries(due))
      if (document.querySelector(selector) && Reflect.deleteProperty(due, name))
        requestAnimationFrame(() => noted(name))
  }).observe(document, { subtree: true, childList: true, attributeFilter: ['class'] })
}

test('from a personal link to Send', async ({ site, ada, phone }) => {
  const [kilobytes, weeks, sends, taps, slowed] = [[], [], [], [], []]
  for (let run = 0; run < RUNS; run++) {
    const { link } = await ada.host(planFor(['Ben', 'Chi', 'Dev']))
    const page = await phone()
    let tapped = 0
    const moment = (name: string) =>
      page
        .waitForEvent('console', (line) => line.text().startsWith(`moment ${name}`))
        .then((line) => Number(line.text().split(' ')[2]))
    page.on('console', (line) => (tapped += Number(line.text().startsWith('moment tap'))))
    await page.addInitScript(noteMoments)
    await sleep(2_000)
    site.line.slow = { roundTripMs: 100, bitsPerSecond: 10_000_000 }
    const resume = await slowDown(page)
    try {
      const [began, before, shown] = [Date.now(), site.line.bytesDown, moment('week')]
      await page.goto(personalLink(link, 'ben'), { waitUntil: 'commit' })
      weeks.push((await shown) - began)
      kilobytes.push((site.line.bytesDown - before) / 1000)
      if (run === 0) await dayButton(page, 0).tap()
      await sleep(1_000)
      const [tap, sent] = await Promise.all([moment('tap'), moment('sent'), sendButton(page).tap()])
      sends.push(sent - tap)
      taps.push(tapped)
      slowed.push(await workMs(page))
    } finally {
      await resume()
    }
    slowed[run] *= 100 / (await workMs(page))
    site.line.slow = undefined
    await page.context().browser()!.close()
  }
  console.log(`Taps: ${taps[1]} to send (target 1), and ${taps[0]} to rule out a day and send (target 3)`)
  report('Fetched before the week, with TLS and the board', kilobytes, 'kB', 450)
  report('Slowed to', slowed, '% of the time', 400)
  report('To the week', weeks, 'ms', 3_000)
  report('From Send to sent', sends, 'ms', 1_000)
})

test('as a holder of 720 starts', async ({ site, ada, phone, cleanups }, info) => {
  const times = { zone: ZONE, from: date(0), to: date(60), hours: ['09:00', '17:30'] }
  const source = planFor(['Ben'], { times } as never)
  const [inPage, inNode] = [[], []]
  const solveMs = async (plan) => {
    await expect
      .poll(async () => (await ada.view(plan)).result?.status, { intervals: [1_500] })
      .toBe('scheduled')
    return (await ada.view(plan)).result!.stats.solveMs
  }
  for (let run = 0; run < RUNS; run++) {
    const first = await ada.host(source, { trustee: false })
    expect(first.plan!.meetings[0].starts).toHaveLength(720)
    const page = await phone()
    await page.goto(first.link)
    await sendButton(page).waitFor()
    await sleep(1_500)
    await sendButton(page).tap()
    inPage.push(await solveMs(first))
    await ui.result(page)
    await page.context().browser()!.close()

    const second = await ada.host(source, { trustee: false })
    const ben = await startApp(site, cleanups, info.outputPath(`ben-${run}`))
    await ben.send(await ben.api.call('join', { target: { invitation: second.link }, as: 'ben' }))
    inNode.push(await solveMs(second))
    await ben.quit()
  }
  report('The run with Node as the other holder', inNode, 'ms')
  report('The run with a page as the other holder', inPage, 'ms', Math.round(3 * median(inNode)))
})
