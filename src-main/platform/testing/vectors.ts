/**
 * One suite for both platforms' cryptography, which runs in Node and in real browsers. The short vectors are from
 * the standards that they name. The digests of long outputs are OpenSSL's.
 */
import type { Cryptography } from '../contract.ts'

const bytes = (hex: string) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16))
const hex = (data?: Uint8Array) =>
  data && [...data].map((byte) => byte.toString(16).padStart(2, '0')).join('')
const counting = (length: number) => Uint8Array.from({ length }, (_, at) => at + (at >> 8))
const NONE = new Uint8Array(0)

const ED25519 = {
  seed: '4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb',
  key: '3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c',
  signature:
    '92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00',
}
const BASE_X = '6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296'
const BASE = `04${BASE_X}4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5`

/** By name: what the platform gave, and what is right. */
export async function vectors(platform: Cryptography): Promise<Record<string, [unknown, unknown]>> {
  const { sha256, sealGcm, openGcm, wholePoint } = platform
  const digest = (...parts: Uint8Array[]) => hex(sha256(...parts).subarray(0, 16))
  const signer = platform.signingKey(bytes(ED25519.seed))
  const verify = platform.verifier(bytes(ED25519.key))
  const stream = platform.aesStream(counting(16))
  const [key, nonce, context] = [counting(32), counting(12), counting(21)]
  const sealed = sealGcm(key, nonce, context, counting(70_001))
  const spoilt = Uint8Array.from(sealed, (byte, at) => (at === 5 ? byte ^ 1 : byte))
  const [one, other] = [await platform.newAgreement(), await platform.newAgreement()]
  const stored = platform.newP256Key()
  const random = platform.randomBytes(70_000)
  return {
    'SHA-256, FIPS 180': [
      hex(sha256('a', bytes('6263'))),
      'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
    ],
    'SHA-256 of text, as UTF-8': [hex(sha256('é\ud800')), hex(sha256(bytes('c3a9efbfbd')))],
    'SHA-512, FIPS 180': [hex(platform.sha512('abc').subarray(0, 16)), 'ddaf35a193617abacc417349ae204131'],
    'HMAC, RFC 4231': [
      hex(platform.hmacSha256(bytes('4a656665'), 'what do ya want for nothing?')),
      '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843',
    ],
    'scrypt, RFC 7914': [
      hex(platform.scrypt('pleaseletmein', 'SodiumChloride')),
      '7023bdcb3afd7348461c06cd81fd38ebfda8fbba904f8e3ea9b543f6545da1f2',
    ],
    'Ed25519, RFC 8032': [
      [hex(signer.publicKey), hex(signer.sign(bytes('72')))],
      [ED25519.key, ED25519.signature],
    ],
    'Ed25519 takes only the signed message': [
      ['72', '73'].map((message) => verify(bytes(message), bytes(ED25519.signature))),
      [true, false],
    ],
    'AES, FIPS 197': [
      hex(platform.aesBlocks(counting(16))(bytes('00112233445566778899aabbccddeeff'))),
      '69c4e0d86a7b0430d8cdb78070b4c55a',
    ],
    'AES on many blocks': [
      digest(platform.aesBlocks(counting(16))(counting(80_000))),
      'd139017dd62d2116b402b600dcdd316b',
    ],
    'a stream in uneven pieces': [
      digest(...[4, 0, 8, 20, 70_000, 12].map(stream)),
      'e7af2c7a793edc0cb973a6f499d3b7bd',
    ],
    'GCM, test case 2 of its specification': [
      hex(sealGcm(new Uint8Array(16), new Uint8Array(12), NONE, new Uint8Array(16))),
      '0388dace60b6a392f328c2b971b2fe78ab6e47d42cec13bdf53a67b21257bddf',
    ],
    'GCM, test case 13': [
      hex(sealGcm(new Uint8Array(32), new Uint8Array(12), NONE, NONE)),
      '530f8afbc74536b9a963b4f1c4cb738b',
    ],
    'GCM of a long text': [digest(sealed), 'f5705edc44ae8f7702d47b717c754037'],
    'GMAC of a long text': [
      hex(sealGcm(counting(16), nonce, counting(40_004), NONE)),
      'bcf0fe762bbc14271d280f5f11191db1',
    ],
    'GCM opens': [digest(openGcm(key, nonce, context, sealed) ?? NONE), digest(counting(70_001))],
    'GCM refuses another text, another context and a short tag': [
      [
        openGcm(key, nonce, context, spoilt),
        openGcm(key, nonce, NONE, sealed),
        openGcm(key, nonce, NONE, key.slice(0, 8)),
      ].map(Boolean),
      [false, false, false],
    ],
    'the base point of P-256, SEC 2': [
      [`03${BASE_X}`, BASE].map((point) => hex(wholePoint(bytes(point)))),
      [BASE, BASE],
    ],
    'no point of P-256': [
      [`${BASE.slice(0, -1)}4`, `02${'00'.repeat(31)}01`, '00', ''].map(
        (point) => !!wholePoint(bytes(point)),
      ),
      [false, false, false, false],
    ],
    'an agreement with the base point': [
      hex(await one.secretWith(bytes(BASE))),
      hex(one.publicKey.subarray(1, 33)),
    ],
    'both sides of an agreement': [
      hex(await one.secretWith(other.publicKey)),
      hex(await other.secretWith(one.publicKey)),
    ],
    'a key to store': [
      [stored.scalar.length, hex(wholePoint(stored.point))],
      [32, hex(stored.point)],
    ],
    'random bytes to the end': [
      [random.length, new Set(random.subarray(-4_000)).size > 250],
      [70_000, true],
    ],
    'comparing secrets': [
      [key, key.toReversed()].map((each) => platform.isSameSecret(key, each)),
      [true, false],
    ],
  }
}

/** The names of those that fail. */
export async function failedVectors(platform: Cryptography): Promise<string[]> {
  const results = Object.entries(await vectors(platform))
  return results
    .filter(([, [got, right]]) => JSON.stringify(got) !== JSON.stringify(right))
    .map(([name]) => name)
}
