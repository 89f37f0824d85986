import { createHash } from 'node:crypto'
import { base32 } from '@scure/base'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { formatInvitation, parseInvitation, webInvitation, type Invitation } from './invitation.ts'
import { WIRE } from './protocols.ts'
import { parseTicket, ticketFor } from './ticket.ts'
import { FUZZ, mutation } from './testing/mutations.ts'
import { someId } from './testing/ids.ts'

const PREFIX = 'tacit://join/'
const RELAY = `/dns4/relay.example.org/tcp/443/wss/p2p/${someId(2)}`
const PLAIN: Invitation = {
  plan: '0123456789abcdef'.repeat(2),
  secret: 'fedcba9876543210'.repeat(2),
  organiserPeer: someId(1),
  addresses: ['/ip4/192.0.2.7/tcp/4000'],
  relays: [],
}
const FULL: Invitation = {
  ...PLAIN,
  addresses: [
    ...PLAIN.addresses,
    '/ip6/2001:db8::7/tcp/4000/ws',
    `${RELAY}/p2p-circuit`,
    '/not/yet/invented',
  ],
  relays: [
    { address: RELAY, token: ticketFor('größe 🔑', PLAIN.plan) },
    { address: `/ip4/192.0.2.9/tcp/4001/p2p/${someId(3)}` },
  ],
}
const LINK = formatInvitation(FULL)
const BYTES = Buffer.from(base32.decode(LINK.slice(PREFIX.length).toUpperCase()))

const wrapped = (glue: string, text = LINK, width = 60) =>
  text.match(new RegExp(`.{1,${width}}`, 'g'))!.join(glue)

/** A link with the right length and checksum, whatever else it holds. */
function sealed(content: Uint8Array) {
  const bytes = Buffer.alloc(5 * Math.ceil(Math.max(10, content.length) / 5))
  bytes.set(content)
  bytes.writeUInt16BE(bytes.length / 5, 1)
  const digest = createHash('sha256').update(bytes.subarray(0, -4)).digest()
  digest.copy(bytes, bytes.length - 4)
  return PREFIX + base32.encode(bytes)
}

function refusal(text: string) {
  try {
    return parseInvitation(text)
  } catch (error) {
    expect(error).toBeInstanceOf(InputError)
    return (error as Error).message
  }
}

test('a link of version 1 stays readable, and is short', () => {
  const link =
    'tacit://join/aeabcajdivtytk6n54asgrlhrgv433763s5jq5sugiip5xf2tb3fimqqaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqaaibaaeajqaaaidqmd5aaa42yka3'
  expect(parseInvitation(link)).toEqual(PLAIN)
  expect(formatInvitation(PLAIN)).toHaveLength(link.length)
  expect(BYTES[0]).toBe(WIRE)
})

test('a token in an earlier link is read, and is never written into another', () => {
  const link =
    'tacit://join/aiaceajdivtytk6n54asgrlhrgv433763s5jq5sugiip5xf2tb3fimqqaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaiaie3bc4tfnrqxsltfpbqw24dmmuxg64thaya3xxqduubsmabebaareiacaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaibaeaqcaiaayz3syo3mhh3fedyj7feraeaqacaeyaaaebygb6qaaaaaaattykb5'
  const read = parseInvitation(link)
  expect(read).toEqual({ ...PLAIN, relays: [{ address: RELAY, token: 'größe 🔑' }] })
  expect(() => formatInvitation(read)).toThrow('never a relay’s token')
})

test.each(
  Object.entries({
    'as it is': LINK,
    'line breaks': wrapped('\r\n'),
    'a break after every character': wrapped('\n', LINK, 1),
    spaces: `  ${wrapped(' \t\u00a0')} `,
    quoting: `> > ${wrapped('\n> > ')}\n> > Thanks`,
    'angle brackets': `<${wrapped('\n')}>`,
    sentences: `Hello,\nplease join at ${wrapped('\n')} and answer by 2 May. Regards`,
    'a final slash': `${LINK}/`,
    'a full stop': `${LINK}.`,
    Markdown: `[Join](${LINK})`,
    'the link twice': `${LINK}<${LINK}>`,
    'a shortened label': `${LINK.slice(0, 40)}… <${LINK}>`,
    capitals: LINK.toUpperCase(),
    'soft hyphens and invisible spaces': `\ufeff${wrapped('\u00ad\u200b', LINK, 9)}`,
    hyphenation: wrapped('-\n'),
    'quoted-printable': wrapped('=\r\n', LINK, 10),
    'percent signs from a browser': wrapped('%0D%0A%20'),
    HTML: wrapped('<br>&gt;&nbsp;'),
  }),
)('an invitation survives %s', (_, text) => expect(parseInvitation(text)).toEqual(FULL))

