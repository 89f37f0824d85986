import { expect, test } from 'vitest'
import { likelySeat } from '../../shared/words/people.ts'
import { remedies } from '../people/presence.ts'
import { notesOf } from '../result/changes.ts'
import { monthWeeks, shiftText } from '../result/months.ts'
import { headline } from './headline.ts'
import { stayText, waitText } from './waiting.ts'

const seat = (name, more = {}) => ({ id: name, name, ...more })
const view = (more = {}) => ({
  phase: 'waiting',
  plan: {},
  role: 'organiser',
  me: 'Ada',
  organiser: 'Ada',
  sent: true,
  board: { keeper: 'relay' },
  seats: [
    ...['Ada', 'Ben', 'Chi', 'Dev', 'Eva'].map((name) => seat(name)),
    seat('#1', { hidden: true }),
    seat('#2', { hidden: true }),
  ],
  ...more,
})

test.each([
  ['answers', ['Chi'], 'Waiting for Chi to answer.'],
  ['answers', ['Ben', 'Chi', 'Dev', 'Eva'], 'Waiting for Ben, Chi and 2 others to answer.'],
  ['answers', ['#1', '#2'], 'Waiting for 2 other guests to answer.'],
  ['holders', ['Ben', 'Ada'], 'Waiting for you and Ben to be online at the same time.'],
  ['holders', ['Ben', '#1'], 'Waiting for Ben and another guest to be online at the same time.'],
  ['admission', ['Ben'], 'Waiting for you to let Ben in.'],
  ['list', [], 'People can add themselves until you go ahead.'],
])('a wait for %s of %j', (kind, who, text) => {
  expect(waitText(view({ waitsFor: { kind, who } }), 'UTC')).toBe(text)
})

test('Tacit can be closed only when the engine gives no reason to stay', () => {
  expect(stayText(view()).advice).toBe('You can close Tacit.')
  expect(stayText(view({ stay: 'holder', holders: {} })).advice).toBe('Keep Tacit running:')
})

test('a page may be closed only if it also keeps the plan', () => {
  const advice = (stay, durable) => stayText(view({ stay }), { durable } as never).advice
  expect(advice(undefined, true)).toBe('You can close this page.')
  expect([advice('unsent', true), advice('holder', true), advice(undefined, false)].join()).not.toContain(
    'close',
  )
})

test('beside a result, nobody is told that their answer is missing', () => {
  const waiting = view({ stay: 'unsent' })
  const agreed = view({ stay: 'unsent', result: { status: 'scheduled' } })
  for (const page of [undefined, { durable: true }, { durable: false }] as never[]) {
    expect(stayText(waiting, page).reason).toContain('your answer')
    expect(stayText(agreed, page).reason).toBe('it still has something to tell the others.')
  }
})

test('a plan calls for the user only when they can move it on', () => {
  const tone = (more) => headline(view(more), 'UTC').tone
  const none = (clash) => ({ status: 'no-solution', meetings: [], nearest: [{ clash }] })
  const agreed = { status: 'scheduled', meetings: [{}] }
  expect([tone({}), tone({ sent: false })]).toEqual(['plain', 'caution'])
  expect([false, true].map((clash) => tone({ role: 'guest', result: none(clash) }))).toEqual([
    'plain',
    'caution',
  ])
  expect(tone({ result: agreed })).toBe('good')
  expect(tone({ result: agreed, seats: [seat('Ben', { withdrawn: true })] })).toBe('caution')
})

test('a result names whom it left out, and the meetings that lost their time', () => {
  const meetings = ['a', 'b'].map((id) => ({ id, title: id.toUpperCase() }))
  const result = { proven: true, meetings: [], skipped: ['Ben'], dropped: ['a'] }
  expect(notesOf(view({ replaced: { meetings } }), { meetings }, result)).toEqual([
    'The plan went ahead without Ben.',
    '“A” and “B” are not taking place.',
  ])
})

test('a series that follows other clocks says when it moves', () => {
  const repeat = { everyWeeks: 1, count: 4, zone: 'Europe/Berlin' }
  const first = Date.parse('2027-03-08T14:00Z')
  expect(shiftText(repeat, first, 'Europe/Paris')).toBe('')
  expect(shiftText(repeat, first, 'America/New_York')).toMatch(/Berlin.*at 10:00.*15.*, and at 0?9:00.*29/)
})

test('a seat is suggested only when one fits', () => {
  const seats = [seat('Zoë', { organization: 'North' }), seat('Finance', { organization: 'South' })]
  expect(likelySeat(seats, { name: 'zoe Li' })).toBe('Zoë')
  expect(likelySeat(seats, { name: 'Ben', organization: 'south' })).toBe('Finance')
  expect(likelySeat(seats, { name: 'Ben' })).toBeUndefined()
  expect(likelySeat(seats.slice(1), { name: 'Ben', organization: 'south' }, true)).toBeUndefined()
})

test('the remedy follows from what was tried', () => {
  const advice = (keeper, outcome, mac = false) =>
    remedies({ keeper, attempts: [{ outcome }] }, mac).join(' ')
  expect(advice('organiser', 'refused')).toMatch(/Ask them to open Tacit; yours reconnects by itself\.$/)
  expect(advice('organiser', 'no route')).toMatch(/^The plan.*firewall.*set a relay/)
  expect(advice('organiser', 'no route', true)).toMatch(/^Allow Tacit.*Local Network/)
  expect(advice('relay', 'timed out')).toMatch(/relay.*proxy/)
})

test('a month has each of its days once, under its weekday', () => {
  const weeks = monthWeeks('2027-01', 'mon')
  expect(weeks[0].indexOf('2027-01-01')).toBe(4)
  expect(weeks.flat().filter(Boolean)).toHaveLength(31)
  expect(monthWeeks('2027-02', 'mon')).toHaveLength(4)
})
