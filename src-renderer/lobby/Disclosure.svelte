<script lang="ts">
  import { disclosure } from '../../shared/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import { count } from '../format/dates.ts'
  import Section from '../ui/Section.svelte'

  const { plan, me, runs }: { plan: ResolvedPlan; me: string; runs: number } = $props()
  const sections = $derived([
    ...disclosure(plan, me),
    {
      heading: runs === 0 ? 'No run so far' : `${count(runs, 'run')} so far`,
      warning: runs > 2,
      lines: [
        'Someone who keeps changing their answers and running again can probe your calendar. So each change needs your acceptance, and you can withhold it.',
      ],
    },
  ])
</script>

<Section heading="Who learns what">
  <div class="ruled">
    {#each sections as { heading, lines, warning } (heading)}
      <div>
        <h3 class:warning>{heading}</h3>
        <ul class="small">
          {#each lines as line (line)}<li>{line}</li>{/each}
        </ul>
      </div>
    {/each}
  </div>
</Section>

<style>
  .warning {
    color: var(--caution);
  }

  ul {
    padding-left: 1.1em;
    list-style: disc;
  }

  li {
    margin-top: 4px;
    color: var(--muted);
  }
</style>
