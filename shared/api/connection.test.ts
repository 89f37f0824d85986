import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatSetupLink, parseSetupLink } from './connection.ts'

const address = `/dns/relay.example.org/tcp/443/wss/p2p/12D3KooW${'a'.repeat(44)}`
const LINK = formatSetupLink({ address, token: 'sesame' })

test('a setup link gives back any token, from the middle of a sentence too', () => {
  const tokens = fc
    .string({ unit: 'grapheme', minLength: 1, maxLength: 20 })
    .filter((text) => text === text.trim())
  fc.assert(
    fc.property(fc.oneof(tokens, fc.constantFrom('a.', '(b)', '#%&', undefined)), (token) => {
      const link = formatSetupLink({ address, token })
      for (const text of [link, `Paste ${link}.`, `(<${link}>)\n${link}`])
        expect(parseSetupLink(text)).toEqual({ address, token })
    }),
    { seed: 1 },
  )
})

test('a setup link gives back its secret for mail, also from HTML, and is refused with half of it', () => {
  const relay = { address, token: 'a&mail=b', mail: 'c0ffee'.padEnd(32, '0') }
  const link = formatSetupLink(relay)
  for (const text of [link, link.replace('&', '&amp;')]) expect(parseSetupLink(text)).toEqual(relay)
  expect(() => parseSetupLink(link.slice(0, -1))).toThrow('damaged')
})

test.each([
  [address, 'not a setup link'],
  [LINK.slice(0, 80), 'cut short'],
  [LINK.replace('aaaa', 'aa\naa'), 'cut short'],
  [LINK.replace('sesame', ''), 'cut short'],
  [`${LINK}%`, 'damaged'],
  [`${LINK} ${LINK}2`, 'several different'],
])('%j is refused without being quoted', (text, cause) => {
  expect(() => parseSetupLink(text)).toThrow(cause)
  expect(() => parseSetupLink(text)).not.toThrow('sesame')
})
