import { expect, test } from 'vitest'
import { parseArguments } from './arguments.ts'

test.each(['tacit://join/AbC_d', 'https://relay.example/join#AbC_d'])(
  '%s is passed on as it is, and nothing after it is obeyed',
  (link) => {
    expect(parseArguments(['--home', 'mine', '--', link, '--home', 'planted', '--tray'])).toMatchObject({
      link,
      options: { home: 'mine' },
      inTray: false,
      again: [],
    })
  },
)

test("a flag's value is no invitation", () => {
  expect(parseArguments(['--proxy', 'https://proxy.example:8443', '--tray'])).toMatchObject({
    link: undefined,
    inTray: true,
  })
})

test('a start at login repeats the flags, but for a clock and a debugger', () => {
  const kept = ['--no-mdns', '--listen', 'none', '--password-store=gnome-libsecret']
  const once = [
    '--now',
    '2027-03-01T09:00:00Z',
    '--home=mine',
    '--tray',
    '--inspect=0',
    '--remote-debugging-port=0',
  ]
  expect(parseArguments([...once, ...kept]).again).toEqual(kept)
})
