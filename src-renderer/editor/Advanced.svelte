<!-- @component What few plans need to change. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { EXACT_SEARCH_RISK } from '../../shared/privacy/disclosure.ts'
  import { lengthText } from '../../shared/words/dates.ts'
  import { listed } from '../../shared/words/text.ts'
  import Choices from '../ui/Choices.svelte'
  import Field from '../ui/Field.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import Tick from '../ui/Tick.svelte'
  import type { Draft } from './draft.ts'

  const PROTOCOLS = [
    { value: 'sealed', label: 'Sealed', text: 'Recommended. It is fast, and people answer at any time.' },
    {
      value: 'psyncbb',
      label: 'P-SyncBB',
      text: 'As first published. It takes only plans in which nobody attends two meetings. It shows much more of calendars, and needs everyone online at once.',
    },
  ] as const

  const SEARCHES = [
    { value: 'fixed', label: 'Fixed', text: 'Recommended. It nearly always finds the best schedule.' },
    { value: 'exact', label: 'Exact', text: `It always finds the best, but ${EXACT_SEARCH_RISK}.` },
  ] as const

  let { draft = $bindable(), hasTrustees }: { draft: Draft; hasTrustees: boolean } = $props()

  /** A file may name the holders, or leave them to their order. That stays on offer. */
  const given = untrack(() => $state.snapshot(draft.holders))
  const givenText = $derived(
    Array.isArray(given)
      ? listed(draft.people.filter(({ id }) => given.includes(id)).map(({ name }) => name))
      : 'The first listed of each organization',
  )
  const holders = $derived(typeof draft.holders === 'string' ? draft.holders : 'given')
</script>

<details class="card">
  <summary>More options</summary>
  <div class="stack">
    <div class="fields">
      <NumberField
        label="Notice before a meeting"
        usual={[0, 30, 120, 480, 1440, 2880, 10_080]}
        text={(minutes) => (minutes === 0 ? 'None' : `At least ${lengthText(minutes)}`)}
        bind:value={() => draft.notice ?? 0, (notice) => (draft.notice = notice)}
      />
      {#if draft.protocol === 'sealed' && !hasTrustees}
        <Field label="Whose apps find the time (the holders)">
          {#snippet children(named)}
            <select
              {...named}
              bind:value={() => holders, (next) => (draft.holders = next === 'given' ? given : next)}
            >
              <option value="first">Mine and the first to answer</option>
              <option value="all">Everyone’s, online together</option>
              {#if typeof given !== 'string'}<option value="given">{givenText}</option>{/if}
            </select>
          {/snippet}
        </Field>
      {/if}
    </div>
    {#if draft.protocol === 'sealed'}
      <Tick
        label="If no time suits everyone, show the nearest"
        bind:checked={() => draft.ifNone === 'nearest', (on) => (draft.ifNone = on ? 'nearest' : undefined)}
      />
    {/if}
    {#if draft.protocol === 'sealed' && draft.template !== 'one'}
      <Choices
        legend="Search"
        options={[...SEARCHES]}
        bind:value={() => draft.search ?? 'exact', (search) => (draft.search = search)}
      />
    {/if}
    <Choices legend="Protocol" options={[...PROTOCOLS]} bind:value={draft.protocol} />
  </div>
</details>

<style>
  details {
    padding-block: 14px;
  }
</style>
