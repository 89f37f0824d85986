<script lang="ts">
  import { tick } from 'svelte'
  import { fewNames } from '../../shared/words/people.ts'
  import { LIMITS } from '../../shared/limits.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Field from '../ui/Field.svelte'
  import { Plus } from '../ui/icons.ts'
  import Removable from '../ui/Removable.svelte'
  import Section from '../ui/Section.svelte'
  import Tick from '../ui/Tick.svelte'
  import AttendanceSelect from './AttendanceSelect.svelte'
  import { addPerson, attendanceOf, removePerson, type Draft } from './draft.ts'
  import { isSamePerson, knownPeople, type Known } from './known-people.ts'
  import { pastedPeople } from './pasted-people.ts'
  import { readPeopleList } from './people-list.ts'
  import PersonFields from './PersonFields.svelte'
  import { shaped } from './templates.ts'

  /** A plan from a file does not say who opened it, so `chooseMe` asks. */
  let { draft = $bindable(), chooseMe }: { draft: Draft; chooseMe: boolean } = $props()
  let list: HTMLElement
  const most = $derived(draft.template === 'slots' ? LIMITS.meetings + 1 : LIMITS.participants)

  const app = getApp()
  const known = $derived(knownPeople(app.plans).filter((each) => !isListed(each)))
  const absentFrom = $derived(
    shaped(draft).meetings.filter((meeting) => attendanceOf(meeting, draft.me) === 'absent'),
  )
  const SUGGESTIONS = 6

  const isListed = (person: Known): boolean => draft.people.some((each) => isSamePerson(each, person))

  /** Into an empty line if there is one. False if the plan has no room. */
  function include(person: Known): boolean {
    const blank = draft.people.find(
      ({ id, name, organization, email }) => id !== draft.me && !(name + organization + email),
    )
    if (blank) Object.assign(blank, person)
    else if (draft.people.length < most) addPerson(draft, person)
    else return false
    return true
  }

  /** One bare address that is pasted into a line with a name is only that person's. */
  function paste(event: ClipboardEvent, index: number): void {
    const text = event.clipboardData?.getData('text') ?? ''
    const people = pastedPeople(text, [...draft.people, ...knownPeople(app.plans)])
    const line = draft.people[index]
    if (people.length === 0) return
    event.preventDefault()
    if (people.length === 1 && line.name.trim()) {
      line.email = people[0].email
      return
    }
    const left = people.filter((person) => !isListed(person) && !include(person))
    const { unused } = readPeopleList(text)
    if (left.length > 0) app.toast = { text: `The plan has no room for ${fewNames(left)}.`, failed: true }
    else if (unused.length > 0)
      app.toast = {
        text: `Line ${unused[0].number} of the list was not used, or only in part.`,
        failed: true,
      }
  }

  function setOpen(on: boolean): void {
    draft.open = on || undefined
    if (on && !Array.isArray(draft.holders)) draft.holders = 'first'
  }

  /** Enter goes on to the next person, so that a list can be typed in one go. */
  function next(event: KeyboardEvent, index: number): void {
    if (event.key !== 'Enter') return
    event.preventDefault()
    const following = list.children[index + 1]?.querySelector('input')
    if (following) following.focus()
    else if (draft.people[index].name.trim() && draft.people.length < most) add()
  }

  async function add(): Promise<void> {
    addPerson(draft)
    await tick()
    list.lastElementChild?.querySelector('input')?.focus()
  }
</script>

<Section
  heading="People"
  note="You can paste a list of e-mail addresses. Spell each organization the same way for all of its people."
>
  <div class="stack tight" bind:this={list}>
    {#each draft.people as person, index (person.id)}
      {@const mine = person.id === draft.me}
      <Removable
        label="Person {index + 1}"
        onremove={mine || draft.people.length < (draft.open ? 2 : 3)
          ? undefined
          : () => removePerson(draft, person.id)}
      >
        <div class="person grow">
          <PersonFields
            bind:person={draft.people[index]}
            known={mine ? [] : known}
            onkeydown={(event) => next(event, index)}
            onpaste={(event) => paste(event, index)}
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
  <div class="row">
    <button type="button" disabled={draft.people.length >= most} onclick={add}><Plus /> Add a person</button>
    {#each known.slice(0, SUGGESTIONS) as person, index (index)}
      <button
        type="button"
        class="quiet"
        aria-label="Add {person.name}"
        title={person.email}
        onclick={() => include(person)}
      >
        <Plus /> <bdi>{person.name}</bdi>
        {#if person.organization}<span class="muted small">{person.organization}</span>{/if}
      </button>
    {/each}
  </div>
  {#if absentFrom.length > 0 && draft.protocol === 'sealed'}
    <Tick
      label="Tell me the times of meetings that I do not attend"
      hint="The guests are told that you learn them. E-mail can bring them their times only if you do."
      bind:checked={
        () => draft.observes ?? absentFrom.some(({ observers }) => observers?.includes(draft.me)),
        (on) => (draft.observes = on)
      }
    />
  {/if}
  {#if draft.template === 'one'}
    <Tick
      label="Anyone with the invitation can add themself"
      hint="They count as optional."
      bind:checked={() => draft.open === true, setOpen}
    />
  {/if}
  <Tick
    label="Hide the guests from each other"
    hint="Each gets an invitation of their own."
    bind:checked={() => draft.hideGuests === true, (on) => (draft.hideGuests = on || undefined)}
  />
</Section>

<style>
  .person {
    display: grid;
    grid-auto-columns: 112px;
    grid-auto-flow: column;
    grid-template-columns: 1fr 1fr 1.35fr;
    gap: 6px;
  }

  @media (max-width: 680px) {
    .person {
      grid-auto-flow: row;
      grid-template-columns: 1fr 1fr;
      margin-bottom: 8px;
    }
  }

  /* It stands where the others have their remove button. */
  .you {
    width: 34px;
    margin-right: -42px;
    line-height: 36px;
    text-align: center;
  }
</style>
