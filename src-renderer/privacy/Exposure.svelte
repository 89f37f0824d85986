<!-- @component The worst line of the who-learns-what sheet, where it cannot be missed. -->
<script lang="ts">
  import { disclosure } from '../../shared/privacy/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Holders } from '../../shared/api/views.ts'
  import Callout from '../ui/Callout.svelte'

  const { plan, me, holders }: { plan: ResolvedPlan; me: string; holders: Holders } = $props()
  const section = $derived(disclosure(plan, me, holders).find(({ warning }) => warning))
</script>

{#if section}
  <Callout><p><strong>{section.heading}.</strong> {section.lines[0]}</p></Callout>
{/if}
