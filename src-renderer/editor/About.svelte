<!-- @component The template, the title, and what the template needs besides. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { lengthText } from '../../shared/words/dates.ts'
  import Choices from '../ui/Choices.svelte'
  import Field from '../ui/Field.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'
  import { chooseTemplate, type Draft } from './draft.ts'
  import LengthSelect from './LengthSelect.svelte'
  import LocationFields from './LocationFields.svelte'
  import TemplatePicture from './TemplatePicture.svelte'
  import { TEMPLATES } from './templates.ts'

  let { draft = $bindable() }: { draft: Draft } = $props()
</script>

<Choices
  legend="Kind of plan"
  options={TEMPLATES}
  bind:value={() => draft.template, (template = 'one') => chooseTemplate(draft, template)}
>
  {#snippet picture(template)}<TemplatePicture {template} />{/snippet}
</Choices>

<div class="card stack">
  <div class="line">
    <TextField
      label="Title"
      placeholder="What is it about?"
      bind:value={draft.title}
      {@attach (field: HTMLInputElement) => void (untrack(() => draft.title) || field.focus())}
    />
    {#if draft.template !== 'several'}
      <Field label="Length">
        {#snippet children(named)}<LengthSelect {...named} bind:value={draft.meetings[0].minutes} />{/snippet}
      </Field>
    {/if}
    {#if draft.template === 'slots'}
      <NumberField
        label="Break between"
        usual={[0, 5, 10, 15, 30, 60]}
        text={(minutes) => (minutes === 0 ? 'None' : lengthText(minutes))}
        bind:value={draft.slots.gap}
      />
    {/if}
  </div>
  {#if draft.template === 'slots'}
    <Tick
      label="I attend every slot"
      hint="Your own times then count for each."
      bind:checked={draft.slots.attend}
    />
  {/if}
  {#if draft.template !== 'several'}<LocationFields bind:meeting={draft.meetings[0]} />{/if}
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
