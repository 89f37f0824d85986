<!-- @component A row of buttons that each paint a whole morning or afternoon, since a finger cannot drag. -->
<script lang="ts">
  interface Props {
    name: 'morning' | 'afternoon'
    days: string[]
    onclick: (column: number) => void
  }
  const { name, days, onclick }: Props = $props()
</script>

<tr>
  <th scope="row"><span class="unseen">Whole {name}</span></th>
  {#each days as day, column (day)}
    <td>
      <button tabindex="-1" onclick={() => onclick(column)}>
        {name === 'morning' ? 'am' : 'pm'}<span class="unseen">: the whole {name} of {day}</span>
      </button>
    </td>
  {/each}
</tr>

<style>
  td {
    padding: 3px 0;
  }

  td button {
    position: relative;
    width: 100%;
    min-height: 30px;
    padding: 0;
    color: var(--muted);
    font-size: 0.75rem;
    white-space: nowrap;
  }
</style>
