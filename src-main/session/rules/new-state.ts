import { NO_NAMES } from '../model/names.ts'
import type { CommonState } from '../model/state.ts'
import { newToken } from '../records/digest.ts'
import { newKeyPair } from '../records/hpke.ts'

/** What every record starts with: fresh keys, and nothing sent or counted. */
export function newState(): Pick<
  CommonState,
  'joinId' | 'keys' | 'names' | 'sends' | 'sendStands' | 'runs' | 'ledger'
> {
  return {
    joinId: newToken(),
    keys: newKeyPair(),
    names: NO_NAMES,
    sends: [],
    sendStands: false,
    runs: 0,
    ledger: {},
  }
}
