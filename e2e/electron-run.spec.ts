/** Three real apps, from empty profiles to three calendar files. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { listPackage } from '@electron/asar'
import { flipFuses, FuseV1Options as Fuse, FuseVersion, getCurrentFuseWire } from '@electron/fuses'
import { expect, type Page } from '@playwright/test'
import type { Protocol } from '../shared/plan/plan.ts'
import { snapshot, test, type Desktop, type Launch } from './electron-app.ts'
import {
  addCalendar,
  button,
  field,
  fillPlan,
  firstRun,
  join,
  openPlan,
  result,
  send,
  submitPlan,
} from './steps.ts'

/**
 * Berlin's clocks change between the plan's Friday and its Monday, so the starts are 13, 14 and 15 UTC
 * and then 12, 13 and 14 UTC. The calendars leave one schedule in which no two pitches meet.
 */
const PEOPLE = [
  {
    name: 'Alder',
    zone: 'Europe/Berlin',
    events: [
      ['DTSTART;VALUE=DATE:20270326', 'DTEND;VALUE=DATE:20270327'],
      ['DTSTART;TZID=Europe/Berlin:20270301T150000', 'DURATION:PT2H', 'RRULE:FREQ=DAILY'],
    ],
    start: '2027-03-29T12:00:00Z',
    shown: /Monday.*2:00/,
    hidden: /Friday|4:00/,
  },
  {
    name: 'Birch',
    zone: 'America/New_York',
    // It would rather have Friday at 10, which is the only time that Cedar has.
    events: [
      [
        'DTSTART;TZID=Eastern Standard Time:20270305T080000',
        'DURATION:PT2H',
        'RRULE:FREQ=WEEKLY;BYDAY=MO,FR',
      ],
      ['DTSTART:20270326T150000Z', 'DURATION:PT1H'],
      ['DTSTART:20270329T140000Z', 'DURATION:PT1H', 'STATUS:TENTATIVE'],
    ],
    start: '2027-03-29T14:00:00Z',
    shown: /Monday.*10:00/,
    hidden: /Friday|8:00/,
  },
  {
    name: 'Cedar',
    zone: 'America/Sao_Paulo',
    events: [
      ['DTSTART:20270326T100000', 'DTEND:20270326T110000'],
      ['DTSTART:20270326T120000', 'DTEND:20270330T000000'],
    ],
    start: '2027-03-26T14:00:00Z',
    shown: /Friday.*11:00/,
    hidden: /Monday|9:00/,
  },
]

async function createPlan(page: Page, protocol: Protocol) {
  await fillPlan(page, {
    template: 'Several meetings',
    title: 'Pitch day',
    protocol: protocol === 'sealed' ? 'Sealed' : 'P-SyncBB',
    guests: PEOPLE.slice(1),
    meetings: PEOPLE.map(({ name }) => ({
      title: `Pitch by ${name}`,
      minutes: 45,
      people: { [name]: 'Required' },
    })),
    from: '2027-03-26',
    to: '2027-03-29',
    hours: [14 * 60, 17 * 60],
    step: 60,
  })
  await button(page, 'Add a rule').click()
  await field(page, 'Kind of rule').selectOption('apart')
  await button(page, 'and another').click()
  if (protocol === 'sealed')
    await page.getByLabel('Tell me the times of meetings that I do not attend').uncheck()
  return submitPlan(page)
}

function calendar(events: string[][]) {
  const lines = events.flatMap((event, index) => ['BEGIN:VEVENT', `UID:${index}`, ...event, 'END:VEVENT'])
  return ['BEGIN:VCALENDAR', 'VERSION:2.0', ...lines, 'END:VCALENDAR', ''].join('\r\n')
}

