<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import type { Plan } from '../../shared/plan/plan.ts'
  import ClockField from '../ui/ClockField.svelte'
  import DaysPicker from '../ui/DaysPicker.svelte'
  import Field from '../ui/Field.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'
  import ZoneSelect from '../ui/ZoneSelect.svelte'
  import Cities from './Cities.svelte'
  import type { Draft } from './draft.ts'

  const STEPS = [10, 15, 20, 30, 60, 120]

  let { draft = $bindable(), times = $bindable() }: { draft: Draft; times: NonNullable<Plan['times']> } =
    $props()

  function offerSlotsEvery(step: number): void {
    draft.slots.overlap = step > 0
    if (step > 0) times.step = step
  }

  function repeatEvery(everyWeeks: number): void {
    draft.repeat = everyWeeks > 0 ? { everyWeeks, count: draft.repeat?.count ?? 6 } : undefined
  }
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
    {#if draft.template === 'slots'}
      <NumberField
        label="Offer a time every"
        usual={[0, ...STEPS]}
        text={(step) => (step === 0 ? 'Slot, with no overlap' : lengthText(step))}
        bind:value={() => (draft.slots.overlap ? times.step : 0), offerSlotsEvery}
      />
    {:else}
      <NumberField label="Offer a time every" usual={STEPS} text={lengthText} bind:value={times.step} />
    {/if}
  </div>
  <DaysPicker bind:days={times.days} />
  <div class="fields">
    <NumberField
      label="Repeats"
      usual={[0, 1, 2, 3, 4]}
      text={(weeks) => (weeks === 0 ? 'No, just once' : weeks === 1 ? 'Every week' : `Every ${weeks} weeks`)}
      bind:value={() => draft.repeat?.everyWeeks ?? 0, repeatEvery}
    />
    {#if draft.repeat}
      <NumberField
        label="How often"
        usual={[2, 3, 4, 5, 6, 8, 10, 12, 26, 52]}
        text={(count) => `${count} times`}
        bind:value={draft.repeat.count}
      />
    {:else}<span></span>{/if}
    <span></span>
  </div>
  <Cities bind:cities={draft.cities} bind:times />
</Section>
