import { describe, expect, test } from 'vitest'
import { news, pending } from './news.ts'
import type { PlanView } from '../api/views.ts'

const HOUR = 3_600_000
const START = Date.parse('2027-03-01T09:00Z')
const NOW = START - 48 * HOUR
const seats = ['Ana', 'Ben', 'Cy'].map((name) => ({ id: name.toLowerCase(), name }))
const plan = { meetings: [{ starts: [START, START + HOUR] }] }
const result = (start = START, more = {}) => ({
  status: 'scheduled',
  meetings: [{ id: 'm', title: 'Kickoff', start, end: start + HOUR }],
  ...more,
})
const NONE = { status: 'no-solution', meetings: [] }

const view = (phase: string, more = {}) =>
  ({
    id: 'p',
    title: 'Review',
    role: 'guest',
    me: 'ben',
    phase,
    plan,
    seats,
    sent: true,
    warnings: [],
    ...more,
  }) as unknown as PlanView
const waiting = view('waiting')
const done = view('done', { result: result() })
const kept = view('knocking', { plan: undefined, sent: false, seats: [] })
const withdrawn = (who: string) => seats.map((seat) => ({ ...seat, withdrawn: seat.id === who }))
const asking = (...names: string[]) =>
  view('waiting', { hosting: { mail: { letters: [] }, requests: names.map((name) => ({ name })) } })
const closed = (kind: string) => view('closed', { problem: { kind, message: 'Ana cancelled the plan.' } })

describe('news', () => {
  test.each([
    [waiting, done, 'The schedule is agreed.'],
    [done, view('done', { result: result(START + HOUR), replaced: result() }), 'A new schedule is agreed.'],
    [waiting, view('done', { result: NONE }), 'No schedule was found.'],
    [
      done,
      view('done', { result: NONE, earlier: result() }),
      'No new schedule was found. The agreed one stands.',
    ],
    [
      waiting,
      view('done', { result: { ...NONE, nearest: [] } }),
      'No schedule suits everyone. See the nearest one.',
    ],
    [
      waiting,
      view('done', { result: result(START, { skipped: ['ben'] }) }),
      'The plan went ahead without you.',
    ],
    [
      waiting,
      view('reviewing', { sent: false, change: 'The dates changed.' }),
      'The dates changed. Please send again.',
    ],
    [asking('Cy'), asking('Cy', 'Di'), 'Di asks to join.'],
    [done, { ...done, seats: withdrawn('cy') }, 'Cy can no longer make the agreed time.'],
    [done, { ...done, warnings: ['Monday at 9:00 now clashes.'] }, 'There is a warning to read.'],
    [kept, view('knocking', { sent: false }), 'The plan has been reached. Give your times.'],
    [
      kept,
      view('knocking', { sent: false, choice: {} }),
      'The invitation has been read. Choose who you are.',
    ],
    [
      waiting,
      view('waiting', { problem: { kind: 'fault', message: 'Cy broke a rule.' } }),
      'Cy broke a rule.',
    ],
    [done, closed('cancelled'), 'Ana cancelled the plan.'],
  ] as [PlanView, PlanView, string][])('is told once: %#', (before, after, text) => {
    expect(news(before, after)).toBe(text)
    expect(news(after, structuredClone(after))).toBeUndefined()
  })

  test.each([
    ['a run begins', waiting, view('solving')],
    ['one changes an answer', waiting, view('reviewing', { sent: false })],
    ['one leaves', waiting, closed('left')],
    ['one withdraws', done, { ...done, seats: withdrawn('ben') }],
    ['a request is settled', asking('Cy', 'Di'), asking('Di')],
    ['a meeting is renamed', done, JSON.parse(JSON.stringify(done).replace('Kickoff', 'Start'))],
  ] as [string, PlanView, PlanView][])('is none when %s', (_case, before, after) => {
    expect(news(before, after)).toBeUndefined()
  })
})

describe('pending', () => {
  const answers = { waitsFor: { kind: 'answers', who: ['ana', 'cy'] } }

  test('a plan that needs the app keeps it running at any date, and says why', () => {
    expect(pending(view('waiting', { ...answers, stay: 'holder' }), Infinity)).toMatchObject({
      needed: true,
      text: 'Waiting for Ana and Cy to answer. This app helps to work out the result.',
    })
    expect(pending({ ...closed('cancelled'), stay: 'unsent' }, NOW)?.needed).toBe(true)
  })

  test('a result that a guest has not collected needs the app only while it can be of use', () => {
    expect(pending({ ...done, stay: 'keeper' }, NOW)).toMatchObject({ needed: true, until: START + HOUR })
    expect(pending({ ...done, stay: 'keeper' }, START + HOUR)).toBeUndefined()
  })

  test('a sent answer keeps it running for the result, until the last start', () => {
    expect(pending(view('waiting', answers), NOW)).toMatchObject({ needed: false, until: START + HOUR })
    expect(pending(view('waiting', answers), START + HOUR)).toBeUndefined()
    expect(pending(kept, NOW)).toMatchObject({ needed: false, until: undefined })
  })

  test('an agreed time is followed until it is over, and a series until its last meeting is', () => {
    expect(pending(done, NOW)).toMatchObject({ needed: false, until: START + HOUR })
    expect(pending(done, START + HOUR)).toBeUndefined()
    expect(pending(view('done', { result: NONE, earlier: result() }), NOW)?.until).toBe(START + HOUR)
    const series = { ...done, plan: { ...plan, repeat: { everyWeeks: 2, count: 3 } } } as PlanView
    expect(pending(series, START + 28 * 24 * HOUR)).toBeDefined()
    expect(pending(series, START + 29 * 24 * HOUR)).toBeUndefined()
  })

  test('what the person has to do comes first, and a hidden guest is not named', () => {
    expect(pending({ ...asking('Di'), stay: 'admits' }, NOW)?.text).toBe('Di asks to join.')
    const hidden = seats.map((seat) => ({ ...seat, hidden: seat.id === 'cy' }))
    expect(pending(view('waiting', { ...answers, seats: hidden }), NOW)?.text).toBe(
      'Waiting for others to answer.',
    )
  })

  test.each([view('gathering', { sent: false }), view('done', { result: NONE }), closed('cancelled')])(
    'nothing is pending when $phase',
    (plan) => expect(pending(plan, NOW)).toBeUndefined(),
  )
})
