import { peerOfPublicKey } from '../identity.ts'

export const someId = (seed: number) => peerOfPublicKey(new Uint8Array(32).fill(seed))
