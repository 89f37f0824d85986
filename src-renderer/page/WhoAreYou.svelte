<!-- @component A personal link takes its seat unasked. A shared one asks which seat is the reader's. -->
<script lang="ts">
  import { onMount } from 'svelte'
  import { DEFAULT_HOURS } from '../../shared/answers/preferences.ts'
  import type { Preview } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Introduction, { type Choice } from '../join/Introduction.svelte'
  import Reaching from './Reaching.svelte'

  /** `seat` is who the link says that it is for. */
  const { id, preview, seat }: { id: string; preview: Preview; seat?: string } = $props()
  const app = getApp()

  const all = $derived([...preview.seats, ...preview.others])
  const own = $derived(all.length === 1 && !preview.open ? all[0] : all.find((each) => each.id === seat))
  const isFree = $derived(preview.seats.some((each) => each.id === own?.id))
  let failed = $state(false)

  async function choose({ who, ...choice }: Choice): Promise<void> {
    const listed = preview.plan.participants.find((each) => each.id === choice.as)
    const { name = '', organization } = who ?? listed ?? {}
    await app.api.call('setProfile', { hours: DEFAULT_HOURS, ...app.home.profile, name, organization })
    await app.api.call('chooseSeat', { id, ...choice })
  }

  onMount(() => void (isFree && choose({ as: own?.id }).catch(() => (failed = true))))
</script>

{#if isFree && !failed}
  <Reaching />
{:else}
  <Introduction {preview} {choose} taken={preview.others.find((each) => each.id === own?.id)} />
{/if}
