/**
 * What the engine needs of the platform that it runs on. `#platform/crypto` and its siblings are the files in node/,
 * or in a build of the page those in browser/. package.json's "imports" makes that choice.
 */

/** Text counts as its UTF-8. */
export type Data = Uint8Array | string

/** One side of a Diffie-Hellman exchange on P-256. A point is its 65 bytes: 4, x, y. */
export interface Agreement {
  publicKey: Uint8Array
  /** The x of the shared point. */
  secretWith(point: Uint8Array): Promise<Uint8Array>
}

/** vectors.ts holds both platforms to the same results. */
export interface Cryptography {
  /** From the system's generator. */
  randomBytes(length: number): Buffer
  /** Of all the parts, end to end. */
  sha256(...parts: Data[]): Buffer
  sha512(data: Data): Buffer
  hmacSha256(key: Uint8Array, data: Data): Buffer
  /** 32 bytes, with N = 2^14, r = 8 and p = 1. */
  scrypt(password: string, salt: string): Buffer
  /** For two of one length, in a time that does not depend on where they differ. */
  isSameSecret(one: Uint8Array, other: Uint8Array): boolean

  /** Ed25519. */
  signingKey(seed: Uint8Array): { publicKey: Uint8Array; sign(message: Uint8Array): Buffer }
  verifier(publicKey: Uint8Array): (message: Uint8Array, signature: Uint8Array) => boolean

  /** AES-GCM, under a key of 16 or 32 bytes and a nonce of 12. It gives the ciphertext and then a tag of 16. */
  sealGcm(key: Uint8Array, nonce: Uint8Array, context: Uint8Array, text: Uint8Array): Buffer
  /** Undefined if the tag is wrong. */
  openGcm(key: Uint8Array, nonce: Uint8Array, context: Uint8Array, sealed: Uint8Array): Buffer | undefined
  /** AES-128 in counter mode, from zero. Each call gives the next bytes of the stream, in a new array. */
  aesStream(key: Uint8Array): (length: number) => Uint8Array
  /** AES-128 on each of some whole blocks, into a new array. */
  aesBlocks(key: Uint8Array): (blocks: Uint8Array) => Uint8Array

  /** A key of P-256 that can be stored: its point, and its 32 secret bytes. */
  newP256Key(): { point: Buffer; scalar: Buffer }
  /** The 65 bytes of a point of P-256 that is given in 33 or 65. Undefined if it is not on the curve. */
  wholePoint(point: Uint8Array): Buffer | undefined
  newAgreement(): Promise<Agreement>
}

export interface Runtime {
  /** Resolves when timers and sockets have had a turn. */
  nextTurn(): Promise<void>
  /** Calls back at that same moment. */
  inNextTurn(callback: () => void): void
  /** Keeps a timer from holding the process open. */
  inBackground<Timer extends ReturnType<typeof setTimeout>>(timer: Timer): Timer
  /** Says that a large array will not be used again. */
  release(array: ArrayBufferView): void
  /** Whether the system may keep this program off the local network, as macOS does. */
  needsLocalNetworkPermission(): boolean
}
