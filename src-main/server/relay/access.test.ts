/** Tokens, tickets and the ration of guesses. */
import { rmSync } from 'node:fs'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { newIdentity } from '../../network/identity.ts'
import { startNetwork } from '../../network/libp2p.ts'
import { expectEcho, outcomes, relay, WS } from '../../network/testing/peers.ts'
import { parseTicket, ticketFor } from '../../network/ticket.ts'
import { Guesses, RATION } from './guesses.ts'
import { newBoard } from './testing/boards.ts'
import { person } from './testing/people.ts'

const TOKEN = 'the operator’s token'
const NO_TICKET = 'the relay’s token or this plan’s ticket was not shown'

async function guarded(options = {}) {
  const folder = scratch()
  const { address } = await relay({ token: TOKEN, disk: { folder, maxBytes: 1e9, keepMs: 1e9 }, ...options })
  return { address, folder, owner: await person(address, TOKEN) }
}
const dial = ({ network: from }, { network: to }) => from.dial(to.id, to.addresses())
const stateOf = ({ network }) => network.relays()[0].state

test('a ticket is short, holds no token, and stays the same between releases', () => {
  const ticket = ticketFor('open sesame', 'ab'.repeat(16))
  expect(ticket).toBe(
    'tacit-ticket.649339f36f54f058.abababababababababababababababab.709b1a28450c9db45585abad8ce09c56',
  )
  expect(ticketFor(ticket, 'cd'.repeat(16))).toBe(ticket)
  expect(parseTicket('open sesame')).toBeUndefined()
})

test('a ticket opens its own board, founds it again after a wipe, and makes no other', async () => {
  const { address, folder, owner } = await guarded()
  const [board, other] = [newBoard(owner), newBoard(owner)]
  await owner.open(other, true)
  const guest = await person(address, ticketFor(TOKEN, board.id))
  const visit = await guest.open(board, true)
  expect(await visit.post(board.record(guest, 1, 'answer'))).toBe('stored')
  visit.stream.close()
  rmSync(join(folder, board.id), { recursive: true })
  await expect.poll(async () => (await owner.open(board)).state).toBe('denied')
  expect((await guest.open(board, true)).state).toBe('synced')

  const own = newBoard(guest)
  expect([(await guest.open(other)).state, (await guest.open(own, true)).state]).toEqual([
    NO_TICKET,
    NO_TICKET,
  ])
  for (const forged of [ticketFor(TOKEN, board.id).replace(board.id, own.id), ticketFor('a guess', own.id)]) {
    const { network } = await person(address, forged)
    expect(await outcomes(network.dialRelay(address))).toEqual(['denied'])
  }
})

test('a ticket ends with its plan, however its holder writes on, and stays ended after a restart', async () => {
  const DAY = 86_400_000
  const clock = { aheadMs: 0 }
  const options = {
    token: TOKEN,
    disk: { folder: scratch(), maxBytes: 1e9, keepMs: 90 * DAY },
    now: () => Date.now() + clock.aheadMs,
  }
  const { address, boards, stop } = await relay(options)
  const owner = await person(address, TOKEN)
  const board = newBoard(owner, { expires: Date.now() + 10 * DAY })
  await owner.open(board, true)
  const ticket = ticketFor(TOKEN, board.id)
  const guest = await person(address, ticket)
  clock.aheadMs = 9 * DAY
  expect(await (await guest.open(board)).post(board.record(guest, 1, 'still here'))).toBe('stored')
  clock.aheadMs = 11 * DAY
  boards!.sweep()
  clock.aheadMs = 12.1 * DAY
  const ended = { state: 'denied', cause: 'The plan has expired at the relay, and its invitation with it' }
  expect((await person(address, ticket)).network.relays()).toMatchObject([ended])
  boards!.sweep()
  await expect.poll(() => guest.network.relays(), { timeout: 30_000 }).toMatchObject([ended])

  await stop()
  const again = await relay(options)
  expect((await person(again.address, ticket)).network.relays()).toMatchObject([ended])
  // The organiser has the token, and can bring the plan back.
  await (await person(again.address, TOKEN, owner.identity)).open(board, true)
  expect(stateOf(await person(again.address, ticket))).toBe('ready')
})

test('a ticket gives circuits to that plan’s people and to no others', async () => {
  const { address, owner } = await guarded()
  const [board, other] = [newBoard(owner), newBoard(owner)]
  await owner.open(board, true)
  const tokens = [board, board, other].map(({ id }) => ticketFor(TOKEN, id))
  const [guest, fellow, outsider, colleague] = await Promise.all(
    [...tokens, TOKEN].map((token) => person(address, token)),
  )
  for (const target of [owner, fellow]) await expectEcho(await dial(guest, target))
  for (const target of [outsider, colleague]) expect(await outcomes(dial(guest, target))).toEqual(['failed'])
  await expectEcho(await dial(colleague, outsider))
})

