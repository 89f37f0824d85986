/** Real tinyproxy and real Caddy, in network namespaces with no way out. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { company, NAME, PASSWORD, PROXY, TOKEN, withLogin } from './namespaces/company.ts'
import { need, needNamespaces, works } from './namespaces/hosts.ts'
import { expectBest, people, PLAN } from './namespaces/meetings.ts'
import { run, scratch } from './tacit.ts'

needNamespaces()
need(works('tinyproxy', '-v') && works('caddy', 'version'), 'These tests need tinyproxy and Caddy')

test('tacit doctor passes every step through the proxy, and names the one that fails', async () => {
  const { laptops, setupLink, env, stopRelay } = await company(1)
  async function doctor(changes = {}, link = setupLink) {
    const { status, events, stdout, stderr } = await run(['doctor', link, '--json'], {
      prefix: laptops[0].prefix,
      env: { ...env, ...changes },
    })
    for (const secret of [PASSWORD, 'mistyped', TOKEN]) expect(stdout + stderr).not.toContain(secret)
    const [{ steps }] = events
    const failed = steps.find(({ state }) => state === 'failed')
    expect(status).toBe(failed ? 1 : 0)
    return failed ? `${failed.step}: ${failed.detail}` : steps.map(({ state }) => state).join()
  }
  const findings = await Promise.all([
    doctor(),
    doctor({ HTTPS_PROXY: '' }),
    doctor({ HTTPS_PROXY: PROXY }),
    doctor({ HTTPS_PROXY: withLogin('mistyped') }),
    doctor({}, setupLink.replace('/443/', '/4002/')),
    doctor({ SSL_CERT_FILE: '', NODE_TLS_REJECT_UNAUTHORIZED: '0' }),
  ])
  expect(findings).toEqual([
    'skipped,ok,ok,ok,ok,ok,ok,ok,ok',
    expect.stringContaining(`name: ${NAME} could not be looked up`),
    expect.stringContaining(`proxy: The proxy ${PROXY} asks for a user name and password`),
    expect.stringContaining(`proxy: The proxy ${PROXY} refused the user name or password`),
    expect.stringContaining(`proxy: The proxy ${PROXY} does not allow ${NAME}:4002`),
    expect.stringMatching(`^tls: .*${NAME}.*${PROXY}.* an authority that this computer does not trust`),
  ])
  await stopRelay()
  expect(await doctor()).toBe(`relay: ${NAME} answered with HTTP 502, not as a relay does.`)
})

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'))

/** Three laptops in the office. The two holders answer, one after the other, and leave. */
async function twoHaveAnswered(options?: object) {
  const office = await company(3, options)
  const homes = office.laptops.map(() => scratch())
  const seat = (i: number, changes = {}) => ({
    prefix: office.laptops[i].prefix,
    args: ['--home', homes[i]],
    env: { ...office.env, ...changes },
  })
  const commands = people({ ...PLAN, holders: ['buyer', 'seller'] })
  const printed: string[] = []
  async function ended({ exit }) {
    const end = await exit
    printed.push(end.stdout + end.stderr)
    expect(end.status, printed.at(-1)).toBe(0)
    return end
  }
  const { events } = await ended(commands.host(seat(0), '--relay', office.setupLink, '--leave'))
  const invitation = events.find(({ event }) => event === 'invitation').link
  await ended(commands.join(1, seat(1), invitation, '--leave'))
  return { ...office, ...commands, homes, seat, ended, printed, invitation }
}

test('people behind the proxy answer at different times, and get their result through port 443', async () => {
  const { seat, ended, invitation, join, resume, printed, homes, home, relay, caddyLog } =
    await twoHaveAnswered()
  expect(invitation).toMatch(`https://${NAME}/join#`)

  // The third is turned away twice, is told why, and keeps the invitation.
  const mistyped = await ended(
    join(2, seat(2, { HTTPS_PROXY: withLogin('mistyped') }), invitation, '--leave'),
  )
  expect(mistyped.stdout).toContain(`The proxy ${PROXY} refused the user name or password`)
  const untrusted = await ended(join(2, seat(2, { SSL_CERT_FILE: '' }), invitation, '--leave'))
  expect(untrusted.stdout).toContain('an authority that this computer does not trust')
  const { events } = await ended(resume(seat(2), '--leave'))
  expect(events.at(-1)).toEqual({ event: 'answered', holders: ['buyer', 'seller'], needed: false })

  const holders = await Promise.all([0, 1].map((i) => ended(resume(seat(i)))))
  holders.forEach((end, i) => expectBest(i, end))
  expectBest(2, await ended(resume(seat(2))))

  const found = (texts: string[], words: string[]) =>
    words.filter((word) => texts.some((text) => text.includes(word)))
  const carried = JSON.stringify(parseInvitation(invitation))
  const atRelay = [...filesIn(home), relay.stdout(), relay.stderr(), caddyLog()]
  const ofPlan = [
    PLAN.title,
    ...[...PLAN.participants, ...PLAN.meetings].flatMap(({ id }) => `"${id}"`),
    'Desk of',
    'House of',
  ]
  const { plan, secret } = parseInvitation(invitation)
  expect(found([...printed, carried, ...homes.flatMap(filesIn)], [PASSWORD, 'mistyped'])).toEqual([])
  expect(found([...printed, carried, ...homes.slice(1).flatMap(filesIn)], [TOKEN])).toEqual([])
  expect(found(atRelay, [TOKEN, plan, secret, ...ofPlan, '"passes"'])).toEqual(['"passes"'])
})

test('a holder who waits behind a proxy that drops idle tunnels is still there for the other', async () => {
  const { seat, ended, invitation, join, resume, proxyLog } = await twoHaveAnswered({ idleSeconds: 2 })
  const drops = () => proxyLog().split('Idle Timeout').length
  const [before, waiting] = [drops(), resume(seat(0))]
  await expect.poll(drops, { timeout: 90_000 }).toBeGreaterThan(before + 1)
  await ended(join(2, seat(2), invitation, '--leave'))
  const holders = await Promise.all([waiting, resume(seat(1))].map(ended))
  holders.forEach((end, i) => expectBest(i, end))
})
