<!-- @component What has happened since the times were agreed, and the organiser's one click to look again. -->
<script lang="ts">
  import { fewNames, organiserName } from '../../shared/words/people.ts'
  import type { PlanView, Result } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { stayText } from '../plan/waiting.ts'
  import Callout from '../ui/Callout.svelte'

  const { view, result }: { view: PlanView; result: Result } = $props()
  const app = getApp()
  const away = $derived(view.seats.filter(({ withdrawn }) => withdrawn))
  const others = $derived(away.filter(({ id }) => id !== view.me))
  const late = $derived(
    view.seats.filter(({ id, accepted, skipped }) => accepted && (skipped || result.skipped?.includes(id))),
  )
</script>

{#if view.hosting && away.length + late.length > 0}
  <Callout>
    <p>
      {#if others.length > 0}<strong>{fewNames(others)} can no longer make it.</strong>{/if}
      {#if away.length > others.length}<strong>You can no longer make it.</strong>{/if}
      {#if late.length > 0}<strong>{fewNames(late)} answered after the time was agreed.</strong>{/if}
      {#if view.resultsLeft === 0}
        To look again, Tacit must ask the others to send again.
      {:else}
        Tacit can look again from the answers that it has{view.resultsLeft === 1
          ? ', for the last time'
          : ''}.
      {/if}
    </p>
    <div>
      <button class="primary" onclick={() => app.send('runAgain', { id: view.id })}>Find another time</button>
    </div>
  </Callout>
{:else if away.length > 0}
  <Callout>
    <p>
      You have told {organiserName(view)} that you can no longer make it. This time stands until another is agreed.
    </p>
  </Callout>
{/if}
{#if view.stay}
  {@const { advice, reason } = stayText(view, app.page)}
  <Callout tone="good">
    <p>
      {advice}
      {view.stay === 'keeper' ? 'without a relay, the others collect the result from your app.' : reason}
    </p>
  </Callout>
{/if}