test('a relay without a home says that it keeps no boards, and carries a guest to the organiser', async () => {
  const { address, owner } = await guarded({ disk: undefined })
  const guest = await person(address, ticketFor(TOKEN, newBoard(owner).id))
  expect(await outcomes(guest.network.dialRelay(address))).toEqual(['not offered'])
  expect(guest.network.relays()).toEqual([{ address, state: 'ready' }])
  await expectEcho(await dial(guest, owner))
})

test('one connection takes the tickets of 200 plans as they come, stale ones among them', async () => {
  const { address, owner } = await guarded()
  const boards = Array.from({ length: 200 }, () => newBoard(owner))
  const tickets = [
    ...boards.map(({ id }) => ticketFor('before the change', id)),
    ...boards.map(({ id }) => ticketFor(TOKEN, id)),
  ]
  const guest = await person(address, tickets[200])
  const first = await guest.open(boards[0], true)
  void guest.network.setRelays(tickets.map((token) => ({ address, token })))
  const rest = await Promise.all(boards.slice(1).map((board) => guest.open(board, true)))
  expect(new Set(rest.map(({ state }) => state))).toEqual(new Set(['synced']))
  expect(await first.post(boards[0].record(guest, 1, 'on the same connection'))).toBe('stored')
  expect(stateOf(await person(address, TOKEN))).toBe('ready')
})

test('wrong tickets that come after a good one are no guesses, since its holder could test them at home', async () => {
  const { address, owner } = await guarded()
  const [first, second] = [newBoard(owner), newBoard(owner)]
  const tokens = [ticketFor(TOKEN, first.id)]
  const trustee = await person(address, tokens[0])
  const show = (...more: string[]) => {
    tokens.push(...more)
    return trustee.network.setRelays(tokens.map((token) => ({ address, token })))
  }
  for (let k = 0; k < RATION.guesses; k++)
    await show(tokens[0].replace(/\.\w+/, `.${`${k}`.padStart(16, '0')}`))
  await show(ticketFor(TOKEN, second.id))
  expect((await trustee.open(second, true)).state).toBe('synced')
  expect(stateOf(await person(address, TOKEN))).toBe('ready')
})

test('guesses are rationed for the address that the web server names, and for a while', async () => {
  const [clock, log] = [{ now: 0 }, []]
  const { address, owner } = await guarded({
    listen: [WS],
    now: () => clock.now,
    log: (event) => log.push(event),
  })
  async function from(caller: string, tokens: string[]) {
    const agent = new Agent() as Agent & { addRequest(...args): void }
    const add = agent.addRequest.bind(agent)
    agent.addRequest = (request, options) => {
      request.setHeader('X-Forwarded-For', caller)
      add(request, options)
    }
    const network = await startNetwork({ identity: await newIdentity(), listen: [], agentFor: () => agent })
    onTestFinished(() => network.stop())
    await network.setRelays(tokens.map((token) => ({ address, token })))
    return network.relays()[0]
  }
  for (let round = 0; round < 3; round++) {
    const guesses = Array.from({ length: 7 }, (_, k) => `guess ${round} ${k}`)
    expect(await from(`198.51.100.${round}, 192.0.2.1`, guesses)).toMatchObject({
      cause: 'The relay refused the token',
    })
  }
  expect(await from('192.0.2.1', [TOKEN])).toMatchObject({
    state: 'denied',
    cause: expect.stringContaining('too many'),
  })
  expect([(await from('192.0.2.2', [TOKEN])).state, stateOf(owner)]).toEqual(['ready', 'ready'])
  expect(log).toEqual([
    { event: 'warning', message: 'Too many wrong tokens came from 192.0.2.1. It must wait' },
  ])
  clock.now += RATION.ms
  expect((await from('192.0.2.1', [TOKEN])).state).toBe('ready')
})

test('a repeated guess counts once, an IPv6 network as one source, and a crowd of sources as one more', () => {
  const guesses = new Guesses(() => 0)
  for (let k = 0; k < RATION.guesses; k++) {
    guesses.note('192.0.2.1', ['stale'])
    guesses.note(`2001:db8::${k + 1}`, [`${k}`])
  }
  const ips = ['192.0.2.1', '2001:db8:0:0:1:2:3:4', '2001:db8:0:1::1']
  expect(ips.map((ip) => guesses.isSpent(ip))).toEqual([false, true, false])
  for (let k = 0; k < 5_000; k++) guesses.note(`2001:db8:1:${k}::`, [`${k}`])
  expect(ips.map((ip) => guesses.isSpent(ip))).toEqual([false, true, true])
})
