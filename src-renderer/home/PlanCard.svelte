<script lang="ts">
  import { momentText } from '../../shared/words/dates.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { headline } from '../plan/headline.ts'
  import Entry from './Entry.svelte'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const zone = $derived(view.preferences.zone ?? app.zone)
  const { label, tone, text } = $derived(headline(view, zone))
  const agreed = $derived(view.phase === 'closed' ? undefined : (view.earlier ?? view.result))
  const times = $derived(agreed?.meetings.map(({ start }) => momentText(start, zone)).join(' · '))
</script>

<Entry
  title={view.title}
  text={tone === 'good' ? times || text : [times, text].filter(Boolean).join(' · ')}
  onclick={() => app.show(view)}
>
  <span class="pill tone-{tone}">{label}</span>
</Entry>
