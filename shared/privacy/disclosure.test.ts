import { expect, test } from 'vitest'
import { disclosure, inBrief, promiseOf } from './disclosure.ts'
import { plannedHolders } from './holders.ts'

/** People are "Name/Organization", and each meeting is the initials of those who attend. */
function sheet(
  protocol,
  people: string[],
  meetings: string[],
  me: string,
  { starts = 8, volunteers = [], sealedTo = undefined, host = undefined, ...more } = {},
) {
  const participants = people.map((person) => {
    const [name, organization = name] = person.split('/')
    return { id: name[0], name, organization }
  })
  const plan = {
    protocol,
    participants,
    meetings: meetings.map((ids) => ({
      id: ids,
      title: ids,
      required: [...ids],
      optional: [],
      starts: Array.from({ length: starts }, (_, at) => at),
    })),
    ...more,
  }
  const holders = { ...plannedHolders(plan, 'A'), volunteers, sealedTo }
  const sections = disclosure(plan, me, holders, host)
  return {
    text: sections.flatMap(({ lines }) => lines).join('\n'),
    warning: sections.find(({ warning }) => warning),
    brief: inBrief(plan, me, holders, host),
    promise: promiseOf(plan, holders),
  }
}

const PAIRS = ['Ada/X', 'Ben/X', 'Chi/Y', 'Dev/Y']
const FIXED = { search: 'fixed', starts: 80 }
const FOUR = ['Ada', 'Ben', 'Chi', 'Dev']
const THREE_HOLD = { holders: ['A', 'B', 'C'] }

test.each([
  [
    'a guest who sealed to two of three',
    FOUR,
    ['AB', 'CD'],
    'D',
    { ...THREE_HOLD, sealedTo: ['A', 'B'] },
    'could be read if Ada and Ben worked together',
  ],
  ['a guest, one meeting', PAIRS, ['ABCD'], 'D', {}, 'could be read if Ada and Chi worked together'],
  ['a guest, three holders', FOUR, ['ABCD'], 'D', {}, 'if Ada, Ben and Chi worked'],
  ['a holder, one meeting', FOUR, ['ABCD'], 'B', {}, 'that nobody else can read'],
  ['a volunteer', FOUR, ['ABCD'], 'D', { volunteers: ['D'] }, 'that nobody else can read'],
  ['one of two holders, several meetings', PAIRS, ['AB', 'CD'], 'A', {}, 'that nobody else can read'],
  [
    'one of three holders, several meetings',
    FOUR,
    ['AB', 'CD'],
    'A',
    THREE_HOLD,
    'that nobody else can read',
  ],
  ['a guest of three, several meetings', FOUR, ['AB', 'CD'], 'D', THREE_HOLD, 'if Ada, Ben and Chi worked'],
  [
    'a guest, holders not yet known',
    FOUR,
    ['ABCD'],
    'D',
    { holders: 'first' },
    'if Ada and another guest worked',
  ],
])('says who could read the answers of %s, in brief as in full', (_, people, meetings, me, more, words) => {
  const { text, brief, warning } = sheet('sealed', people, meetings, me, more)
  expect([brief[0].includes(words), text.includes(brief[0]), warning]).toEqual([true, true, undefined])
})

test('bounds a cheat in bits wherever nothing but the result is opened', () => {
  expect(sheet('sealed', PAIRS, ['ABCD'], 'D', { starts: 720 }).text).toContain('at most 11 bits')
  expect(sheet('sealed', FOUR, ['AB', 'CD'], 'D', { ...THREE_HOLD, starts: 2000 }).text).toContain(
    'at most 23 bits',
  )
  expect(sheet('sealed', PAIRS, ['AB', 'BC', 'CD', 'AD'], 'A', FIXED).text).toContain('at most 30 bits')
})

test('warns even a holder that one changed app could read an exact search', () => {
  const { text, brief, promise, warning } = sheet('sealed', PAIRS, ['AB', 'BC', 'CD', 'AD'], 'A', {
    starts: 80,
  })
  expect(text).not.toMatch(/bits|Nothing else is opened|nobody else can read/)
  expect(text).toContain('5 searches')
  for (const words of [brief[0], promise, warning!.lines[0]])
    expect(words).toContain('could read all your answers')
})

