<script lang="ts">
  import type { Plan } from '../../shared/plan.ts'
  import { lengthText } from '../format/dates.ts'
  import ClockField from '../ui/ClockField.svelte'
  import DaysPicker from '../ui/DaysPicker.svelte'
  import Field from '../ui/Field.svelte'
  import NumberSelect from '../ui/NumberSelect.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'
  import ZoneSelect from '../ui/ZoneSelect.svelte'

  let { times = $bindable() }: { times: NonNullable<Plan['times']> } = $props()
</script>

<Section heading="When" note="Everyone sees these times in their own zone.">
  <div class="fields">
    <TextField label="First day" type="date" max="2999-12-31" bind:value={times.from} />
    <TextField label="Last day" type="date" min={times.from} max="2999-12-31" bind:value={times.to} />
    <Field label="Time zone">
      {#snippet children(named)}<ZoneSelect {...named} bind:value={times.zone} />{/snippet}
    </Field>
  </div>
  <div class="fields">
    <ClockField label="From" bind:value={times.hours[0]} />
    <ClockField label="Until" end bind:value={times.hours[1]} />
    <Field label="A start every">
      {#snippet children(named)}
        <NumberSelect
          {...named}
          usual={[10, 15, 20, 30, 60, 120]}
          text={lengthText}
          bind:value={times.step}
        />
      {/snippet}
    </Field>
  </div>
  <DaysPicker bind:days={times.days} />
</Section>