async function schedule(
  launch: (options: Launch) => Promise<Desktop>,
  folder: string,
  opened: () => string[],
  protocol: Protocol,
) {
  const write = (name: string, text: string) => (
    writeFileSync(joinPath(folder, name), text),
    joinPath(folder, name)
  )
  const apps: Desktop[] = []
  const complaints: string[] = []
  for (const { name, zone } of PEOPLE) {
    const desktop = await launch({ env: { TZ: zone } })
    desktop.page.on('pageerror', ({ message }) => complaints.push(message))
    desktop.page.on('console', (line) => line.type() === 'error' && complaints.push(line.text()))
    await firstRun(desktop.page, name)
    apps.push(desktop)
  }

  const [host] = apps
  const invitation = await createPlan(host.page, protocol)
  for (const index of [1, 2]) await join(apps[index].page, invitation, PEOPLE[index].name)
  for (const [index, { name, events }] of PEOPLE.entries())
    await addCalendar(apps[index].page, write(`${name}.ics`, calendar(events)))
  for (const { page } of apps) await send(page)

  for (const [index, { name, start, shown, hidden }] of PEOPLE.entries()) {
    const desktop = apps[index]
    expect(await result(desktop.page)).toEqual([{ title: `Pitch by ${name}`, start }])
    await desktop.page.screenshot({ path: test.info().outputPath(`${name}.png`) })
    const text = await desktop.page.locator('body').innerText()
    expect(text).toMatch(shown)
    expect(text).not.toMatch(hidden)

    const { home, plans } = await snapshot(desktop)
    expect(plans[0].plan!.protocol).toBe(protocol)
    expect(plans[0].result!.meetings.map(({ title }) => title)).toEqual([`Pitch by ${name}`])
    // The app remembered the file's path, and took no copy.
    expect(home.calendars).toMatchObject([{ kind: 'file' }])

    if (process.platform !== 'linux') continue
    await button(desktop.page, 'Add to calendar').click()
    await expect.poll(opened).toHaveLength(index + 1)
    expect(readFileSync(opened()[index], 'utf8').match(/^DTSTART.*/gm)).toEqual([
      `DTSTART:${start.replace(/[-:]/g, '')}`,
    ])
  }
  expect(complaints).toEqual([])
  return apps
}

test('three apps schedule with P-SyncBB, each shows only its own slot, and a restart keeps it', async ({
  launch,
  folder,
  opened,
}) => {
  const apps = await schedule(launch, folder, opened, 'psyncbb')
  for (const { app } of apps) await app.close()
  const { page } = await launch({ home: apps[1].home })
  await openPlan(page, 'Pitch day')
  expect(await result(page)).toEqual([{ title: 'Pitch by Birch', start: PEOPLE[1].start }])
})

test.describe('the packaged app', () => {
  const built = process.env.TACIT_PACKAGED ?? ''
  test.skip(!built, 'needs `npm run package -- --linux dir`, and its folder in TACIT_PACKAGED')

  test('has its fuses set, its licences, and only the bundles inside', async () => {
    const wire = await getCurrentFuseWire(joinPath(built, 'tacit-desktop'))
    const on = (fuse: Fuse) => String.fromCharCode(wire[fuse]) === '1'
    const off = [
      Fuse.RunAsNode,
      Fuse.EnableNodeOptionsEnvironmentVariable,
      Fuse.EnableNodeCliInspectArguments,
      Fuse.GrantFileProtocolExtraPrivileges,
    ]
    expect(off.filter(on)).toEqual([])
    expect([Fuse.OnlyLoadAppFromAsar, Fuse.EnableEmbeddedAsarIntegrityValidation].every(on)).toBe(true)
    expect(readdirSync(joinPath(built, 'resources'))).toEqual(
      expect.arrayContaining(['LICENSE', 'THIRD-PARTY-LICENSES.txt']),
    )
    const inside = listPackage(joinPath(built, 'resources/app.asar'), { isPack: false })
    expect(inside.filter((path) => !path.startsWith('/dist/renderer')).sort()).toEqual([
      '/dist',
      ...['engine.cjs', 'icon.png', 'main.cjs', 'preload.cjs', ...readdirSync('build/tray').sort()].map(
        (name) => `/dist/${name}`,
      ),
      '/package.json',
    ])
  })

  test('takes three people through a sealed run', async ({ launch, folder, opened }) => {
    // Playwright needs the inspector, so it drives a copy that differs in that one fuse.
    const packaged = joinPath(folder, 'app/tacit-desktop')
    cpSync(built, joinPath(folder, 'app'), { recursive: true })
    await flipFuses(packaged, { version: FuseVersion.V1, [Fuse.EnableNodeCliInspectArguments]: true })
    const [{ app }] = await schedule((options) => launch({ ...options, packaged }), folder, opened, 'sealed')
    expect(await app.evaluate(({ app }) => [app.isPackaged, app.getAppPath().endsWith('.asar')])).toEqual([
      true,
      true,
    ])
  })
})
