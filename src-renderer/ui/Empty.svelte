<!-- @component A state with little to show: what is going on, and what one can do. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import Mark from './Mark.svelte'

  interface Props {
    heading: string
    text: string
    /** Something is under way. */
    busy?: boolean
    children?: Snippet
  }
  const { heading, text, busy = false, children }: Props = $props()
</script>

<div class="card stack">
  <Mark size={80} breathing={busy} />
  <h2>{heading}</h2>
  <p class="muted">{text}</p>
  {#if children}<div class="row">{@render children()}</div>{/if}
</div>

<style>
  .card {
    justify-items: center;
    padding-block: clamp(24px, 7vh, 64px);
    text-align: center;
  }

  h2 {
    font-size: 1.6rem;
  }

  p {
    max-width: 30em;
  }

  .row {
    justify-content: center;
    width: 100%;
  }
</style>
