import { expect, test } from 'vitest'
import { usePlainHpke } from '../../engine/testing/plain-hpke.ts'
import { isPublicKey } from '../model/entries.ts'
import { newKeyPair, seal, suite, unseal } from './hpke.ts'

const bytes = (hex: string) => Buffer.from(hex, 'hex')

/** RFC 9180, appendix A.3.1: this suite in base mode, and its first message. */
const RFC = {
  info: bytes('4f6465206f6e2061204772656369616e2055726e'),
  ikmE: bytes('4270e54ffd08d79d5928020af4686d8f6b7d35dbe470265f1f5aa22816ce860e'),
  pkRm: bytes(
    '04fe8c19ce0905191ebc298a9245792531f26f0cece2460639e8bc39cb7f706a826a779b4cf969b8a0e539c7f62fb3d30ad6aa8f80e30f1d128aafd68a2ce72ea0',
  ),
  skRm: bytes('f3ce7fdae57e1a310d87f1ebbde6f328be0a99cdbcadf4d6589cf29de4b8ffd2'),
  enc: bytes(
    '04a92719c6195d5085104f469a8b9814d5838ff72b60501e2c4466e5e67b325ac98536d7b61a1af4b78e5b7f951c0900be863c403ce65c9bfcb9382657222d18c4',
  ),
  pt: bytes('4265617574792069732074727574682c20747275746820626561757479'),
  aad: bytes('436f756e742d30'),
  ct: bytes('5ad590bb8baa577f8619db35a36311226a896e7342a6d836d8b7bcd2f20b6c7f9076ac232e3ab2523f39513434'),
}
const [INFO, TEXT] = [Buffer.from('context'), Buffer.from('a share')]

test('opens the vector of RFC 9180, and makes it from its ephemeral key', async () => {
  const keys = { public: RFC.pkRm.toString('base64'), private: RFC.skRm.toString('base64') }
  expect(await unseal(keys, RFC.info, Buffer.concat([RFC.enc, RFC.ct]), RFC.aad)).toEqual(RFC.pt)
  const recipientPublicKey = await suite.kem.deserializePublicKey(RFC.pkRm)
  const { enc, ct } = await suite.seal({ recipientPublicKey, info: RFC.info, ekm: RFC.ikmE }, RFC.pt, RFC.aad)
  expect([Buffer.from(enc), Buffer.from(ct)]).toEqual([RFC.enc, RFC.ct])
})

test('opens nothing in another context, with another or an erased key, or after any changed byte', async () => {
  const keys = newKeyPair()
  const sealed = await seal(keys.public, INFO, TEXT)
  expect(await unseal(keys, INFO, sealed)).toEqual(TEXT)
  expect(await unseal(keys, TEXT, sealed)).toBeUndefined()
  for (const other of [newKeyPair(), { public: keys.public }])
    expect(await unseal(other, INFO, sealed)).toBeUndefined()
  for (const at of sealed.keys())
    expect(
      await unseal(
        keys,
        INFO,
        sealed.map((byte, k) => byte ^ Number(k === at)),
      ),
    ).toBeUndefined()
})

test('takes only points of the curve as keys', () => {
  const off = Buffer.from(RFC.pkRm).fill(1, 64)
  expect(
    [RFC.pkRm, off, Buffer.of(0), Buffer.alloc(0)].map((key) => isPublicKey(key.toString('base64'))),
  ).toEqual([true, false, false, false])
})

test('agrees both ways with the construction written out from the RFC', async () => {
  const keys = newKeyPair()
  const byLibrary = await seal(keys.public, INFO, TEXT)
  const restore = usePlainHpke()
  const [opened, byHand] = [await unseal({ ...keys }, INFO, byLibrary), await seal(keys.public, INFO, TEXT)]
  restore()
  expect([opened, await unseal(keys, INFO, byHand)]).toEqual([TEXT, TEXT])
})
