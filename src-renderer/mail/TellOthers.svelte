<!-- @component For the organiser, beside the agreed times: how the others get them. -->
<script lang="ts">
  import { namesOf } from '../../shared/words/people.ts'
  import { guestsOnEntry } from '../../shared/mail/addressees.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Hosting, PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import WriteTo from './WriteTo.svelte'

  const { view, plan, hosting }: { view: PlanView; plan: ResolvedPlan; hosting: Hosting } = $props()
  const app = getApp()
  const { automatic } = $derived(hosting.mail)
  const leftOut = $derived(
    (view.result?.meetings ?? []).flatMap((meeting) => {
      const { guests, named } = guestsOnEntry(view, meeting.id)
      return guests.map(({ id }) => id).filter((id) => !named.some(({ seat }) => seat === id))
    }),
  )

  async function save(): Promise<void> {
    const { name, text } = await app.api.call('exportInvitations', { id: view.id })
    if (!(await app.shell.saveFile(name, text))) return
    app.say(
      leftOut.length > 0
        ? `Saved. It leaves out ${namesOf(view, leftOut)}: there is no address that it may show.`
        : 'Saved. Open it in your calendar.',
    )
  }
</script>

<div class="stack tight">
  <p class="muted small">
    {automatic
      ? 'Everyone whose address is known is told by e-mail.'
      : 'Tacit sends no e-mail for this plan. Guests see their time only if they come back, or if you tell them.'}
  </p>
  <div class="row">
    <WriteTo kind="result" {view} {plan} {hosting} />
    {#if !automatic && view.result?.meetings.length}
      <button onclick={() => app.attempt(save)}>Save an .ics with the attendees</button>
    {/if}
  </div>
</div>
