<!-- @component The worst line of the who-learns-what sheet, where it cannot be missed. -->
<script lang="ts">
  import { disclosure } from '../../shared/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import Callout from '../ui/Callout.svelte'

  const { plan, me }: { plan: ResolvedPlan; me: string } = $props()
  const section = $derived(disclosure(plan, me).find(({ warning }) => warning))
</script>

{#if section}
  <Callout><p><strong>{section.heading}.</strong> {section.lines[0]}</p></Callout>
{/if}
