<!-- @component From a link or a nearby plan to a look at what it offers. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte'
  import { messageOf } from '../../shared/errors.ts'
  import type { Preview } from '../../shared/views.ts'
  import { getApp, type Target } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import Field from '../ui/Field.svelte'
  import Page from '../ui/Page.svelte'
  import SeatChoice from './SeatChoice.svelte'

  const props: { target?: Target } = $props()
  const app = getApp()
  const given = untrack(() => props.target)
  const nearby = given && 'nearby' in given ? given : undefined

  let invitation = $state(given && 'invitation' in given ? given.invitation : '')
  let found = $state.raw<{ target: Target; preview: Preview }>()
  let asking = $state(false)
  let failure = $state<string>()

  async function ask(event?: Event): Promise<void> {
    event?.preventDefault()
    if (asking) return
    const [target, route] = [nearby ?? { invitation }, app.route]
    asking = true
    failure = undefined
    try {
      const preview = await app.api.call('preview', target)
      const joined = app.plan(preview.id)
      if (!joined || joined.phase === 'closed') found = { target, preview }
      else if (app.route === route) app.show(joined)
    } catch (error) {
      failure = messageOf(error)
    }
    asking = false
  }

  onMount(() => void (given && ask()))
</script>

{#if found}
  <SeatChoice {...found} />
{:else}
  <Page title="Join a plan" width="narrow">
    <form class="card stack" onsubmit={ask}>
      {#if !nearby}
        <Field label="Invitation link" hint="Paste it as it came. Line breaks and spaces do no harm.">
          {#snippet children(named)}
            <textarea
              {...named}
              rows="4"
              required
              spellcheck="false"
              placeholder="tacit://…"
              bind:value={invitation}
              onkeydown={(event) => event.key === 'Enter' && ask(event)}
              {@attach (field) => field.focus()}></textarea>
          {/snippet}
        </Field>
      {/if}
      {#if failure}<Callout tone="danger"><p>{failure}</p></Callout>{/if}
      <div class="row spread">
        <p class="muted" role="status">{asking ? 'Reaching the organiser…' : ''}</p>
        <button class="primary large" disabled={asking}>{nearby ? 'Try again' : 'Continue'}</button>
      </div>
    </form>
  </Page>
{/if}

<style>
  textarea {
    resize: none;
  }
</style>
