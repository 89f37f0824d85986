<!-- @component The template, the title, and what the template needs besides. -->
<script lang="ts">
  import { lengthText } from '../format/dates.ts'
  import Choices from '../ui/Choices.svelte'
  import Field from '../ui/Field.svelte'
  import NumberSelect from '../ui/NumberSelect.svelte'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'
  import { addMeeting, type Draft } from './draft.ts'
  import LengthSelect from './LengthSelect.svelte'
  import TemplatePicture from './TemplatePicture.svelte'
  import { TEMPLATES, type Template } from './templates.ts'

  let { draft = $bindable() }: { draft: Draft } = $props()

  function choose(template: Template = 'one'): void {
    draft.template = template
    if (template === 'several' && draft.meetings.length === 1) addMeeting(draft)
  }
</script>

<Choices legend="Kind of plan" options={[...TEMPLATES]} bind:value={() => draft.template, choose}>
  {#snippet picture(template)}<TemplatePicture {template} />{/snippet}
</Choices>

<div class="card stack">
  <div class="line">
    <TextField label="Title" placeholder="What is it about?" bind:value={draft.title} />
    {#if draft.template !== 'several'}
      <Field label="Length">
        {#snippet children(named)}<LengthSelect {...named} bind:value={draft.meetings[0].minutes} />{/snippet}
      </Field>
    {/if}
    {#if draft.template === 'slots'}
      <Field label="Break between">
        {#snippet children(named)}
          <NumberSelect
            {...named}
            usual={[0, 5, 10, 15, 30, 60]}
            text={(minutes) => (minutes === 0 ? 'None' : lengthText(minutes))}
            bind:value={draft.slots.gap}
          />
        {/snippet}
      </Field>
    {/if}
  </div>
  {#if draft.template === 'slots'}
    <Tick
      label="I attend every slot"
      hint="Your calendar then counts, and you learn all the times. It needs the sealed protocol."
      bind:checked={draft.slots.attend}
    />
  {/if}
</div>

<style>
  .line {
    display: grid;
    grid-auto-columns: 128px;
    grid-auto-flow: column;
    grid-template-columns: minmax(0, 1fr);
    gap: 12px;
  }
</style>
