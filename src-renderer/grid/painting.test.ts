import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { preferencesSchema } from '../../shared/answers/preferences.ts'
import { recorded, stepped } from './history.ts'
import { layoutOf } from './geometry.ts'
import { painted, paintOf, paintedTimes } from './painting.ts'
import { repeated } from './repeat.ts'
import { looksOf, takes } from './shades.ts'

const span = (day, from, to) => [from, to].map((time) => Date.parse(`2027-03-${day}T${time}Z`))

function looks(paint, availability = {}, more = {}, repeat = undefined) {
  const preferences = preferencesSchema.parse({
    version: 1,
    zone: 'UTC',
    times: paintedTimes(paint),
    ...more,
  })
  const all = { busy: [], tentative: [], agreed: [], blocks: [], ...availability }
  const meetings = [{ starts: [Date.parse('2027-03-01'), Date.parse('2027-04-01')], minutes: 30 }]
  return looksOf({ meetings, repeat }, preferences, paint, all)
}

test('strokes give what painting an array gives, in as few patches as can be', () => {
  const edge = fc.integer({ min: 0, max: 30 })
  const stroke = fc.tuple(
    fc.array(fc.tuple(edge, edge), { maxLength: 4 }),
    fc.constantFrom(0, 3, 'never', undefined),
  )
  const property = fc.property(fc.array(stroke), (strokes) => {
    const expected = Array(30).fill(undefined)
    for (const [spans, cost] of strokes) for (const [from, to] of spans) expected.fill(cost, from, to)
    const paint = strokes.reduce((before, [spans, cost]) => painted(before, spans, cost), [])
    expect(expected.map((_, k) => paint.find(({ span }) => span[0] <= k && k < span[1])?.cost)).toEqual(
      expected,
    )
    expect(paint).toHaveLength(
      expected.filter((cost, k) => cost !== undefined && cost !== expected[k - 1]).length,
    )
    expect(paintOf(paintedTimes(paint), 'Asia/Tokyo')).toEqual(paint)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('a file’s wall-clock entries become instants, the later over the earlier', () => {
  const times = [
    { from: '2027-03-22T09:00', to: '2027-03-22T12:00', cost: 6 },
    { from: '2027-03-22T08:00', to: '2027-03-22T10:00', cost: 'never' },
  ]
  expect(paintedTimes(paintOf(times, 'America/New_York'))).toEqual([
    { from: '2027-03-22T12:00:00Z', to: '2027-03-22T14:00:00Z', cost: 'never' },
    { from: '2027-03-22T14:00:00Z', to: '2027-03-22T16:00:00Z', cost: 6 },
  ])
})

test('undo and redo walk both ways, and a new stroke ends the redo', () => {
  const history = recorded(recorded({ past: [], future: [] }, 'a'), 'b')
  const [b, afterUndo] = stepped(history, 'undo', 'c')!
  const [a, atStart] = stepped(afterUndo, 'undo', b)!
  expect([a, b, stepped(atStart, 'undo', a)]).toEqual(['a', 'b', undefined])
  expect(stepped(afterUndo, 'redo', b)).toEqual(['c', history])
  expect(stepped(recorded(afterUndo, b), 'redo', 'd')).toBeUndefined()
})

describe('cells', () => {
  const at = (hour) => span(22, `${hour}:00`, `${hour}:30`)
  const look = looks(
    [
      { span: at('10'), cost: 3 },
      { span: at('11'), cost: 6 },
      { span: at('12'), cost: 'never' },
      { span: at('16'), cost: 0 },
    ],
    { busy: [span(22, '13:10', '13:20'), at('14'), at('16')], agreed: [at('14')], tentative: [at('15')] },
    { hours: { from: '09:00', to: '17:00' } },
  )

  test('say why they cost what they do', () => {
    const hours = ['08', '09', '10', '11', '12', '13', '14', '15', '16']
    expect(hours.map((hour) => look(at(hour)).shade).join(' ')).toBe(
      'off good okay need never busy agreed tentative good',
    )
    expect(hours.filter((hour) => look(at(hour)).overridden)).toEqual(['16'])
  })

  test('that are ruled out open only to a stroke that began on their own kind', () => {
    const [off, free, busy] = ['08', '09', '13'].map((hour) => look(at(hour)))
    const opened = (began) => [off, free, busy].map((cell) => takes(cell, 3, began))
    expect(opened(free)).toEqual([false, true, false])
    expect(opened(off)).toEqual([true, true, false])
    expect(opened(busy)).toEqual([false, true, true])
    expect(takes(look(at('16')), 'never', free)).toBe(true)
  })
})

test('the margin of the hours is “if need be”, a buffer is kept free, and an event has its title', () => {
  const [from, to] = span(22, '12:00', '12:30')
  const look = looks(
    [],
    { busy: [[from, to]], blocks: [{ from, to, status: 'busy', title: 'Lunch' }] },
    { hours: { from: '09:00', to: '17:00', margin: 60 }, buffer: 15 },
  )
  const cells = ['07:00', '08:00', '11:00', '11:30', '12:00'].map((time) => span(22, time, time)[0])
  expect(
    cells.map((start) => look([start, start + 1_800_000])).map(({ shade, title }) => title ?? shade),
  ).toEqual(['off', 'need', 'good', 'buffer', 'Lunch'])
})

test('in a series, a cell is busy if any occurrence is, and a stroke covers them all', () => {
  const repeat = { everyWeeks: 1, count: 2, zone: 'Europe/Berlin' }
  const [first, second] = [span(22, '09:00', '10:00'), span(29, '08:00', '09:00')]
  expect(looks([], { busy: [second] }, {}, repeat)(first).shade).toBe('busy')
  const paint = painted([], [first], 0, repeat)
  expect(paint.map(({ span }) => span)).toEqual([first, second])
  expect(looks(paint, { busy: [second] }, {}, repeat)(first)).toMatchObject({
    shade: 'good',
    overridden: true,
  })
})

test('a copied week keeps its wall-clock times across a clock change, and spares busy ones', () => {
  const starts = [span(22, '08:00', '09:00')[0], span(29, '07:00', '08:00')[0]]
  const layout = layoutOf([{ starts, minutes: 120 }], 'Europe/Berlin', 'mon')
  const first = { span: span(22, '08:00', '09:00'), cost: 3 }
  const paint = [first, { span: span(29, '08:00', '09:00'), cost: 6 }]
  const busy = [span(29, '07:30', '08:00')]
  expect(repeated(paint, layout, '2027-03-22', looks(paint, { busy }))).toEqual([
    first,
    { span: span(29, '07:00', '07:30'), cost: 3 },
  ])
})
