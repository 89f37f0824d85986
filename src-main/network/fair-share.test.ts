import { expect, test } from 'vitest'
import { overShare, sourceOf } from './fair-share.ts'

const SHARES = { plan: 10, address: 15, all: 20 }
const holding = (amount: number, source: string, ...plans: string[]) => ({ amount, source, plans })

test('nobody gives way within the shares', () => {
  expect(overShare([holding(10, 'a', 'p'), holding(5, 'a', 'q'), holding(5, 'b')], SHARES)).toBeUndefined()
})

test('past a plan’s share its busiest address gives way, however much others hold', () => {
  const holdings = [holding(9, 'c', 'q'), holding(5, 'a', 'p'), holding(2, 'b', 'p'), holding(4, 'b', 'p')]
  expect(overShare(holdings, SHARES)).toBe(holdings[3])
})

test('past an address’s share its busiest plan gives way', () => {
  const holdings = [holding(7, 'a', 'p'), holding(4, 'a', 'q'), holding(5, 'a', 'q')]
  expect(overShare(holdings, SHARES)).toBe(holdings[2])
})

test('past the bound for all, the busiest address gives way, and of equals the first', () => {
  const holdings = [holding(7, 'a'), holding(4, 'b'), holding(4, 'b'), holding(6, 'c')]
  expect(overShare(holdings, SHARES)).toBe(holdings[1])
})

test('an IPv6 network is one address, and so are the two spellings of an IPv4 one', () => {
  expect(sourceOf('2001:db8:0:1::7')).toBe(sourceOf('2001:db8::1:ffff:0:0:1'))
  expect(sourceOf('::ffff:192.0.2.1')).toBe('192.0.2.1')
})
