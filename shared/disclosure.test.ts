import { expect, test } from 'vitest'
import { disclosure } from './disclosure.ts'

/** People are "Name/Organization", and each meeting is the initials of those who attend. */
function sheet(protocol, people: string[], meetings: string[], me: string) {
  const participants = people.map((person) => {
    const [name, organization = name] = person.split('/')
    return { id: name[0], name, organization }
  })
  const plan = {
    protocol,
    participants,
    meetings: meetings.map((ids) => ({ id: ids, title: ids, required: [...ids], optional: [] })),
  }
  const sections = disclosure(plan, me)
  return {
    text: sections.flatMap(({ lines }) => lines).join('\n'),
    warning: sections.find(({ warning }) => warning),
  }
}

test('sealed names the real holders, and what they could get together', () => {
  const { text, warning } = sheet('sealed', ['Ada/X', 'Ben/X', 'Chi/Y', 'Dev/Y'], ['ABCD'], 'C')
  expect(warning).toBeUndefined()
  expect(text).toContain('shared by Ada and you.')
  expect(text).toMatch(/If both pooled .* the sum of its other attendees’ answers/)
  expect(text).not.toContain('whole calendar')
  expect(text).toContain('nobody learns anything more')
})

test.each([
  [['Ada', 'Ben'], ['AB'], 'A', undefined],
  [['Ada', 'Ben', 'Chi'], ['ABC'], 'A', 'your whole calendar'],
  [['Ada', 'Ben', 'Chi', 'Dev'], ['ABCD'], 'D', undefined],
  [['Ada', 'Ben', 'Chi', 'Dev'], ['AB', 'AC', 'AD'], 'D', 'your whole calendar'],
  [['Ada/X', 'Ben/Y', 'Chi/Y', 'Dev/Y'], ['AB', 'AC', 'AD'], 'B', 'the whole calendar of Chi and Dev'],
])(
  'sealed says whose calendar two holders could get: %j in %j, told to %s',
  (people, meetings, me, whose) => {
    expect(/could reveal (.*) for these dates/.exec(sheet('sealed', people, meetings, me).text)?.[1]).toBe(
      whose,
    )
  },
)

test('sealed with several meetings admits the counts, and lists only one’s own meetings', () => {
  const { text } = sheet('sealed', ['Ada', 'Ben', 'Chi'], ['B', 'C'], 'B')
  expect(text).toContain('how many options survive')
  expect(text).not.toContain('nobody learns anything more')
  expect(text).toContain('You learn the time of “B”, or')
  expect(sheet('sealed', ['Ada', 'Ben', 'Chi'], ['B', 'C'], 'A').text).toContain('You attend no meeting')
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
