import { expect, test } from 'vitest'
import { addressFault, isAddress, urlOf } from './addresses.ts'
import { planSchema } from '../plan/plan.ts'
import { preferencesSchema, withoutSecrets, withSecretsOf } from './preferences.ts'
import { warningsOfPlan, warningsOfPreferences } from '../plan/warnings.ts'

const ACCOUNT = { server: 'dav.example.org', user: 'pat', password: 's3cret-1' }
const STORED = preferencesSchema.parse({
  version: 1,
  calendars: [
    'C:\\work.ics',
    'webcal://example.org/s3cret-2.ics',
    'https://pat:s3cret-3@example.org/?k=s3cret-4',
  ],
  accounts: [ACCOUNT],
})

test('a view has no secret, is valid, and gets them back in any order', () => {
  const shown = preferencesSchema.parse(withoutSecrets(STORED))
  expect(JSON.stringify(shown)).not.toContain('s3cret')
  expect(withSecretsOf(shown, STORED)).toEqual(STORED)
  const edited = {
    ...shown,
    calendars: [shown.calendars[2], 'https://new.example/a.ics', shown.calendars[1]],
  }
  expect(withSecretsOf(edited, STORED).calendars).toEqual([
    STORED.calendars[2],
    edited.calendars[1],
    STORED.calendars[1],
  ])
})

test('a hidden secret goes to no other server, and is never taken for the secret itself', () => {
  const shown = withoutSecrets(STORED)
  const moved = { ...shown, accounts: [{ ...shown.accounts![0], server: 'other.example' }] }
  expect(() => withSecretsOf(moved, STORED)).toThrow('accounts[0] has its secret hidden')
  expect(() => withSecretsOf(shown, undefined)).toThrow('calendars[1] has its secret hidden')
})

test('preferences of release 1.0 gain no field', () => {
  const old = {
    version: 1,
    hours: { days: ['mon'], from: '09:00', to: '17:00' },
    calendars: ['/a.ics'],
    times: [],
    pairs: [],
  }
  const parsed = preferencesSchema.parse(old)
  for (const each of [parsed, withoutSecrets(parsed), withSecretsOf(parsed, parsed)])
    expect(each).toStrictEqual(old)
})

test.each([
  ['webcal://example.org/a.ics', 'https://example.org/a.ics'],
  [' <WEBCALS://Example.org:8443/A.ics> ', 'https://example.org:8443/A.ics'],
  ['webcal://127.0.0.1:8080/a.ics', 'http://127.0.0.1:8080/a.ics'],
  ['http://[::1]/a.ics', 'http://[::1]/a.ics'],
])('%s is fetched as %s', (address, href) => {
  expect([isAddress(address), addressFault(address), urlOf(address)?.href]).toEqual([true, undefined, href])
})

test('paths are no addresses, and a name that only begins like loopback is not it', () => {
  expect(['C://work.ics', 'work:2027.ics', '../https.ics'].filter(isAddress)).toEqual([])
  expect(addressFault('http://127.0.0.1.example.org/')).toMatch(/must begin with https:/)
})

test('warns of hours on a 12-hour clock, and of zones with no summer time', () => {
  const of = (zone, from, to) =>
    warningsOfPreferences(preferencesSchema.parse({ version: 1, zone, hours: { from, to } }))
  expect(of('UTC', '9:00', '5:00')).toEqual([expect.stringContaining('end them at 17:00')])
  expect(of('Etc/GMT+2', '22:00', '06:00')).toEqual([expect.stringContaining('is GMT-2 all year')])
  expect(of('America/Phoenix', '09:00', '17:00')).toEqual([])

  const plan = (zone, hours) =>
    warningsOfPlan(
      planSchema.parse({
        version: 1,
        title: 'T',
        participants: [{ id: 'a' }, { id: 'b' }],
        times: { zone, from: '2027-03-22', to: '2027-03-26', hours },
        meetings: [{ id: 'm', minutes: 30, required: ['a'] }],
      }),
    )
  expect(plan('est', ['09:00', '17:00'])).toEqual([
    expect.stringMatching(/GMT-5 all year.*America\/New_York/),
  ])
  expect(plan('UTC', ['1:30', '5:00'])).toEqual([expect.stringContaining('13:30 to 17:00')])
  expect(plan('America/New_York', ['00:00', '24:00'])).toEqual([])
})
