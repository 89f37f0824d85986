import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { MINUTE } from '../../shared/time/time.ts'
import { layoutOf, weekOf } from './geometry.ts'

const meeting = (minutes, ...starts) => ({ minutes, starts: starts.map((start) => Date.parse(start)) })
const clock = ({ minute, repeated }) =>
  `${Math.floor(minute / 60)}:${String(minute % 60).padStart(2, '0')}${repeated ? '*' : ''}`
const utc = (span) => span && new Date(span[0]).toISOString().slice(11, 16)

function only(meetings, zone) {
  const layout = layoutOf(meetings, zone, 'mon')
  expect(layout.weeks).toHaveLength(1)
  return weekOf(layout, layout.weeks[0])
}

describe('a clock change', () => {
  test('forward leaves a hole', () => {
    const week = only([meeting(120, '2027-03-27T00:30Z'), meeting(60, '2027-03-28T00:30Z')], 'Europe/Berlin')
    expect(week.rows.map(clock)).toEqual(['1:30', '2:00', '2:30', '3:00'])
    expect(week.cells.map((line) => line.map(utc))).toEqual([
      ['00:30', '00:30'],
      ['01:00', undefined],
      ['01:30', undefined],
      ['02:00', '01:00'],
    ])
  })

  test('back adds rows, in the order of real time', () => {
    const week = only([meeting(180, '2027-10-30T23:30Z')], 'Europe/Berlin')
    expect(week.rows.map(clock)).toEqual(['1:30', '2:00', '2:30', '2:00*', '2:30*', '3:00'])
    expect(week.cells.flat().map(utc)).toEqual(['23:30', '00:00', '00:30', '01:00', '01:30', '02:00'])
  })
})

test('a working day that crosses the viewer’s midnight is split, with the hours between left out', () => {
  const week = only([meeting(60, '2027-03-22T14:30Z')], 'Asia/Tokyo')
  expect(week.days).toEqual(['2027-03-22', '2027-03-23'])
  expect(week.rows.map((row) => [clock(row), row.afterGap])).toEqual([
    ['0:00', false],
    ['23:30', true],
  ])
})

test.each([
  ['Europe/Berlin', '09:00', 30],
  ['Europe/Berlin', '09:20', 20],
  ['Asia/Kolkata', '09:20', 10],
  ['Asia/Kathmandu', '09:00', 15],
  ['Europe/Berlin', '09:07', 15],
])('in %s, a start at %s UTC gives cells of %i minutes', (zone, start, step) => {
  expect(layoutOf([meeting(60, `2027-03-22T${start}Z`)], zone, 'mon').step).toBe(step)
})

test('weeks begin on the locale’s day, and empty ones are skipped', () => {
  const meetings = [meeting(60, '2027-03-20T12:00Z', '2027-03-21T12:00Z', '2027-05-04T12:00Z')]
  expect(layoutOf(meetings, 'UTC', 'mon').weeks).toEqual(['2027-03-15', '2027-05-03'])
  expect(layoutOf(meetings, 'UTC', 'sun').weeks).toEqual(['2027-03-14', '2027-03-21', '2027-05-02'])
})

test('every minute of a meeting is in one cell, under the day and time that Intl gives it', () => {
  const changes = fc.constantFrom(
    ['America/New_York', '2027-11-07'],
    ['Australia/Lord_Howe', '2027-04-03'],
    ['America/Santiago', '2027-04-04'],
    ['America/Santiago', '2027-09-05'],
    ['Pacific/Chatham', '2027-09-25'],
    ['America/Havana', '2027-11-07'],
  )
  const offsets = fc.array(fc.integer({ min: -400, max: 400 }), { minLength: 1, maxLength: 12 })
  const property = fc.property(
    changes,
    offsets,
    fc.integer({ min: 1, max: 900 }),
    ([zone, day], fives, minutes) => {
      const starts = fives.map((five) => Date.parse(day) + five * 5 * MINUTE)
      const layout = layoutOf([{ starts, minutes }], zone, 'sun')
      const wall = new Intl.DateTimeFormat('sv', { timeZone: zone, dateStyle: 'short', timeStyle: 'short' })
      const spans = layout.weeks.flatMap((first) => {
        const { days, rows, cells } = weekOf(layout, first)
        return cells.flatMap((line, row) =>
          line.flatMap((span, column) => {
            const time = clock({ minute: rows[row].minute }).padStart(5, '0')
            if (span) expect(wall.format(span[0])).toBe(`${days[column]} ${time}`)
            return span ? [span] : []
          }),
        )
      })
      const holding = (instant) => spans.filter(([from, to]) => from <= instant && instant < to).length
      const instants = starts.flatMap((start) =>
        Array.from({ length: minutes }, (_, k) => start + k * MINUTE),
      )
      expect(new Set(instants.map(holding))).toEqual(new Set([1]))
    },
  )
  fc.assert(property, { seed: 1, numRuns: 30 })
})

test('rows and days with no wanted cell are left out, unless that leaves nothing', () => {
  const layout = layoutOf([meeting(120, '2027-03-22T08:00Z', '2027-03-23T07:00Z')], 'UTC', 'mon')
  const shown = (isWanted) => {
    const { days, rows } = weekOf(layout, layout.weeks[0], isWanted)
    return [days, rows.map(clock)]
  }
  expect(shown((span) => utc(span) >= '09:00')).toEqual([['2027-03-22'], ['9:00', '9:30']])
  expect(shown(() => false)).toEqual(shown(() => true))
})
