/**
 * Stands in for masny-rindal.ts and softspoken.ts where a test needs many runs. It gives the same correlation, and no
 * privacy. Each t comes from a seed that the sender is sent, so a test that fixes what an observer knows fixes it too.
 */
import { Prg } from '../random.ts'
import { sliced } from '../vector.ts'
import { bitAt } from '../words.ts'

export const BASE_OTS = 128
export const sendBaseOts = async () => []
export const receiveBaseOts = async () => []

export const SoftSpokenReceiver = {
  async start(duplex) {
    const [shared, own] = [await duplex.offerPrg(), new Prg()]
    return {
      async extend(keys) {
        const choices = own.words(keys.length / 128)
        keys.set(shared.words(keys.length))
        await duplex.send([sliced(choices)])
        return choices
      },
    }
  },
}

export const SoftSpokenSender = {
  async start(duplex, delta) {
    const shared = await duplex.acceptPrg()
    return {
      delta,
      async extend(keys) {
        const [choices] = await duplex.receive([sliced(new Int32Array(keys.length / 128))])
        keys.set(shared.words(keys.length))
        for (let i = 0; i < keys.length; i++) keys[i] ^= delta[i & 3] & -bitAt(choices.words, i >> 2)
      },
    }
  },
}
