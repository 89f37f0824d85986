<!-- @component Invite, Remind or Tell everyone. The relay carries what it can, and for the rest this opens drafts. -->
<script lang="ts">
  import { fewNames } from '../../shared/words/people.ts'
  import { listedReadersOf, readersOf, silentGuestsOf, uninvitedOf } from '../../shared/mail/addressees.ts'
  import { draftsOf, type Draft, type DraftKind } from '../../shared/mail/drafts.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Hosting, PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'
  import { Check, Mail } from '../ui/icons.ts'
  import { openDraft } from './open-draft.ts'

  interface Props {
    kind: DraftKind
    view: PlanView
    plan: ResolvedPlan
    hosting: Hosting
    primary?: boolean
  }
  const { kind, view, plan, hosting, primary = false }: Props = $props()
  const app = getApp()
  const LABELS = { invitation: 'Invite', reminder: 'Remind', result: 'Tell everyone' }

  /** Those to whom a click sends mail through the relay. A result needs no click. */
  const byRelay = $derived.by(() => {
    if (!hosting.mail.automatic || kind === 'result') return []
    return kind === 'invitation' ? uninvitedOf(view) : listedReadersOf(view, silentGuestsOf(view))
  })
  const drafts = $derived.by(() => {
    const reached = hosting.mail.automatic
      ? (kind === 'result' ? readersOf : listedReadersOf)(view, view.seats)
      : []
    const zone = hosting.source.times?.zone ?? app.zone
    return draftsOf(kind, { ...view, plan, hosting }, { zone, now: app.now }, reached)
  })
  const label = $derived(
    hosting.mail.automatic && byRelay.length === 0 && kind === 'result'
      ? 'Tell those with no address'
      : LABELS[kind],
  )
  let working = $state(false)
  let choosing = $state(false)
  let opened = $state<string[]>([])

  const keyOf = ({ people }: Draft): string => people.map(({ id }) => id).join()

  async function open(draft: Draft): Promise<void> {
    if (await openDraft(app, draft)) opened.push(keyOf(draft))
  }

  async function send(): Promise<void> {
    const people = view.seats.filter(({ id }) => byRelay.some(({ seat }) => seat === id))
    working = true
    const what = kind === 'invitation' ? 'invitations' : 'reminders'
    if (await app.send('sendMail', { id: view.id, what })) app.say(`E-mail to ${fewNames(people)} is queued.`)
    working = false
  }

  function press({ detail }: MouseEvent): void {
    if (working || detail > 1) return
    if (byRelay.length > 0) send()
    else if (drafts.length === 1) open(drafts[0])
    else choosing = true
  }
</script>

{#if byRelay.length + drafts.length > 0}
  <button class:primary aria-busy={working} onclick={press}><Mail /> {label}</button>
{/if}
{#if choosing}
  <Dialog
    title={label}
    text="Each of these opens a draft in your mail program. They are apart so that nobody sees what is meant for another."
    onclose={() => (choosing = false)}
  >
    <ul class="stack tight">
      {#each drafts as draft (keyOf(draft))}
        <li>
          <button onclick={() => open(draft)}>
            {#if opened.includes(keyOf(draft))}<Check />{:else}<Mail />{/if}
            Write to {draft.people.length > 0 ? fewNames(draft.people) : 'anyone else'}
          </button>
        </li>
      {/each}
    </ul>
    <div class="row end"><button onclick={() => (choosing = false)}>Close</button></div>
  </Dialog>
{/if}
