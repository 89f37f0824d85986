import { expect, test } from 'vitest'
import { formatInvitation, parseInvitation, webInvitation } from '../../src-main/network/invitation.ts'
import { someId } from '../../src-main/network/testing/ids.ts'
import { appLinkOf, personalLink, seatIn } from './page.ts'

const INVITATION = formatInvitation({
  plan: 'ab'.repeat(16),
  secret: 'cd'.repeat(16),
  organiserPeer: someId(1),
  addresses: [],
  relays: [{ address: `/dns/relay.example.org/tcp/443/wss/p2p/${someId(2)}` }],
})

test.each(['ben', 'a&as=b', 'zoë 100%'])('a personal link for %s is still the same invitation', (seat) => {
  const link = personalLink(webInvitation(INVITATION)!, seat)
  const fragment = new URL(link).hash.slice(1)
  expect([seatIn(fragment), appLinkOf(fragment)]).toEqual([seat, INVITATION])
  expect(parseInvitation(link)).toEqual(parseInvitation(INVITATION))
})

test('a shared link names nobody, and neither does one that is cut inside its name', () => {
  expect(['abc', 'abc&as=zo%C3'].map(seatIn)).toEqual([undefined, undefined])
})
