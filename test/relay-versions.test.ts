/** Relays and apps of release 1.0 with those of today. */
import { expect, test } from 'vitest'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { TCP } from '../src-main/network/testing/peers.ts'
import { need } from './namespaces/hosts.ts'
import { meet } from './namespaces/meetings.ts'
import { commandLineOf } from './release.ts'
import { BIN, run, scratch, start } from './tacit.ts'

const OLD = commandLineOf(1)
need(OLD !== undefined, 'This clone does not have release 1.0')

/** Three apps that can reach each other only through the relay. */
async function through(relayBin: string, appBin: string | undefined) {
  const relay = start(['relay', '--json', '--listen', TCP, '--token', 'letmein', '--home', scratch()], {
    bin: relayBin,
  })
  const [address] = (await relay.event('listening')).addresses
  const access = ['--relay', address, '--relay-token', 'letmein']
  const seats = [access, [], []].map((args) => ({
    bin: appBin,
    args: [...args, '--listen', 'none', '--no-mdns'],
  }))
  const { invitation, scheduled } = await meet(seats)
  await scheduled()
  expect(parseInvitation(invitation).relays).toEqual([{ address, token: 'letmein' }])
  return access
}

test('a 1.0 relay carries new apps, and tacit doctor says that it needs an update', async () => {
  const { status, stdout } = await run(['doctor', ...(await through(OLD!, undefined))])
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Storage +warning .*\n.*update it/)])
})

test('a new relay carries 1.0 apps with a 1.0 invitation, and turns away a wrong token', async () => {
  const access = await through(BIN, OLD)
  const seat = { bin: OLD, args: [...access.with(3, 'wrong'), '--listen', 'none'] }
  await expect(meet([seat])).rejects.toThrow('wants its access token')
})
