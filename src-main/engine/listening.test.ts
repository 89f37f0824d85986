import { Server } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { newIdentity } from '../network/identity.ts'
import { listening, unusedPort } from '../network/proxy/testing/proxies.ts'
import { portOf, TCP } from '../network/testing/peers.ts'
import { memoryStore } from '../store/store.ts'
import { listen } from './listening.ts'
import { Settings } from './settings.ts'

/** Each gives a port that cannot be listened on. */
const PORTS = {
  'taken by another program': () => listening(new Server()),
  'reserved, as Windows reports it': async () => {
    const reserved = await unusedPort()
    const { listen: real } = Server.prototype
    const spy = vi.spyOn(Server.prototype, 'listen').mockImplementation(function (this: Server, ...args) {
      if ((args[0] as { port: number }).port !== reserved) return real.apply(this, args)
      process.nextTick(() =>
        this.emit('error', Object.assign(new Error('listen EACCES'), { code: 'EACCES' })),
      )
      return this
    })
    onTestFinished(() => spy.mockRestore())
    return reserved
  },
}

test.each(Object.keys(PORTS))(
  'the usual port gives way to another if it is %s, and a named one does not',
  async (kind) => {
    const usual = await PORTS[kind]()
    const [settings, identity] = [new Settings(memoryStore()), await newIdentity()]
    settings.update({ network: { mdns: false, port: usual } })

    const named = listen({ identity }, { listen: [`/ip4/127.0.0.1/tcp/${usual}`], mdns: false }, settings)
    await expect(named).rejects.toThrow('Cannot listen')
    const network = await listen({ identity }, { listen: [TCP], mdns: false }, settings)
    onTestFinished(() => network.stop())
    expect(portOf(network.addresses()[0])).not.toBe(usual)
    expect(settings.values.network?.port).toBe(portOf(network.addresses()[0]))
  },
)