test('a fixed search keeps the promise, and says when its bits could cover a calendar', () => {
  const slots = (starts) => sheet('sealed', PAIRS, ['AB', 'AC', 'AD'], 'C', { ...FIXED, starts })
  expect([slots(80).brief[0], slots(80).warning]).toEqual([
    'Your answers are sent only in a scrambled form that nobody else can read.',
    undefined,
  ])
  expect(slots(69).text).toContain('One Send allows 69 such bits, and you answer for 69 starts')
  expect(slots(70).text).not.toContain('your calendar alone')
})

test('says what objections and a keeper can do, in any sealed plan', () => {
  expect(sheet('sealed', PAIRS, ['ABCD'], 'D').text).toMatch(
    /one answer of its choice[^]*hide a later result/,
  )
})

test('lists only one’s own meetings, and what hidden guests and a nearest schedule cost', () => {
  const { text } = sheet('sealed', FOUR, ['AB', 'AC'], 'B', { hideGuests: true, ifNone: 'nearest' })
  expect(text).toMatch(
    /cannot check who the other holders are[^]*You learn the time of “AB”, or[^]*the nearest one[^]*With two people/,
  )
  expect(sheet('sealed', FOUR, ['B', 'C'], 'A').text).toContain('You attend no meeting')
})

test('never promises secrecy under psyncbb', () => {
  const { brief, promise, warning } = sheet('psyncbb', FOUR, ['B', 'C'], 'B')
  expect([promise, brief[1]]).toEqual([expect.stringContaining('each other’s calendars'), warning!.lines[0]])
})

test.each([
  [['Ada', 'Ben'], ['AB'], 'B', /^Ada sees your whole calendar/],
  [['Ada', 'Ben'], ['AB'], 'A', /^You see the whole calendar of Ben/],
  [['Ada', 'Ben', 'Chi'], ['AC'], 'B', /^Ada sees the whole calendar of Chi/],
  [['Ada', 'Ben', 'Chi'], ['ABC'], 'B', /^Ada sees the summed answers of you and Chi/],
  [['Ada', 'Ben', 'Chi'], ['B', 'C'], 'B', /^Chi sees each time that your app tries/],
  [['Ada', 'Ben', 'Chi'], ['B', 'C'], 'C', /^The apps take turns: Ada, Ben and you/],
])('psyncbb leads with the worst exposure: %j in %j, told to %s', (people, meetings, me, first) => {
  expect(sheet('psyncbb', people, meetings, me).warning!.lines[0]).toMatch(first)
})

test('psyncbb names the last agent, and the second once anyone prunes', () => {
  const people = ['Ada', 'Ben', 'Chi', 'Dev', 'Eli']
  expect(sheet('psyncbb', people, ['A', 'B'], 'A').text).toMatch(
    /Eli learns the whole final[^]*Ben learns which partial/,
  )
  expect(sheet('psyncbb', people.slice(0, 4), ['A', 'B'], 'A').text).not.toContain('partial')
})

test.each([
  ['sealed', ['ABCD'], 'B', {}, 'if Ada and Chi worked together, or if pages.example altered this page.'],
  ['sealed', ['ABCD'], 'C', {}, 'nobody else can read, unless pages.example altered this page.'],
  [
    'sealed',
    ['AB', 'CD', 'AC'],
    'C',
    { starts: 80 },
    'could read all your answers, and pages.example could read them',
  ],
  ['psyncbb', ['ABCD'], 'B', {}, 'a good deal of your answers, and pages.example could read them'],
])('under %s, %j, every account to %s names a page’s host', (protocol, meetings, me, more, readers) => {
  const host = 'pages.example'
  const { text, brief } = sheet(protocol, PAIRS, meetings, me, { ...more, host })
  expect(brief[0]).toContain(readers)
  expect(text).toMatch(/pages\.example.*could.*read/)
  expect(JSON.stringify(sheet(protocol, PAIRS, meetings, me, more))).not.toContain('alter')
})
