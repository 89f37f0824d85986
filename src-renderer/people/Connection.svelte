<!-- @component For a plan that cannot be reached: what to do, and what was tried. -->
<script lang="ts">
  import type { BoardView } from '../../shared/api/views.ts'
  import { remedies } from './presence.ts'
  import Tried from './Tried.svelte'

  const { board }: { board: BoardView } = $props()
  const mac = navigator.userAgent.includes('Mac OS X')
</script>

<details class="small">
  <summary>Why can’t the plan be reached?</summary>
  <div class="stack tight">
    {#each remedies(board, mac) as remedy (remedy)}<p>{remedy}</p>{/each}
    <Tried attempts={board.attempts} />
  </div>
</details>
