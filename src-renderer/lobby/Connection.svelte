<!-- @component For a peer that is offline: what was tried, and what to do. -->
<script lang="ts">
  import type { SeatView } from '../../shared/views.ts'
  import { OUTCOMES, remedies } from './seats.ts'

  let { seat, open = $bindable(false) }: { seat: SeatView; open?: boolean } = $props()
</script>

<details class="small" bind:open>
  <summary>Why can’t <bdi>{seat.name}</bdi> be reached?</summary>
  <div class="stack tight">
    {#each remedies(seat) as remedy (remedy)}<p>{remedy}</p>{/each}
    {#if seat.attempts?.length}
      <strong>What was tried</strong>
      <ul class="muted">
        {#each seat.attempts as { address, outcome }, index (index)}
          <li><code>{address.replace(/\/p2p\/\w+/g, '')}</code>: {OUTCOMES[outcome]}</li>
        {/each}
      </ul>
    {/if}
  </div>
</details>
