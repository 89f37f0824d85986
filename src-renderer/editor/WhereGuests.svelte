<!-- @component The first question to an organiser with no relay, and what to do if the guests are elsewhere. -->
<script lang="ts" module>
  export type Where = 'here' | 'elsewhere'
</script>

<script lang="ts">
  import AskForRelay from '../help/AskForRelay.svelte'
  import { getApp } from '../app/state.svelte.ts'
  import Choices from '../ui/Choices.svelte'
  import Section from '../ui/Section.svelte'

  const OPTIONS: { value: Where; label: string; text: string }[] = [
    { value: 'here', label: 'Yes, all of them', text: 'They can answer while your Tacit is running.' },
    { value: 'elsewhere', label: 'No, some are elsewhere', text: 'Then the plan needs a relay.' },
  ]
  const QUESTION = 'Are your guests on this network?'

  let { where = $bindable() }: { where?: Where } = $props()
  const app = getApp()
</script>

<Section heading={QUESTION}>
  <Choices legend={QUESTION} options={OPTIONS} bind:value={where} />
  {#if where === 'elsewhere'}
    <AskForRelay />
    <p>
      Once you have the link,
      <button type="button" class="link" onclick={() => (app.route = { screen: 'settings', setup: '' })}>
        paste it under Settings
      </button>.
    </p>
  {/if}
</Section>
