<script lang="ts">
  import Tick from '../ui/Tick.svelte'

  let { hosting = $bindable() }: { hosting: { announce: boolean; autoAdmit: boolean } } = $props()
</script>

<div class="stack tight">
  <Tick
    label="Let people in without asking me"
    hint={hosting.autoAdmit && hosting.announce
      ? 'Anyone on this network can then take a free seat.'
      : undefined}
    bind:checked={() => hosting.autoAdmit, (autoAdmit) => (hosting = { ...hosting, autoAdmit })}
  />
  <Tick
    label="Announce on this network"
    hint="Anyone nearby sees the title, your name and the free seats, and can ask to join."
    bind:checked={() => hosting.announce, (announce) => (hosting = { ...hosting, announce })}
  />
</div>
