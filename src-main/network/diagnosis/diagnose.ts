/** Tries a relay one step at a time, for `tacit doctor` and for the test under Settings. */
import {
  CONNECTION_STEPS,
  type ConnectionReport,
  type ConnectionStep,
} from '../../../shared/api/connection.ts'
import type { OwnRelay, RelayAccess } from '../../../shared/api/routes.ts'
import { checkRelayAddress, parseAddress, type Address } from '../address.ts'
import { attemptOf } from '../outcome.ts'
import type { Egress } from '../proxy/egress.ts'
import { Refusal } from '../proxy/refusals.ts'
import { trusteeSecretOf } from '../ticket.ts'
import { failed, OPERATOR, skipped, type Findings } from './findings.ts'
import { judgeAdmission, judgeAttempt, judgeMail, judgeTrustee, PROVED } from './judging.ts'
import { visitRelay, type Visit } from './visit.ts'
import { tryTheWay } from './way.ts'

/** Listed only where they apply. */
const OPTIONAL = ['trustee', 'mail', 'page']

export async function diagnose(
  relay: OwnRelay,
  egress: Egress,
  now: () => number,
): Promise<ConnectionReport> {
  const { token, mail: secret } = relay
  return report(relay.address, egress, async (visit) => {
    const access = await visit.askAccess(token)
    // An invitation's ticket says nothing of whether its plan uses this relay's trustee.
    const trustee =
      access.access === 'all' ? await judgeTrustee(visit, token && trusteeSecretOf(token)) : undefined
    const mail = secret === undefined ? undefined : await judgeMail(visit, secret)
    return { ...judgeAdmission(access, token, now()), ...(trustee?.state !== 'skipped' && { trustee }), mail }
  })
}

/** The same for a link that opens only the relay's trustee. */
export function diagnoseTrustee(
  { address, token: secret }: RelayAccess,
  egress: Egress,
): Promise<ConnectionReport> {
  return report(address, egress, async (visit) => {
    const trustee = await judgeTrustee(visit, secret)
    const hasNone = trustee.state === 'skipped'
    return {
      relay: PROVED,
      trustee: hasNone ? failed(trustee.detail, `Ask ${OPERATOR} to start it with --trustee.`) : trustee,
    }
  })
}

async function report(
  given: string,
  egress: Egress,
  examine: (visit: Visit) => Promise<Findings>,
): Promise<ConnectionReport> {
  const address = checkRelayAddress(given)
  const found: Findings = {}
  try {
    if (await tryTheWay(parseAddress(address) as Address, egress, found))
      Object.assign(found, await visitRelay(address, egress, examine))
  } catch (error) {
    if (error instanceof Refusal)
      found[error.kind === 'tls' ? 'tls' : 'proxy'] = failed(`${error.message}.`, error.remedy)
    else found.relay = judgeAttempt(attemptOf(address, error), found.proxy?.state === 'ok')
  }
  const steps = (Object.keys(CONNECTION_STEPS) as ConnectionStep['step'][])
    .filter((step) => !OPTIONAL.includes(step) || found[step])
    .map((step) => ({ step, ...(found[step] ?? skipped('Not tried.')) }))
  return { address, ok: steps.every(({ state }) => state !== 'failed'), steps }
}
