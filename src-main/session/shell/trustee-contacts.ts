/** Carries out the contacts that trustees.ts asks for, each again and again for as long as it is asked for. */
import type { TrusteeState } from '../../../shared/api/trustees.ts'
import type { Network } from '../../network/network.ts'
import { askTrustee } from '../../network/trustees.ts'
import type { SessionState } from '../model/state.ts'
import type { Trustee } from '../model/terms.ts'
import type { Timing } from '../rules/timing.ts'
import { withChecked, type TrusteeContact } from '../rules/trustees.ts'
import { Retry } from './retry.ts'

export interface TrusteeContactsSetup {
  network: Network
  timing: Timing
  /** Whether the trustee's host says over TLS that it has this trustee. Without it, nothing is checked. */
  check?(trustee: Trustee): Promise<boolean>
  update(change: (state: SessionState) => SessionState): void
  changed(): void
}

interface Job {
  /** Undefined while it is not asked for. */
  contact?: TrusteeContact
  retry: Retry
  /** Since it was last asked for. */
  tries: number
  state?: TrusteeState
}

/** A trustee's word that it is ready can overtake its records on the board, so a few tries are waited for. */
const PATIENT_TRIES = 5

export class TrusteeContacts {
  private readonly jobs = new Map<string, Job>()

  constructor(private readonly setup: TrusteeContactsSetup) {}

  /** What each trustee that is still away last answered, by its identity. */
  get states(): Map<string, TrusteeState> {
    const jobs = [...this.jobs.values()]
    return new Map(
      jobs.flatMap(({ contact, state }) => (contact && state ? [[contact.trustee.peer, state]] : [])),
    )
  }

  /** Whether every contact has been tried. */
  get quiet(): boolean {
    const isTried = ({ tries, state }: Job): boolean => tries >= (state === 'ready' ? PATIENT_TRIES : 1)
    return [...this.jobs.values()].every((job) => !job.contact || isTried(job))
  }

  follow(contacts: TrusteeContact[]): void {
    const { timing, check, changed } = this.setup
    const possible = contacts.filter(({ type }) => type !== 'check' || check)
    const wanted = new Map(possible.map((contact) => [JSON.stringify(contact), contact]))
    for (const key of wanted.keys()) {
      if (this.jobs.has(key)) continue
      const job: Job = { tries: 0, retry: new Retry(timing, () => this.attempt(job), changed) }
      this.jobs.set(key, job)
    }
    for (const [key, job] of this.jobs) {
      job.contact = wanted.get(key)
      if (!job.contact) Object.assign(job, { tries: 0, state: undefined })
      const firstMs = job.tries > 0 && job.state !== 'ready' ? timing.deferenceMs : 0
      job.retry.want(job.contact && { firstMs, resting: job.contact.type === 'check' })
    }
  }

  private async attempt(job: Job): Promise<void> {
    const { network, check, update } = this.setup
    const { contact } = job
    if (!contact) return
    try {
      if (contact.type === 'entrust') {
        const { state } = await askTrustee(network, contact.link, contact.plan)
        if (job.contact) job.state = state
      } else if (await check?.(contact.trustee)) update((state) => withChecked(state, contact.trustee))
    } finally {
      if (job.contact) job.tries++
    }
  }
}
