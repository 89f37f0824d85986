/** The trustees on offer for a plan, and which of them the organiser has chosen. */
import type { Api } from '../../shared/api/api.ts'
import { holdersBeside, MAX_TRUSTEES, trusteeTrouble, type TrusteeOffer } from '../../shared/api/trustees.ts'
import type { Holders } from '../../shared/api/views.ts'

export interface Option extends TrusteeOffer {
  link: string
  chosen: boolean
}

export class TrusteeChoice {
  options = $state<Option[]>([])
  looking = $state(true)
  /** Resolves when every link has been looked up. */
  readonly settled: Promise<void>

  /** Those of `links` that lead to a trustee are on offer. At first, the ones that `isWanted` picks are chosen. */
  constructor(
    private readonly api: Api,
    links: string[],
    isWanted: (offer: Option) => boolean = ({ state }) => state === 'ready',
  ) {
    const find = (link: string): Promise<Option[]> =>
      this.find(link).then(
        (option) => [option],
        () => [],
      )
    this.settled = Promise.all(links.map(find)).then((found) => {
      for (const option of found.flat())
        if (option.state !== 'none' && !this.twinOf(option))
          this.options.push({ ...option, chosen: isWanted(option) && !this.isFull })
      this.looking = false
    })
  }

  get chosen(): Option[] {
    return this.options.filter(({ chosen }) => chosen)
  }

  get links(): string[] {
    return this.chosen.map(({ link }) => link)
  }

  get isFull(): boolean {
    return this.chosen.length >= MAX_TRUSTEES
  }

  /** Undefined while none is chosen. */
  holders(organiser: string): Holders | undefined {
    if (this.chosen.length === 0) return undefined
    const trustees = this.chosen.map(({ link, name = '', host, checked, state }) => {
      return { id: link, name, host, checked, online: state === 'ready' }
    })
    return { ids: holdersBeside(trustees.length, organiser), open: 0, volunteers: [], trustees }
  }

  /** Rejects with the reason unless the link leads to a further trustee that would take a plan. */
  async add(link: string): Promise<void> {
    const option = await this.find(link)
    if (option.state !== 'ready') throw new Error(trusteeTrouble(option, option.state))
    if (this.twinOf(option)) throw new Error('That trustee is in the list already.')
    this.options.push({ ...option, chosen: !this.isFull })
  }

  private async find(link: string): Promise<Option> {
    return { ...(await this.api.call('findTrustee', { link })), link, chosen: false }
  }

  private twinOf({ name, host }: Option): Option | undefined {
    return this.options.find((each) => each.host === host && each.name === name)
  }
}
