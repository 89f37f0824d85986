<script lang="ts">
  const { clock, shown }: { clock: string; shown: boolean } = $props()
</script>

<th scope="row"><span class:unseen={!shown}>{clock}</span></th>

<style>
  th {
    position: relative;
    padding: 0 5px 0 0;
    color: var(--muted);
    font-size: 0.75rem;
    font-variant-numeric: tabular-nums;
    font-weight: 400;
    line-height: 1;
    text-align: right;
    vertical-align: top;
  }

  @media (max-width: 37.5em) {
    th {
      padding-right: 2px;
      font-size: 0.6875rem;
    }
  }
</style>
