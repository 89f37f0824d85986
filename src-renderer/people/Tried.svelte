<script lang="ts">
  import type { Attempt } from '../../shared/api/routes.ts'
  import { OUTCOMES } from './presence.ts'

  const { attempts = [] }: { attempts?: Attempt[] } = $props()
</script>

{#if attempts.length > 0}
  <strong>What was tried</strong>
  <ul class="muted">
    {#each attempts as { address, outcome, cause }, index (index)}
      <li><code>{address.replace(/\/p2p\/\w+/g, '')}</code>: {cause ?? OUTCOMES[outcome]}</li>
    {/each}
  </ul>
{/if}
