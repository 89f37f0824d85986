import { expect, test } from 'vitest'
import { safeLink } from './links.ts'

test.each([
  ['https://meet.example/room?a=1#b', 'https://meet.example/room?a=1#b'],
  [' HTTPS://Meet.example/a b', 'https://meet.example/a%20b'],
  ['mailto:a@example.org?subject=Plan&body=x%0Ay', 'mailto:a@example.org?subject=Plan&body=x%0Ay'],
  ['mailto:a" /a "b', 'mailto:a%22%20/a%20%22b'],
])('%j may be opened', (given, opened) => expect(safeLink(given)).toBe(opened))

test.each([
  'http://meet.example/',
  'file:///notes.txt',
  'javascript:void 0',
  'tacit://plan',
  'meet.example',
  '',
  'mailto:a@example.org?ATTACH=notes.txt',
  'mailto:a@example.org?%61ttachment=notes.txt',
])('%j may not', (given) => expect(() => safeLink(given)).toThrow(/^Tacit opens/))
