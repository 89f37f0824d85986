<script lang="ts">
  import { chooseHolders } from '../../shared/holders.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import Section from '../ui/Section.svelte'
  import Seat from './Seat.svelte'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  const holders = $derived(plan.protocol === 'sealed' ? chooseHolders(plan.participants) : [])
</script>

<Section heading="People">
  <ul class="ruled">
    {#each view.seats as seat, index (seat.id)}
      <li><Seat {view} {seat} holder={holders.includes(index)} /></li>
    {/each}
  </ul>
</Section>
