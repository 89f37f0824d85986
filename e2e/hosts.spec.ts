/** The browser's hosts: the demo's frames, and a tab whose server goes away. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { expect, type Page } from '@playwright/test'
import { DIST, test } from './electron-app.ts'
import { button, heading, result, send } from './steps.ts'

// The demo runs on the real clock. demo-example.test.ts shows that in this zone any date gives a time.
test.use({ timezoneId: 'Europe/Berlin' })

test('one person plays all three parts of the demo, which no other page may frame', async ({
  page,
  spawned,
}) => {
  const demo = spawned(process.execPath, [join(DIST, 'tacit.cjs'), 'demo', '--ui', '--json'])
  const { url, participants } = JSON.parse((await once(createInterface(demo.stdout), 'line'))[0])
  await page.setViewportSize({ width: 1440, height: 860 })
  await page.goto(url)
  const [mailbox, ...apps] = (page.mainFrame().childFrames() as unknown as Page[]).toReversed()
  expect(new Set(apps.map((frame) => new URL(frame.url()).origin)).size).toBe(2)

  for (const frame of apps)
    await frame.getByRole('main').getByRole('listitem').getByRole('button').first().press('Enter')
  const invitation = mailbox.getByRole('article').filter({ hasText: 'To counsel@' }).getByRole('link').first()
  await expect(invitation).toHaveAttribute('href', participants[2].url)
  await page.screenshot({ path: test.info().outputPath('demo-open.png') })
  for (const frame of apps) await send(frame)

  // The last guest answers in the page, and leaves.
  const [guest] = await Promise.all([page.context().waitForEvent('page'), invitation.click()])
  await button(guest, 'Send').click()
  await result(guest)
  await guest.close()
  for (const frame of apps) expect(await result(frame)).not.toEqual([])
  await expect(mailbox.getByText(/To counsel@.* with a calendar invitation/)).toBeVisible()
  await page.screenshot({ path: test.info().outputPath('demo-agreed.png') })

  const tab = await page.context().newPage()
  const other = createServer((_request, response) =>
    response.end(`<html><iframe src="${participants[0].url}"></iframe>`),
  )
  await once(other.unref().listen(0, '127.0.0.1'), 'listening')
  const refused = tab.waitForEvent('console', (line) => line.text().includes('frame-ancestors'))
  await tab.goto(`http://127.0.0.1:${(other.address() as AddressInfo).port}/`)
  await refused

  await tab.goto(participants[0].url)
  await expect(heading(tab, 'Your plans')).toBeVisible()
  await tab.reload()
  await expect(heading(tab, 'Your plans')).toBeVisible()
  demo.kill('SIGINT')
  expect(await once(demo, 'exit')).toEqual([0, null])
  await expect(tab.getByRole('alertdialog')).toContainText('Start it again')
  await expect(button(tab, 'Try again')).toBeFocused()
  await tab.screenshot({ path: test.info().outputPath('lost.png') })
})
