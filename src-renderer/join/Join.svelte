<!-- @component From a link or a nearby plan to a look at what it offers. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte'
  import { InputError } from '../../shared/errors.ts'
  import type { PlanView, Preview } from '../../shared/api/views.ts'
  import { routeOf } from '../app/links.ts'
  import { getApp, type Target } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import Field from '../ui/Field.svelte'
  import Page from '../ui/Page.svelte'
  import { Task } from '../ui/task.svelte.ts'
  import Introduction from './Introduction.svelte'

  const props: { target?: Target } = $props()
  const app = getApp()
  const given = untrack(() => props.target)
  const nearby = given && 'nearby' in given ? given : undefined

  let invitation = $state(given && 'invitation' in given ? given.invitation : '')
  let found = $state.raw<{ target: Target; preview: Preview }>()
  const task = new Task()

  /** Resolves to the plan to open, unless there is a choice to make first. */
  async function read(target: Target): Promise<PlanView | undefined> {
    try {
      const preview = await app.api.call('preview', target)
      const joined = app.plan(preview.id)
      if (joined && joined.phase !== 'closed') return joined
      found = { target, preview }
      return undefined
    } catch (error) {
      if (nearby || error instanceof InputError) throw error
      // The link is sound, so the plan may be there later.
      return app.api.call('join', { target, keep: true })
    }
  }

  async function ask(event?: Event): Promise<void> {
    event?.preventDefault()
    const { route } = app
    const meant = routeOf(invitation)
    if (meant.screen === 'settings') app.route = meant
    else
      await task.run(async () => {
        const view = await read(nearby ?? { invitation })
        if (view && app.route === route) app.show(view)
      })
  }

  onMount(() => void (given && ask()))
</script>

{#if found}
  {@const { target, preview } = found}
  <Introduction
    {preview}
    choose={async (seat) => app.show(await app.api.call('join', { target, ...seat }))}
  />
{:else}
  <Page title="Join a plan" width="narrow">
    <form class="card stack" onsubmit={ask}>
      {#if !nearby}
        <Field label="Invitation" hint="Paste the link, or the whole message that it came in.">
          {#snippet children(named)}
            <textarea
              {...named}
              rows="4"
              required
              spellcheck="false"
              bind:value={invitation}
              onkeydown={(event) => event.key === 'Enter' && ask(event)}
              {@attach (field) => field.focus()}></textarea>
          {/snippet}
        </Field>
      {/if}
      {#if task.failure}<Callout tone="danger"><p>{task.failure}</p></Callout>{/if}
      <div class="row spread">
        <p class="muted" role="status">{task.busy ? 'Opening the invitation…' : ''}</p>
        <button class="primary large" aria-busy={task.busy}>{nearby ? 'Try again' : 'Continue'}</button>
      </div>
    </form>
  </Page>
{/if}

<style>
  textarea {
    resize: none;
  }
</style>
