import { expect, test } from 'vitest'
import { news } from '../app/news.ts'
import { likelySeat } from '../format/people.ts'
import { remedies } from '../lobby/seats.ts'
import { monthWeeks } from '../result/months.ts'
import { standing } from './standing.ts'

const seat = (name, more = {}) => ({
  id: name,
  name,
  joined: true,
  online: true,
  accepted: true,
  durable: true,
  ...more,
})
const view = (phase, more = {}) => ({
  phase,
  organiser: 'Ada',
  answered: true,
  seats: [seat('Ada')],
  ...more,
})

test('the wait names whoever is furthest behind', () => {
  const text = (...seats) => standing(view('waiting', { seats })).text
  const away = seat('Ben', { online: false })
  expect(text(away, seat('Chi', { accepted: false }))).toBe('Waiting for Chi to accept.')
  expect(text(away, seat('Chi'))).toBe('Waiting for Ben to come online.')
  expect(text(...[...'ABCD'].map((name) => seat(name, { joined: false })))).toBe(
    'Waiting for A, B and 2 others to join.',
  )
})

test('a notification comes once for each thing that needs the user', () => {
  const asking = view('gathering', { hosting: { requests: [{ peer: 'p', name: 'Ben' }] } })
  expect(news(view('gathering'), asking)).toBe('Ben asks to join.')
  expect(news(asking, asking)).toBeUndefined()
  const done = view('done', { result: { status: 'no-solution' } })
  expect(news(view('solving'), done)).toBe('No schedule was found.')
  expect(news(done, done)).toBeUndefined()
  expect(news(done, view('reviewing', { change: 'Ben changed their answers.' }))).toMatch(
    /^Ben changed.*accept again/,
  )
  expect(
    news(view('waiting'), view('closed', { problem: { kind: 'left', message: 'You left.' } })),
  ).toBeUndefined()
})

test('a seat is suggested only when one fits', () => {
  const seats = [seat('Zoë', { organization: 'North' }), seat('Finance', { organization: 'South' })]
  expect(likelySeat(seats, { name: 'zoe Li' })).toBe('Zoë')
  expect(likelySeat(seats, { name: 'Ben', organization: 'south' })).toBe('Finance')
  expect(likelySeat(seats, { name: 'Ben' })).toBeUndefined()
})

test('the remedy follows from what was tried', () => {
  const advice = (address, outcome) => remedies(seat('Ben', { attempts: [{ address, outcome }] })).join(' ')
  expect(advice('/ip4/a', 'refused')).toBe('Ask Ben to open Tacit. It reconnects by itself.')
  expect(advice('/ip4/a', 'timed out')).toMatch(/firewall.*set a relay/)
  expect(advice('/ip4/a/p2p-circuit', 'timed out')).toMatch(/check that the relay runs/)
  expect(advice('/ip4/a', 'wrong identity')).toMatch(/free the seat/)
})

test('a month has each of its days once, under its weekday', () => {
  const weeks = monthWeeks('2027-01', 'mon')
  expect(weeks[0].indexOf('2027-01-01')).toBe(4)
  expect(weeks.flat().filter(Boolean)).toHaveLength(31)
  expect(monthWeeks('2027-02', 'mon')).toHaveLength(4)
})
