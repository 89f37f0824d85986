<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { fewNames } from '../format/people.ts'
  import Empty from '../ui/Empty.svelte'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const away = $derived(view.seats.filter(({ online }) => !online))
</script>

<Empty
  busy
  heading={view.stopping ? 'Stopping' : 'Finding the best time'}
  text={away.length > 0
    ? `The connection to ${fewNames(away)} is lost. Tacit carries on when it is back.`
    : 'Keep Tacit open; it tells you when it is done. Stopping ends the search for everyone, with the best schedule so far.'}
>
  <div class="stack" aria-live="off">
    {#if view.progress === undefined}
      <progress aria-label="Progress"></progress>
    {:else}
      <progress aria-label="Progress" value={view.progress}></progress>
    {/if}
    <button disabled={view.stopping} onclick={() => app.send('stop', { id: view.id })}>
      Stop and keep the best so far
    </button>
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
