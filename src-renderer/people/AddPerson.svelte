<!-- @component Adds a latecomer to a plan with one meeting, or with a slot each. -->
<script lang="ts">
  import type { Plan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { addPerson, setAttendance } from '../editor/draft.ts'
  import { review } from '../editor/review.ts'
  import { draftOf } from '../editor/start.ts'
  import Dialog from '../ui/Dialog.svelte'
  import DialogForm from '../ui/DialogForm.svelte'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'

  const { view, source, onclose }: { view: PlanView; source: Plan; onclose: () => void } = $props()
  const app = getApp()
  const form = $state({ name: '', organization: '', email: '', optional: false })
  const together = $derived(draftOf(source, view.me).template === 'one')

  async function add(): Promise<void> {
    const draft = draftOf(source, view.me)
    const id = addPerson(draft, form)
    if (form.optional) setAttendance(draft.meetings[0], id, 'optional')
    const verdict = review(draft, app.now)
    if (verdict.fault !== undefined) throw new Error(verdict.fault)
    await app.api.call('updatePlan', { id: view.id, plan: verdict.plan })
    app.say(`Added. Now invite ${form.name.trim()}.`)
    onclose()
  }
</script>

<Dialog title="Add someone" text="Those who have answered need not do anything." {onclose}>
  <DialogForm action="Add" submit={add} oncancel={onclose}>
    <div class="fields">
      <TextField label="Name" required pattern=".*\S.*" bind:value={form.name} />
      <TextField label="Organization" placeholder="Optional" bind:value={form.organization} />
    </div>
    <TextField label="E-mail" type="email" placeholder="Optional" bind:value={form.email} />
    {#if together}<Tick label="The meeting can take place without them" bind:checked={form.optional} />{/if}
  </DialogForm>
</Dialog>
