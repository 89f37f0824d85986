<!-- @component A plan's trustees, and for the organiser the way to change them. -->
<script lang="ts">
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Section from '../ui/Section.svelte'
  import ChangeTrustees from './ChangeTrustees.svelte'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  const app = getApp()
  const trustees = $derived(view.holders.trustees ?? [])
  const mayChange = $derived(view.hosting !== undefined && view.phase !== 'solving')
  const mayAdd = $derived(
    mayChange && plan.protocol === 'sealed' && view.board.keeper === 'relay' && !view.result,
  )
  const hasEndedRun = $derived(mayChange && view.problem?.kind === 'fault' && view.sent)
  let changing = $state(false)
</script>

{#if trustees.length > 0}
  <Section heading="Trustees" note="A trustee is a server that helps to find the time, and attends nothing.">
    <ul class="ruled">
      {#each trustees as { id, name, host, checked, online } (id)}
        <li class="row nowrap">
          <div class="grow">
            <p><strong><bdi>{name}</bdi></strong></p>
            <p class="muted small">{checked ? `At ${host}` : 'Unchecked: it could be anyone’s'}</p>
          </div>
          {#if view.board.reached}
            <span class="pill tone-{online ? 'good' : 'caution'}">{online ? 'Online' : 'Not online'}</span>
          {/if}
        </li>
      {/each}
    </ul>
    {#if mayChange}
      <div class="row">
        {#if hasEndedRun}
          <button class="primary" onclick={() => app.send('runAgain', { id: view.id })}>Try again</button>
        {/if}
        <button onclick={() => (changing = true)}>Change the trustees</button>
      </div>
    {/if}
  </Section>
{:else if mayAdd}
  <p class="small">
    <button class="link" onclick={() => (changing = true)}>
      Use a trustee, so that no guest has to come back
    </button>
  </p>
{/if}
{#if changing}<ChangeTrustees {view} {plan} onclose={() => (changing = false)} />{/if}
