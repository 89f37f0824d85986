/** Runs server.py, and holds what it receives to RFC 5546 and 6047. For both Vitest and Playwright. */
import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'

/** Debian's, which has its python3-aiosmtpd and python3-icalendar. */
const PYTHON = '/usr/bin/python3'

export function hasSmtpServer() {
  const isThere = spawnSync(PYTHON, ['-c', 'import aiosmtpd, icalendar']).status === 0
  if (!isThere && process.env.TACIT_REQUIRE_ALL) throw new Error('aiosmtpd or icalendar is not installed')
  return isThere
}

/** Below the ports that the system gives out, so that no other socket is given it before it is used. */
let lastPort = randomInt(11_000, 19_000)

export async function freePort() {
  const port = ++lastPort
  const server = createServer()
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening')
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort()
    throw error
  }
  await once(server.close(), 'close')
  return port
}

/** It is down until `start`. */
export async function smtpServer() {
  const port = await freePort()
  const mails = []
  let child
  return {
    port,
    url: `smtp://127.0.0.1:${port}`,
    mails,
    to: (address: string) => mails.filter(({ recipients }) => recipients.includes(address)),
    async start() {
      child = spawn(PYTHON, ['test/smtp/server.py', `${port}`], { stdio: ['pipe', 'pipe', 'inherit'] })
      const lines = createInterface(child.stdout)
      await once(lines, 'line')
      lines.on('line', (line) => mails.push(JSON.parse(line)))
    },
    async stop() {
      if (child?.kill('SIGKILL')) await once(child, 'close')
    },
  }
}

const HEADERS = 'auto-submitted content-type date from message-id mime-version reply-to subject to'.split(' ')

export function checkMail(mail) {
  const { headers, defects, sender, recipients, from, to, html, calendar } = mail
  assert.deepEqual([headers, defects], [HEADERS, []])
  assert.deepEqual([from.length, from[0][1], to.map(([, address]) => address)], [1, sender, recipients])
  assert.equal(recipients.length, 1)
  const tags = new Set([...html.matchAll(/<\/?([!\w]+)/g)].map(([, name]) => name))
  assert.deepEqual(
    [...tags].filter((tag) => !['!doctype', 'html', 'body', 'p', 'br', 'a'].includes(tag)),
    [],
  )
  if (!calendar) return

  // RFC 6047, 2.3 and 2.4: the parameter repeats the method, and people are mailto: addresses.
  const { method, parameters, organizer, attendees, properties } = calendar
  assert.deepEqual([parameters.method, parameters.charset, calendar.errors], [method, 'utf-8', []])
  assert.equal(organizer.address, `mailto:${sender}`)
  assert.deepEqual(
    attendees.map(({ address, RSVP }) => [address, RSVP]),
    [[`mailto:${recipients[0]}`, 'FALSE']],
  )
  // RFC 5546, 3.2.2 and 3.2.5.
  for (const name of ['ATTENDEE', 'DTSTAMP', 'DTSTART', 'ORGANIZER', 'SEQUENCE', 'SUMMARY', 'UID'])
    assert.ok(properties.includes(name), name)
  assert.deepEqual(
    [calendar.uids.length, calendar.status],
    [1, { REQUEST: 'CONFIRMED', CANCEL: 'CANCELLED' }[method]],
  )
  // RFC 5545, 3.1.
  for (const line of calendar.text.trimEnd().split('\r\n'))
    assert.ok(Buffer.byteLength(line) <= 75 && !/[\r\n]/.test(line), line)
}
