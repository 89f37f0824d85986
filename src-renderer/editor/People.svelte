<script lang="ts">
  import { tick } from 'svelte'
  import { LIMITS } from '../../shared/limits.ts'
  import Field from '../ui/Field.svelte'
  import { Plus } from '../ui/icons.ts'
  import Removable from '../ui/Removable.svelte'
  import Section from '../ui/Section.svelte'
  import AttendanceSelect from './AttendanceSelect.svelte'
  import { addPerson, removePerson, type Draft } from './draft.ts'

  /** A plan from a file does not say who opened it, so `chooseMe` asks. */
  let { draft = $bindable(), chooseMe }: { draft: Draft; chooseMe: boolean } = $props()
  let list: HTMLElement
  const most = $derived(draft.template === 'slots' ? LIMITS.meetings + 1 : LIMITS.participants)

  async function add(): Promise<void> {
    addPerson(draft)
    await tick()
    list.lastElementChild?.querySelector('input')?.focus()
  }
</script>

<Section
  heading="People"
  note="Organizations decide whose apps share the computing, so that no side has it alone."
>
  <div class="stack tight" bind:this={list}>
    {#each draft.people as person, index (person.id)}
      {@const mine = person.id === draft.me}
      <Removable
        label="Person {index + 1}"
        onremove={mine || draft.people.length < 3 ? undefined : () => removePerson(draft, person.id)}
      >
        <div class="person grow">
          <input aria-label="Name" placeholder="Name" maxlength={LIMITS.text} bind:value={person.name} />
          <input
            aria-label="Organization"
            placeholder="Organization"
            maxlength={LIMITS.text}
            bind:value={person.organization}
          />
          {#if draft.template === 'one'}
            <AttendanceSelect aria-label="Attendance" bind:meeting={draft.meetings[0]} person={person.id} />
          {/if}
        </div>
        {#if mine}<span class="you muted small">You</span>{/if}
      </Removable>
    {/each}
  </div>
  {#if chooseMe}
    <Field label="Which one is you?">
      {#snippet children(named)}
        <select {...named} bind:value={draft.me}>
          {#each draft.people as { id, name } (id)}<option value={id}>{name}</option>{/each}
        </select>
      {/snippet}
    </Field>
  {/if}
  <div>
    <button type="button" disabled={draft.people.length >= most} onclick={add}><Plus /> Add a person</button>
  </div>
</Section>

<style>
  .person {
    display: grid;
    grid-auto-columns: 128px;
    grid-auto-flow: column;
    grid-template-columns: 1fr 1fr;
    gap: 6px;
  }

  /* It stands where the others have their remove button. */
  .you {
    width: 34px;
    margin-right: -42px;
    line-height: 36px;
    text-align: center;
  }
</style>
