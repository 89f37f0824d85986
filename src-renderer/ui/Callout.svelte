<script lang="ts">
  import type { Snippet } from 'svelte'
  import { Info, TriangleAlert } from './icons.ts'

  const { tone = 'caution', children }: { tone?: 'good' | 'caution' | 'danger'; children: Snippet } = $props()
</script>

<div class="callout tone-{tone}" role={tone === 'danger' ? 'alert' : 'status'}>
  {#if tone === 'good'}<Info />{:else}<TriangleAlert />{/if}
  <div class="stack tight grow">{@render children()}</div>
</div>

<style>
  .callout {
    display: flex;
    gap: 10px;
    padding: 11px 14px;
    border-radius: 10px;
  }

  .callout > :global(svg) {
    margin-top: 2px;
  }

  .stack {
    color: var(--ink);
  }
</style>
