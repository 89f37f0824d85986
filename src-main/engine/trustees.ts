/** From an organiser's links to the trustees of a plan. */
import { formatSetupLink } from '../../shared/api/connection.ts'
import { mismatchIn, updateAdvice, type RelayAccess } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import type { Plan } from '../../shared/plan/plan.ts'
import { planForTrustees, trusteeTrouble, type TrusteeOffer } from '../../shared/api/trustees.ts'
import type { Network } from '../network/network.ts'
import { askTrustee, hostnameOfTrustee, trusteeAccessOf } from '../network/trustees.ts'
import type { Environment, Session } from '../session/shell/session.ts'
import { trusteeIn, type Terms, type Trustee } from '../session/model/terms.ts'
import type { ChosenTrustees } from '../session/rules/trustees.ts'
import type { Settings } from './settings.ts'

export interface TrusteesSetup extends Pick<Environment, 'ownRelays' | 'checkTrustee'> {
  network: Network
  settings: Settings
  /** From `--trustee`. */
  trustees?: string[]
}

const NEEDS_RELAY = 'A plan with a trustee needs a relay that keeps plans'

export class Trustees {
  constructor(private readonly setup: TrusteesSetup) {}

  offered(): string[] {
    const { trustees = [], settings, ownRelays } = this.setup
    if (trustees.length > 0) return trustees
    const second = settings.values.profile?.trustee
    return [...ownRelays().slice(0, 1).map(formatSetupLink), ...(second ? [second] : [])]
  }

  async find(link: string): Promise<TrusteeOffer> {
    const { network, checkTrustee } = this.setup
    const access = this.accessOf(link)
    const { state, trustee } = await askTrustee(network, access)
    const checked = (trustee && (await checkTrustee?.({ ...trustee, address: access.address }))) ?? false
    return { state, name: trustee?.name, host: hostnameOfTrustee(access.address), checked }
  }

  /** Throws unless each link leads to a trustee that would take the plan. `terms` are those of a plan under way. */
  async choose(links: string[], plan: Plan, terms?: Terms): Promise<ChosenTrustees> {
    if (links.length === 0) return {}
    const { network, ownRelays } = this.setup
    planForTrustees(plan)
    if (!terms?.keeper && ownRelays().length === 0)
      throw new InputError(`${NEEDS_RELAY}. Give one with --relay, or under Settings`)
    const trusteeLinks = links.map((link) => this.accessOf(link))
    const ask = async (access: RelayAccess): Promise<Trustee> => {
      const { address } = access
      const { state, trustee } = await askTrustee(network, access)
      const hasThePlan = state === 'full' && trustee && terms && trusteeIn(terms, trustee.peer)
      if (trustee && (state === 'ready' || hasThePlan)) return { ...trustee, address }
      const named = { name: trustee?.name, host: hostnameOfTrustee(address) }
      const trouble = trusteeTrouble(named, state === 'ready' ? 'failing' : state)
      const isWrongLink = ['denied', 'none', 'older', 'newer'].includes(state)
      throw isWrongLink ? new InputError(trouble) : new Error(trouble)
    }
    const trustees = await Promise.all(trusteeLinks.map(ask))
    if (trustees[0].peer === trustees.at(1)?.peer)
      throw new InputError('Both links lead to the same trustee, which alone could read every answer')
    return { trustees, trusteeLinks }
  }

  /** The bare address of one's own relay goes with its token. */
  private accessOf(link: string): RelayAccess {
    const access = trusteeAccessOf(link)
    const own = this.setup.ownRelays().find(({ address }) => address === access.address)
    return access.token === undefined && own ? trusteeAccessOf(formatSetupLink(own)) : access
  }
}

/** Why not all of a plan's trustees have their keys on its board, if they have not. */
export function whyNotEntrusted(session: Session): string | undefined {
  const { overview, situation } = session.look()
  const absent = overview?.trustees.find(({ claim }) => !claim)
  const trustee = overview && absent && trusteeIn(overview.terms, absent.id)
  if (!trustee) return undefined
  const mismatch = mismatchIn(session.access.attempts.relays, 'relay')
  if (mismatch && !situation.keeper.relay) return `${updateAdvice(mismatch, 'Your relay')}.`
  if (!situation.keeper.relay || !situation.delivered) {
    const { refusal } = session.access
    return `${NEEDS_RELAY}, and yours ${refusal ? `cannot: ${refusal}` : 'cannot be reached, or keeps none'}. Test it with tacit doctor, or under Settings.`
  }
  const state = session.trustees.states.get(trustee.peer) ?? 'unreachable'
  return trusteeTrouble(
    { ...trustee, host: hostnameOfTrustee(trustee.address) },
    state === 'ready' ? 'failing' : state,
  )
}
