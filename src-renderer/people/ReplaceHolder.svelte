<!-- @component Gives the part of a holder who never returns to someone else. -->
<script lang="ts">
  import { fullName } from '../../shared/words/people.ts'
  import type { PlanView, SeatView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'
  import DialogForm from '../ui/DialogForm.svelte'
  import Field from '../ui/Field.svelte'

  const { view, seat, onclose }: { view: PlanView; seat: SeatView; onclose: () => void } = $props()
  const app = getApp()
  const others = $derived(view.seats.filter(({ id }) => !view.holders.ids.includes(id)))
  let by = $state('')

  async function replace(): Promise<void> {
    await app.api.call('replaceHolder', { id: view.id, seat: seat.id, by: by || undefined })
    onclose()
  }
</script>

<Dialog
  title="Use someone else’s app?"
  text="No time can be found while the app of {seat.name} is away. Another can take its place, but then everyone else has to send again."
  {onclose}
>
  <DialogForm action="Replace it" submit={replace} oncancel={onclose}>
    <Field label="Whose app instead">
      {#snippet children(named)}
        <select {...named} bind:value={by}>
          <option value="">The next to answer from another organization</option>
          {#each others as other (other.id)}<option value={other.id}>{fullName(other)}</option>{/each}
        </select>
      {/snippet}
    </Field>
  </DialogForm>
</Dialog>
