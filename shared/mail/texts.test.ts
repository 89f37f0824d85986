import { expect, test } from 'vitest'
import { plannedHolders } from '../privacy/holders.ts'
import { planSchema } from '../plan/plan.ts'
import { resolvePlan } from '../plan/resolve.ts'
import { mailto } from './drafts.ts'
import { invitationText } from './texts.ts'

const plan = resolvePlan(
  planSchema.parse({
    version: 1,
    title: 'Q&A\nbcc=someone',
    participants: [
      { id: 'ada', name: 'Ada', organization: 'North' },
      { id: 'ben', name: 'Ben' },
      { id: 'chi', name: 'Chi' },
    ],
    times: { zone: 'UTC', from: '2027-03-22', to: '2027-03-26', hours: ['09:00', '17:00'] },
    meetings: ['ben', 'chi'].map((id) => ({ id, minutes: 45, required: ['ada', id] })),
    holders: 'first',
    hideGuests: true,
    deadline: '2027-03-19T11:00Z',
  }),
)
const message = (link, local = false) =>
  invitationText({
    view: { organiser: 'ada', holders: plannedHolders(plan, 'ada'), hosting: { local } },
    plan,
    link,
    seat: 'ben',
    zone: 'Europe/London',
    now: 0,
  })

test('the message says who, what, by when and what the link opens, and names no other guest', () => {
  const { body } = message('https://relay.example/#abc')
  expect(body).toMatch(
    /^Hello Ben,\n\nAda \(North\).*Q&A.*45 minutes.*by .*19.*11:00.*London time\):\nhttps:\/\/relay.example\/#abc\n\n.*no app and no account/s,
  )
  expect(body).not.toMatch(/Chi|same network/)
  expect(message('tacit://join/abc', true).body).toMatch(/paste it into Tacit.*same network/)
})

test('a title adds no field to the e-mail', () => {
  const sent = message('https://relay.example/#abc')
  expect(Object.fromEntries(new URL(mailto(sent)).searchParams)).toEqual({
    subject: 'Finding a time: Q&A bcc=someone',
    body: sent.body.replaceAll('\n', '\r\n'),
  })
})
