/** Opens a small board at a relay and times it. It does so in a process of its own, where no plan's work delays it. */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { signerOfIdentity } from '../../src-main/board/signing.ts'
import { newIdentity } from '../../src-main/network/identity.ts'
import { startNetwork } from '../../src-main/network/libp2p.ts'
import { newBoard, openBoard } from '../../src-main/server/relay/testing/boards.ts'
import { supervised } from './children.ts'
import { TOKEN, type RelayProcess } from './stage.ts'

export interface Opener {
  /** Resolves to the milliseconds that one opening took. */
  open(): Promise<number>
  stop(): void
}

export async function startOpener(relay: RelayProcess): Promise<Opener> {
  const child = supervised('The opener', fork(process.argv[1], ['--open', relay.ws]))
  const answer = async (): Promise<number> => (await once(child, 'message'))[0] as number
  await answer()
  return {
    open: () => {
      child.send('open')
      return answer()
    },
    stop: () => child.kill('SIGKILL'),
  }
}

/** The other process. Its first opening makes the board, and tells the benchmark that it is ready. */
export async function runOpener(address: string): Promise<void> {
  const identity = await newIdentity()
  const network = await startNetwork({ identity, listen: [] })
  await network.setRelays([{ address, token: TOKEN }])
  const board = newBoard(signerOfIdentity(identity))
  const open = async (): Promise<void> => {
    const began = performance.now()
    const { stream, state } = await openBoard(await network.dialRelay(address), board, network.id, true)
    if (state !== 'synced') throw new Error(`The board did not open: ${state}`)
    stream.close()
    process.send?.(performance.now() - began)
  }
  process.on('message', () => void open())
  await open()
}
