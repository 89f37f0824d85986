<script lang="ts">
  import type { Snippet } from 'svelte'

  const { heading, note, children }: { heading: string; note?: string; children: Snippet } = $props()
  const id = $props.id()
</script>

<section class="card stack" aria-labelledby={id}>
  <div>
    <h2 {id}>{heading}</h2>
    {#if note}<p class="muted small">{note}</p>{/if}
  </div>
  {@render children()}
</section>
