<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'
  import { attendanceOf, setAttendance, type DraftMeeting } from './draft.ts'

  type Props = HTMLSelectAttributes & { meeting: DraftMeeting; person: string }
  let { meeting = $bindable(), person, ...rest }: Props = $props()
  const attendance = $derived(attendanceOf(meeting, person))
</script>

<select
  {...rest}
  class={attendance}
  bind:value={() => attendance, (next) => setAttendance(meeting, person, next)}
>
  <option value="required">Required</option>
  <option value="optional">Optional</option>
  <option value="absent">Not there</option>
</select>

<style>
  .required {
    background-color: var(--accent-wash);
  }

  .absent {
    color: var(--muted);
  }
</style>
