/** Small calendars written after public bug reports. Their times are model-labelled, from the standards. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { formatInstant, parseTime } from '../../shared/time/time.ts'
import * as inNode from './files.ts'
import { loadCalendar, unwrapMail } from './index.ts'
import { readBoth } from './testing/calendars.ts'
import { readerInPage } from './testing/page.ts'

const FOLDER = join(import.meta.dirname, 'testing/reported')
const cases = JSON.parse(readFileSync(join(FOLDER, 'expected.json'), 'utf8'))

const SAVED: Record<string, (text: string) => Uint8Array> = {
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'as UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'as big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'as Latin-1': (text) => Buffer.from(text, 'latin1'),
  'with LF': (text) => Buffer.from(text.replace(/\r?\n/g, '\n')),
  'with CR': (text) => Buffer.from(text.replace(/\r?\n/g, '\r')),
  'in lower case': (text) => Buffer.from(text.toLowerCase()),
}

test.each(cases)(
  '$file: $why',
  async ({ file, from, to, zone, email, busy, tentative, mustWarn = false }) => {
    const query = { from: parseTime(from, zone), to: parseTime(to, zone), zone, email }
    const read = (bytes: Uint8Array) => {
      const found = readBoth(bytes, query)
      const [busy, tentative] = [found.busy, found.tentative].map((all) =>
        all.map((each) => each.map(formatInstant)),
      )
      return { busy, tentative, warns: found.warnings.length > 0 }
    }
    const expected = { busy, tentative, warns: mustWarn }
    expect(read(await loadCalendar(join(FOLDER, file)))).toEqual(expected)
    const text = readFileSync(join(FOLDER, file), 'utf8')
    for (const [how, save] of Object.entries(SAVED)) {
      const found = read(await unwrapMail(file, save(text)))
      // A zone that is known only by a name with an ä in it is then unknown, and the reader says so.
      if (how === 'as Latin-1' && file === 'localized-name.ics') expect(found.warns).toBe(true)
      else expect(found, how).toEqual(expected)
    }
  },
)

test('a page, with its own Buffer, reads each of them as Node does, however it was saved', async () => {
  const inPage = await readerInPage()
  for (const { file, from, to, zone, email } of cases) {
    const query = { from: parseTime(from, zone), to: parseTime(to, zone), zone, email }
    const text = readFileSync(join(FOLDER, file), 'utf8')
    const zipped = file.endsWith('.eml') ? [] : [zipSync({ [file]: Buffer.from(text) })]
    for (const saved of [Buffer.from(text), ...zipped, ...Object.values(SAVED).map((save) => save(text))]) {
      const read = async ({ readCalendars, stripCalendar, unwrapMail }) => {
        const copy = stripCalendar(file, await unwrapMail(file, new Uint8Array(saved)))
        return readCalendars([{ name: file, bytes: new TextEncoder().encode(copy) }], query)
      }
      expect(await read(inPage), file).toEqual(await read(inNode))
    }
  }
})
