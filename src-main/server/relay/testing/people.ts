import { signerOfIdentity } from '../../../board/signing.ts'
import { newIdentity } from '../../../network/identity.ts'
import { peer } from '../../../network/testing/peers.ts'
import { openBoard, type TestBoard } from './boards.ts'

/** Someone who has tried for a place at a relay, with a token or a ticket. */
export async function person(address: string, token?: string, identity?: Uint8Array) {
  identity ??= await newIdentity()
  const network = await peer([], identity)
  await network.setRelays([{ address, token }])
  const open = async (board: TestBoard, found = false) =>
    openBoard(await network.dialRelay(address), board, network.id, found)
  return { ...signerOfIdentity(identity), identity, network, open }
}
