<script lang="ts">
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Empty from '../ui/Empty.svelte'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const searching = $derived(view.plan?.protocol === 'psyncbb' || view.plan?.meetings.length !== 1)
  const advice = $derived(
    app.page
      ? 'Keep this page open, and it shows you the result.'
      : `${view.stay ? 'Keep Tacit running' : 'You can close Tacit'}; it tells you the result.`,
  )
  const keepsBest = $derived(view.plan?.search !== 'fixed')
</script>

<Empty
  busy
  heading={view.stopping ? 'Stopping' : 'Finding the best time'}
  text="{advice}{searching
    ? ` Stopping ends the search for everyone, with ${keepsBest ? 'the best times so far' : 'no times'}.`
    : ''}"
>
  <div class="stack" aria-live="off">
    {#if view.progress === undefined}
      <progress aria-label="Progress"></progress>
    {:else}
      <progress aria-label="Progress" value={view.progress}></progress>
    {/if}
    {#if searching}<button disabled={view.stopping} onclick={() => app.send('stop', { id: view.id })}>
        {keepsBest ? 'Stop and keep the best so far' : 'Stop'}
      </button>{/if}
  </div>
</Empty>

<style>
  div {
    justify-items: center;
    width: min(100%, 380px);
  }

  progress {
    width: 100%;
    height: 6px;
    margin: 8px 0;
    overflow: hidden;
    border: 0;
    border-radius: 3px;
    appearance: none;
    background: var(--sunken);
  }

  progress:indeterminate {
    background: linear-gradient(90deg, transparent, var(--accent), transparent) 0 0 / 40% no-repeat
      var(--sunken);
    animation: sweep 1.8s linear infinite;
  }

  ::-webkit-progress-bar {
    background: none;
  }

  ::-webkit-progress-value {
    background: var(--accent);
    transition: width 0.3s;
  }

  @keyframes sweep {
    from {
      background-position: -70% 0;
    }

    to {
      background-position: 170% 0;
    }
  }
</style>
