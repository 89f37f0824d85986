<script lang="ts">
  import type { Preview } from '../../shared/views.ts'
  import { getApp, type Target } from '../app/state.svelte.ts'
  import { likelySeat, organizationOf } from '../format/people.ts'
  import Choices from '../ui/Choices.svelte'
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'
  import Section from '../ui/Section.svelte'

  const { target, preview }: { target: Target; preview: Preview } = $props()
  const app = getApp()
  const { organiser, seats } = $derived(preview)
  const organization = $derived(organizationOf(organiser))

  let chosen = $state<string>()
  let asking = $state(false)
  const seat = $derived(chosen ?? likelySeat(seats, app.home.profile))

  async function join(event: Event): Promise<void> {
    event.preventDefault()
    if (!seat) return
    asking = true
    await app.attempt(async () => app.show(await app.api.call('join', { target, as: seat })))
    asking = false
  }
</script>

<Page title={preview.title} width="narrow">
  <p class="muted">
    Organised by <bdi>{organiser.name}</bdi>{#if organization}, <bdi>{organization}</bdi>{/if}
  </p>
  {#if seats.length > 0}
    <Section heading="Which one is you?">
      <form class="stack" onsubmit={join}>
        <Choices
          legend="Free seats"
          options={seats.map((each) => ({ value: each.id, label: each.name, text: organizationOf(each) }))}
          bind:value={() => seat, (id) => (chosen = id)}
        />
        <button class="primary large" disabled={!seat || asking}>Join</button>
      </form>
    </Section>
  {:else}
    <Empty heading="Every seat is taken" text="Ask {organiser.name} to add you to the plan." />
  {/if}
</Page>
