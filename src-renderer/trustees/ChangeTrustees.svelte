<!-- @component Gives a plan under way other trustees, or none. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { promiseOf } from '../../shared/privacy/disclosure.ts'
  import { plannedHolders } from '../../shared/privacy/holders.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'
  import DialogForm from '../ui/DialogForm.svelte'
  import { TrusteeChoice } from './choice.svelte.ts'
  import TrusteePicker from './TrusteePicker.svelte'

  const { view, plan, onclose }: { view: PlanView; plan: ResolvedPlan; onclose: () => void } = $props()
  const app = getApp()
  const present = untrack(() => view.hosting?.trustees ?? [])
  const choice = new TrusteeChoice(
    app.api,
    [...present, ...app.home.trustees],
    ({ link, name }) => present.includes(link) && name !== undefined,
  )
  const holders = $derived(choice.holders(view.me) ?? plannedHolders({ ...plan, holders: 'first' }, view.me))

  async function change(): Promise<void> {
    await choice.settled
    await app.api.call('setTrustees', { id: view.id, trustees: choice.links })
    onclose()
  }
</script>

<Dialog
  title="Change the trustees"
  text="After a change, everyone who has answered is asked to send again."
  {onclose}
>
  <DialogForm action="Change them" doing="Handing over the plan…" submit={change} oncancel={onclose}>
    <TrusteePicker {choice} />
    {#if !choice.looking}<p class="small">{promiseOf(plan, holders, view.me)}</p>{/if}
  </DialogForm>
</Dialog>
