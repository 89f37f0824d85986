<script lang="ts">
  import type { Profile } from '../../shared/views.ts'
  import Calendars from '../answers/Calendars.svelte'
  import WorkingHours from '../answers/WorkingHours.svelte'
  import { getApp } from '../app/state.svelte.ts'
  import Field from '../ui/Field.svelte'
  import Page from '../ui/Page.svelte'
  import Section from '../ui/Section.svelte'
  import ZoneSelect from '../ui/ZoneSelect.svelte'
  import Device from './Device.svelte'
  import Relay from './Relay.svelte'
  import You from './You.svelte'

  const { profile }: { profile: Profile } = $props()
  const app = getApp()
</script>

<Page title="Settings">
  <You {profile} />
  <Section heading="Your week" note="Each new plan starts from these.">
    <Field label="Time zone">
      {#snippet children(named)}
        <ZoneSelect {...named} bind:value={() => app.zone, (zone) => app.remember({ zone })} />
      {/snippet}
    </Field>
    <WorkingHours hours={profile.hours} onchange={(hours) => app.remember({ hours })} />
  </Section>
  <Calendars />
  <Relay relay={profile.relay} />
  <Device />
</Page>
