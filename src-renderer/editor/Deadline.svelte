<script lang="ts">
  import { clockOf } from '../../shared/words/dates.ts'
  import { atClock, formatInstant, isDate, parseTime, wallClock } from '../../shared/time/time.ts'
  import { getApp } from '../app/state.svelte.ts'
  import ClockField from '../ui/ClockField.svelte'
  import Field from '../ui/Field.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'
  import type { Draft } from './draft.ts'

  let { draft = $bindable() }: { draft: Draft } = $props()
  const app = getApp()
  const zone = $derived(draft.times?.zone ?? app.zone)
  const due = $derived(draft.deadline ? wallClock(parseTime(draft.deadline, 'UTC'), zone) : undefined)
  const clock = $derived(due ? clockOf(due.minutes) : '17:00')
  /** Apart from the draft, which takes only a whole date, while one is typed. */
  let typed = $state<string>()
  const date = $derived(due?.date ?? typed ?? '')

  function set(date: string, clock: string): void {
    typed = date
    draft.deadline =
      /^2\d{3}-/.test(date) && isDate(date) ? formatInstant(atClock(date, clock, zone)) : undefined
  }
</script>

<Section
  heading="Answers"
  note={due
    ? `The time is found as soon as all have answered. At the deadline, the plan goes ahead without ${draft.late === 'skip' ? 'the rest' : 'optional people'}.`
    : 'With no deadline, the plan waits for everyone until you go ahead without them.'}
>
  <div class="fields">
    <TextField
      label="Answer by"
      type="date"
      max="2999-12-31"
      bind:value={() => date, (date) => set(date, clock)}
    />
    {#if due}
      <ClockField label="At" bind:value={() => clock, (clock) => set(date, clock)} />
      <Field label="A required person who is late">
        {#snippet children(named)}
          <select {...named} bind:value={() => draft.late ?? 'wait', (late) => (draft.late = late)}>
            <option value="wait">Is waited for</option>
            <option value="skip">Is left out</option>
          </select>
        {/snippet}
      </Field>
    {/if}
  </div>
</Section>
