<script lang="ts">
  import { untrack } from 'svelte'
  import { X } from '../ui/icons.ts'
  import { getApp } from './state.svelte.ts'

  const app = getApp()

  // A failure stays until it is dismissed, or its screen is left.
  $effect(() => {
    if (app.route && untrack(() => app.toast?.failed)) app.toast = undefined
  })

  $effect(() => {
    if (!app.toast || app.toast.failed) return undefined
    const timer = setTimeout(() => (app.toast = undefined), 3000)
    return () => clearTimeout(timer)
  })
</script>

<div class="toasts" aria-live="polite">
  {#if app.toast?.failed}
    <div class="toast failed tone-danger" role="alert">
      <p>{app.toast.text}</p>
      <button class="icon danger" aria-label="Dismiss" onclick={() => (app.toast = undefined)}><X /></button>
    </div>
  {:else if app.toast}
    <p class="toast plain">{app.toast.text}</p>
  {/if}
</div>

<style>
  .toasts {
    position: fixed;
    inset: auto 16px 76px;
    z-index: 5;
    display: grid;
    justify-items: center;
    pointer-events: none;
  }

  .toast {
    max-width: 560px;
    padding: 9px 16px;
    border-radius: 10px;
    box-shadow: var(--shadow);
    white-space: pre-line;
  }

  /* Over the name in the top bar, where it hides nothing that matters. */
  .plain {
    position: fixed;
    top: 5px;
    padding-block: 7px;
    background: var(--ink);
    color: var(--paper);
  }

  .failed {
    display: flex;
    align-items: center;
    gap: 8px;
    padding-right: 6px;
    border: 1px solid;
    pointer-events: auto;
  }
</style>
