<!-- @component One person's name, organization and address. A name from an earlier plan fills in the other two. -->
<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements'
  import { LIMITS } from '../../shared/limits.ts'
  import type { Known } from './known-people.ts'

  type Props = Pick<HTMLAttributes<HTMLInputElement>, 'onkeydown' | 'onpaste'> & {
    person: Known
    known: Known[]
  }
  let { person = $bindable(), known, ...handlers }: Props = $props()
  const list = $props.id()

  function complete(): void {
    const namesakes = known.filter(({ name }) => name === person.name)
    if (namesakes.length !== 1 || person.organization || person.email) return
    person.organization = namesakes[0].organization
    person.email = namesakes[0].email
  }
</script>

<input
  aria-label="Name"
  placeholder="Name"
  maxlength={LIMITS.text}
  {list}
  bind:value={person.name}
  onchange={complete}
  {...handlers}
/>
<input
  aria-label="Organization"
  placeholder="Organization"
  maxlength={LIMITS.text}
  bind:value={person.organization}
  {...handlers}
/>
<input
  aria-label="E-mail"
  placeholder="E-mail"
  inputmode="email"
  spellcheck="false"
  bind:value={person.email}
  {...handlers}
/>
<datalist id={list}>
  {#each known as { name, organization, email }, index (index)}
    <option value={name}>{[organization, email].filter(Boolean).join(' · ')}</option>
  {/each}
</datalist>
