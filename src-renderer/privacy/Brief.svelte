<!-- @component A few lines on who can learn what, and the way to the full sheet. -->
<script lang="ts">
  import { inBrief } from '../../shared/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { Holders, PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { ShieldCheck } from '../ui/icons.ts'
  import SafetyWords from './SafetyWords.svelte'
  import Sheet from './Sheet.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    holders: Holders
    /** Hides the lines. A sheet that is open stays open. */
    hidden?: boolean
  }
  const { view, plan, holders, hidden = false }: Props = $props()
  const app = getApp()
  let open = $state<'sheet' | 'words'>()
  const onclose = (): void => (open = undefined)
</script>

<div class="fact small" {hidden}>
  <ShieldCheck />
  <div class="grow">
    <ul class="muted" aria-label="Who can learn what">
      {#each inBrief(plan, view.me, holders, app.page?.host) as line, index (index)}<li>{line}</li>{/each}
    </ul>
    <p class="row">
      <button class="link" onclick={() => (open = 'sheet')}>Who can learn what, in full</button>
      <button class="link" onclick={() => (open = 'words')}>Check that nobody is impersonated</button>
    </p>
  </div>
</div>
{#if open === 'sheet'}
  <Sheet {plan} me={view.me} {holders} {onclose} />
{:else if open === 'words'}
  <SafetyWords words={view.safetyWords} {onclose} />
{/if}

<style>
  [hidden] {
    display: none;
  }

  p {
    gap: 0 16px;
  }
</style>
