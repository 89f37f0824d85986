<script lang="ts">
  import { momentText } from '../../shared/words/dates.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Introduction from '../join/Introduction.svelte'
  import LastLetter from '../mail/LastLetter.svelte'
  import Connection from '../people/Connection.svelte'
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'
  import Section from '../ui/Section.svelte'
  import { deletePlan, editPlan, FORGET } from './actions.ts'
  import OpenPlan from './OpenPlan.svelte'

  const { view }: { view: PlanView } = $props()
  const app = getApp()

  // Every event brings a new copy of the plan. What is made from it should follow real changes only.
  const text = $derived(view.plan && JSON.stringify(view.plan))
  const plan = $derived(text && JSON.parse(text))
  const agreed = $derived(view.earlier?.meetings.map(({ start }) => momentText(start, app.zone)).join('; '))
</script>

{#if view.phase === 'closed'}
  <Page title={view.title} width="narrow">
    <Empty
      heading={view.problem?.kind === 'expired' ? 'The dates have passed' : 'This plan has ended'}
      text={view.problem?.message ?? 'Nothing more will come of it.'}
    >
      {#if view.problem?.kind === 'expired' && view.hosting}
        <button class="primary" onclick={() => editPlan(app, view)}>Choose new dates</button>
      {/if}
      <button onclick={() => deletePlan(app, view)}>{app.page ? FORGET : 'Delete it'}</button>
    </Empty>
    {#if view.hosting?.mail.letters.length}
      <Section heading="E-mail">
        {#each view.seats as { id } (id)}<LastLetter {view} seat={id} />{/each}
      </Section>
    {/if}
    {#if agreed}<p class="card">Last agreed: {agreed}.</p>{/if}
  </Page>
{:else if view.choice}
  <Introduction preview={view.choice} choose={(seat) => app.api.call('chooseSeat', { id: view.id, ...seat })}>
    <button class="quiet" onclick={() => deletePlan(app, view)}>Forget this invitation</button>
  </Introduction>
{:else if plan && view.me}
  <OpenPlan {view} {plan} />
{:else if view.problem?.kind === 'outdated'}
  <Page title={view.title} width="narrow">
    <Empty heading="An update is needed" text={view.problem.message}>
      <button onclick={() => deletePlan(app, view)}>Forget this invitation</button>
    </Empty>
  </Page>
{:else}
  <Page title={view.title} width="narrow">
    <Empty
      busy
      heading="The plan cannot be reached yet"
      text="Your invitation is kept. Tacit tries again for as long as it is running, and tells you when you can answer."
    >
      <button onclick={() => deletePlan(app, view)}>Forget this invitation</button>
    </Empty>
    <div class="card"><Connection board={view.board} /></div>
  </Page>
{/if}
