<!-- @component Why a plan needs another look, and what must be known before sending. -->
<script lang="ts">
  import { effortWarning } from '../../shared/plan/effort.ts'
  import { momentText } from '../../shared/words/dates.ts'
  import { organiserName } from '../../shared/words/people.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Exposure from '../privacy/Exposure.svelte'
  import Callout from '../ui/Callout.svelte'
  import { mustSend } from './headline.ts'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    zone: string
    /** The grid is on show, and the agreed times are not. */
    answering: boolean
  }
  const { view, plan, zone, answering }: Props = $props()
  const app = getApp()
  const effort = $derived(effortWarning(plan))
  const agreed = $derived(view.earlier?.meetings.map(({ start }) => momentText(start, zone)).join('; '))
</script>

{#if view.problem}<Callout tone="danger"><p>{view.problem.message}</p></Callout>{/if}
{#if view.warnings.length > 0}
  <Callout>
    {#each view.warningDetails as { code, message, meeting }, index (index)}
      <p>{message}</p>
      {#if code === 'ruled-out' && meeting}
        <div>
          <button onclick={() => app.send('withdraw', { id: view.id, meeting })}>
            Say that I can’t make it
          </button>
        </div>
      {:else if code === 'no-second-holder' && view.takesOpenPlace === false}
        <div>
          <button onclick={() => app.send('setOpenPlace', { id: view.id, take: true })}>
            Let my app help
          </button>
        </div>
      {/if}
    {/each}
  </Callout>
{/if}
{#if view.change && !view.sent}
  <Callout><p>{view.change} {view.answeredElsewhere ? '' : 'Look again, and send if you agree.'}</p></Callout>
{/if}
{#if answering && agreed}
  <Callout tone="good"><p>Still agreed: {agreed}. That stands until another time is.</p></Callout>
{/if}
{#if answering && view.result?.status === 'scheduled'}
  <Callout>
    <p>The others have agreed a time already. If you send yours, {organiserName(view)} can look again.</p>
  </Callout>
{/if}
{#if mustSend(view)}
  <Exposure {plan} me={view.me} holders={view.holders} />
  {#if effort}<Callout><p>{effort}</p></Callout>{/if}
{/if}
