/** Files that go into the app, and those that come out. */
import { readFileSync, writeFileSync } from 'node:fs'
import { test, type Page } from '@playwright/test'
import ICAL from 'ical.js'
import { button } from './steps.ts'

export function file(name: string, content: string | Buffer) {
  const path = test.info().outputPath(name)
  writeFileSync(path, content)
  return path
}

/** Each event is [from, to, ...more lines], with times such as 20270322T090000 in `zone`. */
export function calendar(name: string, zone: string, events: string[][]) {
  const lines = events.flatMap(([from, to, ...more], index) => [
    'BEGIN:VEVENT',
    `UID:${index}@${name}`,
    'DTSTAMP:20270101T000000Z',
    `SUMMARY:Private matter ${index}`,
    `DTSTART;TZID=${zone}:${from}`,
    `DTEND;TZID=${zone}:${to}`,
    ...more,
    'END:VEVENT',
  ])
  const text = ['BEGIN:VCALENDAR', 'VERSION:2.0', 'PRODID:-//Tacit//Tests//EN', ...lines, 'END:VCALENDAR', '']
  return file(name, text.join('\r\n'))
}

export async function downloaded(page: Page, ask: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent('download'), ask()])
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') }
}

/** The events of the file that "Add to calendar" saves, as a calendar program would read them. */
export async function savedEvents(page: Page, ask = () => button(page, 'Add to calendar').click()) {
  const { text } = await downloaded(page, ask)
  return new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent').map((component) => {
    const { uid, summary, startDate, endDate } = new ICAL.Event(component)
    return { uid, title: summary, start: startDate.toString(), end: endDate.toString() }
  })
}