test('the web link leads to the relay, keeps all else after the #, and is read like the other', () => {
  const at = (address: string, token?: string) => ({ ...PLAIN, relays: [FULL.relays[1], { address, token }] })
  const ticketed = at(RELAY, ticketFor('token', PLAIN.plan))
  const link = webInvitation(formatInvitation(ticketed))!
  expect(link).toBe(formatInvitation(ticketed).replace(PREFIX, 'https://relay.example.org/join#'))
  const filtered = `https://filter.example.net/?url=${encodeURIComponent(link)}&data=05`
  for (const text of [
    link,
    `See <${wrapped('\n> ', link)}>.`,
    filtered,
    `${link} or ${formatInvitation(ticketed)}`,
  ])
    expect(parseInvitation(text)).toEqual(ticketed)
  expect(refusal(link.slice(0, -1))).toMatch('cut short')

  const elsewhere = at(`/ip6/2001:db8::1/tcp/8443/tls/ws/p2p/${someId(2)}`)
  expect(webInvitation(formatInvitation(elsewhere))).toMatch('https://[2001:db8::1]:8443/join#')
  for (const without of [PLAIN, at(RELAY.replace('wss', 'ws'))])
    expect(webInvitation(formatInvitation(without))).toBeUndefined()
})

/** Each as its maker documents it, or as public samples show it. */
const FILTERS: Record<string, (link: string) => string> = {
  'Safe Links': (link) =>
    `https://eur01.safelinks.protection.outlook.com/?url=${encodeURIComponent(link)}&data=05%7C02&reserved=0`,
  'Proofpoint 1': (link) =>
    `https://urldefense.proofpoint.com/v1/url?u=${link.replace(/[%#?&]/g, encodeURIComponent)}&k=oIvRg1%0A&r=aa`,
  'Proofpoint 2': (link) =>
    `https://urldefense.proofpoint.com/v2/url?u=${link.replace(/[^a-z0-9./]/gi, (mark) => `-${mark.charCodeAt(0).toString(16).toUpperCase()}`).replaceAll('/', '_')}&d=DwMFaQ&c=x&e=`,
  'Proofpoint 3': (link) =>
    `https://urldefense.com/v3/__${link.replace(/[#%*]/g, '*')}__;Iw!!ACWV5N9M2RV99hQ!abc$`,
  Google: (link) => `https://www.google.com/url?q=${encodeURIComponent(link)}&source=gmail&usg=AOvVaw0`,
  Bing: (link) => `https://www.bing.com/ck/a?!&&p=4a1&u=a1${Buffer.from(link).toString('base64url')}&ntb=1`,
}

test('an invitation survives mail filters, also one inside another', () => {
  const invitation = { ...PLAIN, relays: [{ address: RELAY, token: ticketFor('token', PLAIN.plan) }] }
  const code = formatInvitation(invitation)
  const filters = Object.entries(FILTERS)
  const lost = []
  const atOwnCopy = webInvitation(code).replace(/.*#/, 'https://tacit.example.com/#')
  for (const link of [code, webInvitation(code), atOwnCopy])
    for (const [innerName, inner] of filters)
      for (const [outerName, outer] of [['nothing', (text) => text], ...filters]) {
        const text = `Join at <${wrapped('\r\n> ', outer(inner(link)))}>.`
        if (JSON.stringify(refusal(text)) !== JSON.stringify(parseInvitation(code)))
          lost.push(`${innerName} in ${outerName}`)
      }
  expect(lost).toEqual([])
})

test('what cannot be read is refused with its cause', () => {
  for (const text of ['', 'https://example.org/join/abc', LINK.slice(PREFIX.length)])
    expect(refusal(text)).toMatch('not a Tacit invitation')
  for (let length = PREFIX.length; length < LINK.length; length++) {
    expect(refusal(LINK.slice(0, length))).toMatch('is cut short.')
    expect(refusal(`${LINK.slice(0, length)}\n0 ${'See you there. '.repeat(60)}`)).toMatch('cut short')
  }
  expect(refusal(sealed(Buffer.concat([Buffer.of(WIRE + 1), BYTES.subarray(1)])))).toMatch('you must update')
  expect(refusal(`${LINK}\n\n> ${formatInvitation(PLAIN)}`)).toMatch('several different')
  expect(refusal(LINK.repeat(1_000))).toMatch('too long')
})

test('a mutated link is refused or read as it was, never as another', () => {
  const property = fc.property(mutation, (mutate) => {
    const read = refusal(mutate(Buffer.from(LINK)).toString('latin1'))
    if (typeof read !== 'string') expect(read).toEqual(FULL)
  })
  fc.assert(property, FUZZ)
})

test('a mutated link with a good checksum is refused, or read as something that can be passed on', () => {
  const property = fc.property(mutation, (mutate) => {
    const read = refusal(sealed(mutate(BYTES)))
    if (typeof read === 'string' || read.relays.some(({ token }) => token && !parseTicket(token))) return
    expect(parseInvitation(formatInvitation(read))).toEqual(read)
  })
  fc.assert(property, FUZZ)
}, 600_000)
