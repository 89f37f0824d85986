<script lang="ts">
  import Field from './Field.svelte'
  import NumberSelect from './NumberSelect.svelte'

  interface Props {
    label: string
    value: number
    usual: number[]
    text: (value: number) => string
  }
  let { label, value = $bindable(), usual, text }: Props = $props()
</script>

<Field {label}>
  {#snippet children(named)}<NumberSelect {...named} {usual} {text} bind:value />{/snippet}
</Field>
