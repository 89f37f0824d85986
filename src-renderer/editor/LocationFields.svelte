<script lang="ts">
  import { untrack } from 'svelte'
  import Field from '../ui/Field.svelte'
  import TextField from '../ui/TextField.svelte'
  import type { DraftMeeting } from './draft.ts'

  let { meeting = $bindable() }: { meeting: DraftMeeting } = $props()
  let open = $state(untrack(() => Boolean(meeting.location || meeting.url || meeting.notes)))
</script>

<details bind:open>
  <summary class="small">Place, link and notes</summary>
  <div class="stack">
    <div class="fields">
      <TextField
        label="Place"
        bind:value={() => meeting.location ?? '', (text) => (meeting.location = text)}
      />
      <TextField
        label="Link"
        placeholder="https://…"
        maxlength={2000}
        spellcheck="false"
        bind:value={() => meeting.url ?? '', (text) => (meeting.url = text)}
      />
    </div>
    <Field label="Notes">
      {#snippet children(named)}
        <textarea {...named} rows="2" maxlength="4000" bind:value={meeting.notes}></textarea>
      {/snippet}
    </Field>
  </div>
</details>

<style>
  textarea {
    resize: vertical;
  }
</style>
