<!-- @component Everything to look over before accepting. -->
<script lang="ts">
  import { effortWarning } from '../../shared/effort.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import CalendarWarnings from '../answers/CalendarWarnings.svelte'
  import Callout from '../ui/Callout.svelte'
  import Tick from '../ui/Tick.svelte'
  import Disclosure from './Disclosure.svelte'
  import Exposure from './Exposure.svelte'
  import Invitation from './Invitation.svelte'
  import Meetings from './Meetings.svelte'
  import Roster from './Roster.svelte'
  import SafetyWords from './SafetyWords.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    answers: Answers
    seen: string
  }
  let { view, plan, answers, seen = $bindable() }: Props = $props()
  const effort = $derived(effortWarning(plan))
  const deciding = $derived(view.phase === 'gathering' || view.phase === 'reviewing')
</script>

{#if deciding}
  <Exposure {plan} me={view.me} />
  <CalendarWarnings {answers}>
    <div id="warnings-seen">
      <Tick
        label="I have checked these times myself"
        bind:checked={() => seen === answers.warnings, (on) => (seen = on ? answers.warnings : '')}
      />
    </div>
  </CalendarWarnings>
  {#if effort}<Callout><p>{effort}</p></Callout>{/if}
{/if}
<div class="lobby">
  <div class="stack">
    {#if view.hosting && view.phase === 'gathering'}<Invitation id={view.id} hosting={view.hosting} />{/if}
    <Roster {view} {plan} />
    <Meetings {view} {plan} {answers} />
  </div>
  <div class="stack">
    {#if view.safetyWords}<SafetyWords words={view.safetyWords} />{/if}
    <Disclosure {plan} me={view.me} runs={view.runs} />
  </div>
</div>

<style>
  .lobby {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr));
    gap: 14px;
  }
</style>
