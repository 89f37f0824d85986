<!-- @component Two sentences on who can learn what, and the way to the full sheet. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { inBrief } from '../../shared/privacy/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Holders, PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { ShieldCheck } from '../ui/icons.ts'
  import SafetyWords from './SafetyWords.svelte'
  import Sheet from './Sheet.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    holders: Holders
    /** On a small screen, its one link leads to this. A sheet that is open stays open when the screen turns. */
    onmore?: () => void
    /** Further links. */
    children?: Snippet
  }
  const { view, plan, holders, onmore, children }: Props = $props()
  const app = getApp()
  const sentences = $derived(inBrief(plan, view.me, holders, app.page?.host))
  let open = $state<'sheet' | 'words'>()
  const onclose = (): void => (open = undefined)
</script>

{#if onmore}
  <p class="glance muted">
    {sentences.join(' ')}
    <button class="link" onclick={onmore}>Privacy and choices</button>
  </p>
{:else}
  <div class="fact small">
    <ShieldCheck />
    <div class="grow">
      <ul class="muted" aria-label="Who can learn what">
        {#each sentences as line, index (index)}<li>{line}</li>{/each}
      </ul>
      <p class="row">
        <button class="link" onclick={() => (open = 'sheet')}>Who can learn what, in full</button>
        <button class="link" onclick={() => (open = 'words')}>Check that nobody is impersonated</button>
        {@render children?.()}
      </p>
    </div>
  </div>
{/if}
{#if open === 'sheet'}
  <Sheet {plan} me={view.me} {holders} {onclose} />
{:else if open === 'words'}
  <SafetyWords words={view.safetyWords} {onclose} />
{/if}

<style>
  .glance {
    font-size: 0.75rem;
    line-height: 1.3;
  }

  p {
    gap: 0 16px;
  }
</style>
