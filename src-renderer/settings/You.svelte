<script lang="ts">
  import { untrack } from 'svelte'
  import type { Profile } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'

  const { profile }: { profile: Profile } = $props()
  const app = getApp()
  const form = $state(
    untrack(() => ({
      name: profile.name,
      organization: profile.organization ?? '',
      email: profile.email ?? '',
    })),
  )

  function save({ currentTarget }: { currentTarget: HTMLFormElement }): void {
    if (!currentTarget.reportValidity()) return
    const { name, organization, email } = form
    app.remember({ name, organization: organization.trim() || undefined, email: email.trim() || undefined })
  }
</script>

<Section heading="You">
  <form class="stack" onchange={save}>
    <div class="fields">
      <TextField label="Your name" required pattern=".*\S.*" bind:value={form.name} />
      <TextField label="Organization" bind:value={form.organization} />
    </div>
    <TextField
      label="E-mail address in your calendar"
      type="email"
      hint="Invitations that this address declined count as free in new plans."
      bind:value={form.email}
    />
  </form>
</Section>
