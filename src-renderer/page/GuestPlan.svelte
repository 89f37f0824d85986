<!-- @component From a link to its plan: reaching it, saying who one is, and then the plan's own screens. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte'
  import Confirm from '../app/Confirm.svelte'
  import { keepFocus } from '../app/focus.ts'
  import { setApp, type App } from '../app/state.svelte.ts'
  import Toast from '../app/Toast.svelte'
  import PlanScreen from '../plan/PlanScreen.svelte'
  import { isDelivered } from '../plan/waiting.ts'
  import Reaching from './Reaching.svelte'
  import WhoAreYou from './WhoAreYou.svelte'

  const props: { app: App; plan: string; seat?: string } = $props()
  const app = setApp(untrack(() => props.app))
  const view = $derived(app.plan(props.plan))
  const sent = $derived(view?.sent)

  onMount(keepFocus)

  // Without this, a browser that runs short of room may erase the plan.
  $effect(() => {
    if (sent && app.page?.durable) void navigator.storage?.persist?.()
  })
</script>

<svelte:window onbeforeunload={(event) => view?.sent && !isDelivered(view) && event.preventDefault()} />

{#if view?.choice && view.phase !== 'closed'}
  <WhoAreYou id={view.id} preview={view.choice} seat={props.seat} />
{:else if view && (view.plan || view.phase === 'closed')}
  <PlanScreen {view} />
{:else}
  <Reaching attempts={view?.board.attempts} />
{/if}
<Toast />
<Confirm />
