/** The app among the rest of a desktop: links, menus, notifications and failures. */
import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { chooseMenu, enginePid, LOOPBACK, needs, saveInto, snapshot, test } from './electron-app.ts'
import { watch } from './electron-tray.ts'
import { button, field, firstRun, heading, result, send, takeSeat } from './steps.ts'

test('a link opens the app, which schedules with a Node peer in large Noise messages', async ({
  launch,
  folder,
  tacit,
  clock,
}) => {
  const plan = {
    version: 1,
    title: 'Review',
    participants: [{ id: 'Alder' }, { id: 'Birch' }],
    times: { zone: 'UTC', from: '2027-03-16', to: '2027-08-31', hours: ['09:00', '17:00'] },
    meetings: [{ id: 'review', minutes: 30, required: ['Alder', 'Birch'] }],
  }
  const times = [{ from: '2027-03-01T00:00Z', to: '2027-04-20T10:30Z', cost: 'never' }]
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan))
  writeFileSync(join(folder, 'prefs.json'), JSON.stringify({ version: 1, times }))
  const { event } = tacit(
    'host',
    'plan.json',
    '--as',
    'Alder',
    '--prefs',
    'prefs.json',
    '--yes',
    ...LOOPBACK,
    ...clock(),
  )
  const { invitation } = await event('invitation')

  // What follows a link is not the user's, and must not be obeyed.
  const planted = join(folder, 'planted')
  const desktop = await launch({ args: ['--', invitation, '--home', planted] })
  const { app, page } = desktop
  await firstRun(page, 'Birch')
  await expect(heading(page, 'Review')).toBeVisible()
  expect(existsSync(planted)).toBe(false)

  await test.step('a second instance hands its link over, in the https form, and ends', async () => {
    await chooseMenu(desktop, 'home')
    await expect(heading(page, 'Your plans')).toBeVisible()
    expect(await desktop.again(invitation.replace('tacit://join/', 'https://relay.test/join#'))).toBe(0)
    await expect(heading(page, 'Review')).toBeVisible()
  })
  await test.step("macOS's event for a link does the same", async () => {
    await chooseMenu(desktop, 'home')
    await expect(heading(page, 'Your plans')).toBeVisible()
    await app.evaluate(({ app }, link) => app.emit('open-url', { preventDefault() {} }, link), invitation)
  })

  const system = await watch(desktop)
  await takeSeat(page, 'Birch')
  await send(page)
  expect(await result(page)).toEqual([{ title: 'review', start: '2027-04-20T10:30:00Z' }])
  const theirs = await event('result')
  expect(theirs.meetings[0].start).toBe('2027-04-20T10:30:00Z')
  // Above 1,200 bytes Noise uses Node's own cipher, which Electron lacks. Both ways were well above.
  for (const { bytes, rounds } of [theirs.stats, (await snapshot(desktop)).plans[0].result!.stats])
    expect(bytes / rounds).toBeGreaterThan(2 * 1200)

  await test.step('the result is announced, and a click leads to it', async () => {
    await expect.poll(system.notifications).toEqual(['Review: The schedule is agreed.'])
    await chooseMenu(desktop, 'home')
    await expect(heading(page, 'Your plans')).toBeVisible()
    await system.clickNotification()
    await expect(heading(page, 'It’s agreed')).toBeVisible()
  })
})

test('shortcuts, undo, the clipboard and saving go through the system', async ({
  launch,
  display,
  folder,
}) => {
  needs('xdotool')
  const desktop = await launch()
  const { app, page } = desktop
  await firstRun(page, 'Alder')
  await expect(heading(page, 'Your plans')).toBeVisible()
  expect(
    await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getMinimumSize()),
  ).toEqual([720, 560])

  // Playwright's own keys go straight to the page, past the menus.
  const window = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].getNativeWindowHandle().readUInt32LE(),
  )
  const press = (keys: string) =>
    execFileSync('xdotool', ['windowfocus', '--sync', `${window}`, 'key', keys], {
      env: { ...process.env, DISPLAY: display },
    })
  await chooseMenu(desktop, 'help-guide')
  await expect(heading(page, 'User guide')).toBeVisible()
  const screens = {
    'ctrl+comma': 'Settings',
    'ctrl+j': 'Join a plan',
    'ctrl+shift+h': 'Your plans',
    'ctrl+n': 'New plan',
  }
  for (const [keys, title] of Object.entries(screens)) {
    press(keys)
    await expect(heading(page, title)).toBeVisible()
  }

  await page.evaluate(() => window.tacit.shell.copy('Pitch day'))
  await field(page, 'Title').focus()
  press('ctrl+v')
  await expect(field(page, 'Title')).toHaveValue('Pitch day')
  await chooseMenu(desktop, 'undo')
  await expect(field(page, 'Title')).toHaveValue('')

  // A picker needs a gesture in the last five seconds, and Playwright's every look at the page is one.
  const chooser = page.waitForEvent('filechooser')
  await page.waitForTimeout(5_500)
  press('ctrl+o')
  await (await chooser).setFiles('examples/one-meeting/plan.json')
  await expect(field(page, 'Title')).not.toHaveValue('')

  const save = () =>
    page.evaluate(() => window.tacit.shell.saveFile('plan.json', '{}').catch(({ message }) => message))
  await saveInto(desktop, '')
  expect(await save()).toBe(false)
  await saveInto(desktop, folder)
  expect(await save()).toBe(`${folder}: this is a folder, not a file`)
})

test('a reload keeps working, and a lost or refused engine is reported and can be tried again', async ({
  launch,
}) => {
  const desktop = await launch()
  const { app, page, home } = desktop
  await firstRun(page, 'Alder')
  await expect(heading(page, 'Your plans')).toBeVisible()
  const pid = await enginePid(desktop)
  await page.reload()
  await expect(heading(page, 'Your plans')).toBeVisible()
  expect(await enginePid(desktop)).toBe(pid)

  process.kill(pid!, 'SIGKILL')
  await expect(page.getByRole('alertdialog')).toContainText('ended unexpectedly')
  await page.screenshot({ path: test.info().outputPath('lost.png') })
  const settings = join(home, 'settings.json')
  const stored = readFileSync(settings)
  writeFileSync(settings, '{"format":99}')
  await button(page, 'Try again').click()
  await expect(page.getByText('newer Tacit')).toBeVisible()
  writeFileSync(settings, stored)
  await button(page, 'Try again').click()
  await expect(heading(page, 'Your plans')).toBeVisible()

  expect(await desktop.again('--relay', 'nonsense')).toBe(2)
  const locks = () => readdirSync(home).filter((name) => name.endsWith('.lock'))
  expect(locks()).toHaveLength(1)
  await app.close()
  expect(locks()).toEqual([])
})
