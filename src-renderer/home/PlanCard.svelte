<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { momentText } from '../format/dates.ts'
  import { standing } from '../plan/standing.ts'
  import Entry from './Entry.svelte'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const { label, tone, text } = $derived(standing(view))
  const zone = $derived(view.preferences.zone ?? app.zone)
  const times = $derived(view.result?.meetings.map(({ start }) => momentText(start, zone)).join(' · '))
</script>

<Entry title={view.title} text={times || text} onclick={() => app.show(view)}>
  <span class="pill tone-{tone}">{label}</span>
</Entry>
