<script lang="ts">
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'

  const { message }: { message: string } = $props()
</script>

<Page title="Tacit could not start" width="narrow">
  <Empty heading="Something is in the way" text={message}>
    <button class="primary" onclick={() => location.reload()}>Try again</button>
  </Empty>
</Page>
