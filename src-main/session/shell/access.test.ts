import { expect, test, vi } from 'vitest'
import { UnreachableError } from '../../network/network.ts'
import { TIMING } from '../rules/timing.ts'
import { Access } from './access.ts'

test('a relay on another version is reported while the organiser’s addresses are still being tried', async () => {
  const attempt = { address: 'relay', outcome: 'outdated', mismatch: { program: 'relay', version: 'newer' } }
  const late = Promise.withResolvers()
  const network = {
    id: 'guest',
    dialRelay: () => Promise.reject(new UnreachableError([attempt])),
    dial: () => late.promise,
  }
  const timing = { ...TIMING, deferenceMs: 1, retryMs: TIMING.slowestRetryMs }
  const tried = Promise.withResolvers()
  const access = new Access({ organiserPeer: 'organiser', network, timing, changed: tried.resolve })
  access.follow({ relays: [{ address: 'relay' }], organiserAddresses: ['silent'], absent: new Map() })
  await tried.promise
  access.close()
  expect(access.attempts.relays).toEqual([attempt])

  const stream = { close: vi.fn() }
  late.resolve(stream)
  await vi.waitFor(() => expect(stream.close).toHaveBeenCalled())
})
