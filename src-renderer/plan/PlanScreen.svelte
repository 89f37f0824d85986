<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Connection from '../lobby/Connection.svelte'
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'
  import { deletePlan } from './actions.ts'
  import OpenPlan from './OpenPlan.svelte'
  import { organiserName, standing } from './standing.ts'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const away = $derived(view.seats.find(({ id, online }) => id === view.organiser && !online))

  // Every event brings a new copy of the plan. What is made from it should follow real changes only.
  const text = $derived(view.plan && JSON.stringify(view.plan))
  const plan = $derived(text && JSON.parse(text))
</script>

{#if plan && (view.phase !== 'closed' || view.result)}
  <OpenPlan {view} {plan} />
{:else}
  <Page title={view.title} width="narrow">
    {#if view.phase === 'closed'}
      <Empty heading="This plan has ended" text={standing(view).text}>
        <button onclick={() => deletePlan(app, view)}>Delete it</button>
      </Empty>
    {:else}
      <Empty
        busy
        heading="Waiting for {organiserName(view)} to let you in"
        text="You can leave this screen. Tacit tells you when you are in."
      >
        <button onclick={() => app.send('deletePlan', { id: view.id })}>Withdraw</button>
      </Empty>
      {#if away}<div class="card"><Connection seat={away} open /></div>{/if}
    {/if}
  </Page>
{/if}
