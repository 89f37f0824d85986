<script lang="ts">
  import { pairApplies } from '../../shared/answers/answers.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Pair } from '../../shared/answers/preferences.ts'
  import { Plus } from '../ui/icons.ts'
  import Removable from '../ui/Removable.svelte'
  import Wish from './Wish.svelte'
  import { firstWish } from './wishes.ts'

  interface Props {
    plan: ResolvedPlan
    me: string
    pairs: Pair[]
    onchange: (pairs: Pair[]) => void
  }
  const { plan, me, pairs, onchange }: Props = $props()
  const wishes = $derived(pairs.filter((pair) => pairApplies(pair, plan, me)))
</script>

<section class="card stack" aria-labelledby="wishes">
  <div class="row spread">
    <div class="grow">
      <h2 id="wishes">Wishes</h2>
      <p class="muted small">Say how your meetings should fall in relation to others.</p>
    </div>
    <button onclick={() => onchange([...wishes, firstWish(plan, me)])}><Plus /> Add a wish</button>
  </div>
  {#if wishes.length > 0}
    <div class="ruled">
      {#each wishes as pair, index (index)}
        <Removable label="Wish {index + 1}" onremove={() => onchange(wishes.toSpliced(index, 1))}>
          <Wish {plan} {me} {pair} onchange={(changed) => onchange(wishes.with(index, changed))} />
        </Removable>
      {/each}
    </div>
  {/if}
</section>

<style>
  /* It stands above the grid, and should take little room from it. */
  section {
    padding-block: 10px;
  }

  .grow {
    flex-basis: 9em;
  }
</style>
