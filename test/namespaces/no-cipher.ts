/** Noise with its cipher taken out, so that a test can show what a capture would hold without it. */
import { noise as withCipher, pureJsCrypto } from '@chainsafe/libp2p-noise'

const TAG_BYTES = 16

export const noise = () =>
  withCipher({
    crypto: {
      ...pureJsCrypto,
      chaCha20Poly1305Encrypt: (text) => Buffer.concat([text.subarray(), Buffer.alloc(TAG_BYTES)]),
      chaCha20Poly1305Decrypt: (text) => text.subarray(0, text.length - TAG_BYTES),
    },
  })
