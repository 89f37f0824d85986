<script lang="ts">
  import type { Profile } from '../../shared/api/views.ts'
  import BufferField from '../answers/BufferField.svelte'
  import WorkingHours from '../answers/WorkingHours.svelte'
  import { getApp } from '../app/state.svelte.ts'
  import Calendars from '../calendars/Calendars.svelte'
  import Field from '../ui/Field.svelte'
  import Page from '../ui/Page.svelte'
  import Section from '../ui/Section.svelte'
  import Tick from '../ui/Tick.svelte'
  import ZoneSelect from '../ui/ZoneSelect.svelte'
  import Device from './Device.svelte'
  import Proxy from './Proxy.svelte'
  import Relay from './Relay.svelte'
  import You from './You.svelte'

  const { profile, setup }: { profile: Profile; setup?: string } = $props()
  const app = getApp()
</script>

<Page title="Settings">
  <You {profile} />
  <Section heading="Your week" note="Each new plan begins with these.">
    <Field label="Time zone">
      {#snippet children(named)}
        <ZoneSelect {...named} bind:value={() => app.zone, (zone) => app.remember({ zone })} />
      {/snippet}
    </Field>
    <WorkingHours hours={profile.hours} onchange={(hours) => app.remember({ hours })} />
  </Section>
  <Calendars>
    <Tick
      label="Update my answers when a calendar changes"
      hint="Until the time is found, and only while Tacit is running."
      bind:checked={
        () => profile.followCalendars !== false, (followCalendars) => app.remember({ followCalendars })
      }
    />
    <BufferField buffer={profile.buffer} onchange={(buffer) => app.remember({ buffer })} />
  </Calendars>
  <Relay relay={profile.relay} {setup} />
  <Proxy />
  <Device />
</Page>
