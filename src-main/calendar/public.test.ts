import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { DAY, formatInstant } from '../../shared/time/time.ts'
import { readCalendars, stripCalendar } from './index.ts'
import { readBoth } from './testing/calendars.ts'
import { readerInPage } from './testing/page.ts'

const FOLDER = resolve(import.meta.dirname, '../../../shared/calendars')
const present = existsSync(resolve(FOLDER, 'expected.json'))
const cases = present ? JSON.parse(readFileSync(resolve(FOLDER, 'expected.json'), 'utf8')) : []

afterEach(() => vi.unstubAllEnvs())

test.skipIf(!present)('the public calendars are at hand in ../shared', () => {
  expect(cases.length).toBeGreaterThan(0)
})

test.skipIf(!present)('a page reads each of them as Node does', async () => {
  const inPage = await readerInPage()
  for (const { file, zone, from, to } of cases) {
    const files = [{ name: file, bytes: new Uint8Array(readFileSync(resolve(FOLDER, file))) }]
    const query = { from: Date.parse(from), to: Date.parse(to), zone, titles: true }
    expect(inPage.readCalendars(files, query), file).toEqual(readCalendars(files, query))
  }
})

describe.each(cases)('$file', ({ file, zone, from, to, busy, tentative }) => {
  const bytes = readFileSync(resolve(FOLDER, file))
  const query = { from: Date.parse(from), to: Date.parse(to), zone }

  test('gives exactly its times, whatever the zone of the machine', () => {
    const offsets = new Set()
    for (const machine of ['UTC', 'America/Los_Angeles', 'Pacific/Chatham', 'Asia/Kathmandu']) {
      vi.stubEnv('TZ', machine)
      offsets.add(new Date(0).getTimezoneOffset())
      const found = readCalendars([{ name: file, bytes }], query)
      expect(found.busy.map((interval) => interval.map(formatInstant))).toEqual(busy)
      expect(found.tentative.map((interval) => interval.map(formatInstant))).toEqual(tentative)
      expect(found.warnings).toEqual([])
    }
    expect(offsets.size).toBe(4)
  })

  test('has a stripped copy that reads the same for other windows, zones and addresses', () => {
    readBoth(bytes, query)
    const addresses = [...new Set(bytes.toString().match(/[\w.-]+@example\.\w+/g))].slice(0, 3)
    for (const email of [undefined, ...addresses])
      readBoth(bytes, {
        from: query.from - 400 * DAY,
        to: query.to + 400 * DAY,
        zone: 'Pacific/Auckland',
        email,
      })
    expect(stripCalendar(file, bytes)).not.toMatch(/SUMMARY|DESCRIPTION|LOCATION|CALNAME|@/)
  })
})
