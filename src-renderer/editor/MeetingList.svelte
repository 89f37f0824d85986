<script lang="ts">
  import { tick } from 'svelte'
  import { count } from '../../shared/words/dates.ts'
  import { LIMITS } from '../../shared/limits.ts'
  import Field from '../ui/Field.svelte'
  import { Plus } from '../ui/icons.ts'
  import Removable from '../ui/Removable.svelte'
  import Section from '../ui/Section.svelte'
  import AttendanceSelect from './AttendanceSelect.svelte'
  import { addMeeting, removeMeeting, type Draft } from './draft.ts'
  import LengthSelect from './LengthSelect.svelte'
  import LocationFields from './LocationFields.svelte'

  let { draft = $bindable() }: { draft: Draft } = $props()
  let list: HTMLElement

  async function add(): Promise<void> {
    addMeeting(draft)
    await tick()
    list.lastElementChild?.querySelector('input')?.focus()
  }
</script>

<Section heading="Meetings" note="Those that share a required person never overlap.">
  <div class="ruled" bind:this={list}>
    {#each draft.meetings as meeting, index (meeting.id)}
      {@const label = `Meeting ${index + 1}`}
      <Removable
        {label}
        onremove={draft.meetings.length > 1 ? () => removeMeeting(draft, meeting.id) : undefined}
      >
        <div class="stack grow">
          <div class="head">
            <input
              aria-label="Meeting title"
              placeholder={label}
              maxlength={LIMITS.text}
              bind:value={meeting.title}
            />
            <LengthSelect aria-label="Length" bind:value={meeting.minutes} />
          </div>
          <div class="people">
            {#each draft.people as { id, name }, position (id)}
              <Field label={name.trim() || `Person ${position + 1}`}>
                {#snippet children(named)}
                  <AttendanceSelect {...named} bind:meeting={draft.meetings[index]} person={id} />
                {/snippet}
              </Field>
            {/each}
          </div>
          {#if meeting.starts}
            <p class="muted small">
              Its file lists {count(meeting.starts.length, 'possible time')} of its own.
            </p>
          {/if}
          <LocationFields bind:meeting={draft.meetings[index]} />
        </div>
      </Removable>
    {/each}
  </div>
  <div>
    <button type="button" disabled={draft.meetings.length >= LIMITS.meetings} onclick={add}>
      <Plus /> Add a meeting
    </button>
  </div>
</Section>

<style>
  .stack {
    --gap: 8px;
  }

  .head {
    display: grid;
    grid-template-columns: 1fr 128px;
    gap: 6px;
  }

  .people {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(120px, 1fr));
    align-items: end;
    gap: 6px;
  }
</style>
