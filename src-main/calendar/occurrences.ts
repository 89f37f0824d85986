/** The times that one repeating event takes within a window. */
import { DAY, type Interval } from '../../shared/time/time.ts'
import { type Budget, STEPS } from './budget.ts'
import { dayOf, modulo } from './dates.ts'
import type { Event } from './event.ts'
import { type Day, Recurrence } from './recurrence.ts'
import type { TimesCache } from './rule-times.ts'
import type { Rule } from './rule.ts'
import { type Change, changedLength, dayMeant, lastWall, occurrenceNamed } from './series.ts'
import { intervalAt, trueLength, roughLength, SLACK, type Span, type Time, wallIn } from './span.ts'
import type { Timeline } from './timeline.ts'
import type { Length } from './values.ts'
import { toInstant, toWall, type Zone } from './zone.ts'

/** A run of occurrences that are alike: from the start or a this-and-future change, up to the next such change. */
interface Stage {
  /** The wall times, before any shift, of those that can touch the window. */
  from: number
  to: number
  shift: number
  zone: Zone
  length: Length
  /** A change gave it another length, which then holds for further dates too (RFC 5545, 3.8.4.4). */
  resized: boolean
  /** The series, or the change that begins the stage. */
  event: Event
}

export class Occurrences {
  private readonly skippedDays = new Set<number>()
  private readonly skippedInstants = new Set<number>()
  private readonly daysWithSkips = new Set<number>()
  /** False once a COUNT was too much work to follow, and the rule was taken to go on. */
  counted = true

  constructor(
    private readonly main: Event,
    private readonly timeline: Timeline,
    private readonly cache: TimesCache,
    private readonly budget: Budget,
  ) {}

  /** Adds all but the changed occurrences themselves. */
  plot(changes: Change[]): void {
    const { main, budget } = this
    const stages = this.stages(changes).filter(({ from, to, event }) => from <= to && event.status !== 'free')
    const from = stages.reduce((least, stage) => Math.min(least, stage.from), Infinity)
    const to = stages.reduce((most, stage) => Math.max(most, stage.to), -Infinity)

    const isNear = ({ wall }: Time): boolean => wall >= from - SLACK && wall <= to + SLACK
    for (const time of [...main.exceptDates, ...changes.map(({ replaces }) => replaces)])
      if (isNear(time)) this.skip(occurrenceNamed(time, main))
    if (stages.length === 0) return
    for (const rule of main.exceptRules)
      for (const { midnight, list, begin, end } of this.recurrence(rule, to, false).between(
        from,
        to,
        budget,
      )) {
        budget.spend(STEPS.interval * (end - begin))
        for (const time of list.slice(begin, end))
          this.skip({ instant: toInstant(midnight + time, main.zone) })
      }

    const recurrences = main.rules.map((rule) => this.recurrence(rule, to, true))
    for (const stage of stages) {
      budget.spend(10 * (recurrences.length + main.dates.length))
      if (main.start.wall >= stage.from && main.start.wall <= stage.to) this.add(main.start.wall, stage)
      for (const date of main.dates) this.addDate(date, stage)
      if (stage.length.clock === 0 && stage.length.exact === 0) continue
      for (const recurrence of recurrences)
        for (const day of recurrence.between(stage.from, stage.to, budget)) this.addDay(day, stage)
    }
  }

  private stages(changes: Change[]): Stage[] {
    const { main, timeline } = this
    const timeOfDay = modulo(main.start.wall, DAY)
    const turns = changes
      .filter(({ onward }) => onward)
      .map((change) => {
        const { day } = occurrenceNamed(change.replaces, main)
        return {
          change,
          begin: day === undefined ? wallIn(change.replaces, main.zone) : day * DAY + timeOfDay,
        }
      })
      .sort((a, b) => a.begin - b.begin)
    const longestPeriod = main.dates.reduce((most, date) => Math.max(most, Math.abs(roughLength(date))), 0)
    const usual = trueLength(main)

    return [{ change: main, begin: -Infinity }, ...turns].map(({ change, begin }, index) => {
      const zone = change.start.allDay || main.start.allDay ? change.zone : main.zone
      const shift =
        change === main || change.start === change.replaces ? 0 : wallIn(change.start, zone) - begin
      const length = changedLength(change, main)
      const size = length.clock + length.exact
      return {
        from: Math.max(begin, timeline.from - shift - Math.max(size, longestPeriod) - SLACK),
        to: Math.min((turns[index]?.begin ?? Infinity) - 1, timeline.to - shift - Math.min(size, 0) + SLACK),
        shift,
        zone,
        length,
        resized: size !== usual.clock + usual.exact,
        event: change,
      }
    })
  }

  private recurrence(rule: Rule, horizon: number, adds: boolean): Recurrence {
    const { main, budget } = this
    const timed = main.start.allDay
      ? { ...rule, hours: undefined, minutes: undefined, seconds: undefined }
      : rule
    const recurrence = new Recurrence(timed, main.start.wall, lastWall(rule, main), this.cache)
    if (!adds) recurrence.applyCount(horizon, false, budget)
    else if (!budget.attempt(budget.left / 2, (share) => recurrence.applyCount(horizon, true, share)))
      this.counted = false
    return recurrence
  }

  private skip({ day, instant }: { day?: number; instant?: number }): void {
    if (day !== undefined) this.skippedDays.add(day)
    if (instant === undefined) return
    this.skippedInstants.add(instant)
    this.daysWithSkips.add(dayOf(toWall(instant, this.main.zone)))
  }

  private addDay({ midnight, list, begin, end, widestGap }: Day, stage: Stage): void {
    const day = dayOf(midnight)
    if (this.skippedDays.has(day)) return
    const seamless = widestGap <= stage.length.clock + stage.length.exact && !this.daysWithSkips.has(day)
    if (end - begin > 1 && seamless) {
      const [from] = this.interval(midnight + list[begin], stage)
      const [, to] = this.interval(midnight + list[end - 1], stage)
      this.keep([from, to], stage)
    } else {
      this.budget.spend(8 * (end - begin))
      for (let index = begin; index < end; index++) this.add(midnight + list[index], stage)
    }
  }

  /** An RDATE may lie in another zone and bring a length of its own. A bare date takes the series' time of day. */
  private addDate(date: Span, stage: Stage): void {
    const { main } = this
    const { start, end, length } = date
    if (start.wall < stage.from - SLACK || start.wall > stage.to + SLACK) return
    const bare = !end && !length
    const byDay = bare && (start.allDay || main.start.allDay)
    const wall = byDay ? dayMeant(start, main) * DAY + modulo(main.start.wall, DAY) : wallIn(start, main.zone)
    if (wall < stage.from || wall > stage.to) return
    const instant = byDay ? undefined : toInstant(start.wall, date.zone)
    this.add(wall, bare || stage.resized ? stage : { ...stage, length: trueLength(date) }, instant)
  }

  private add(wall: number, stage: Stage, instant = toInstant(wall, this.main.zone)): void {
    if (this.skippedInstants.has(instant) || this.skippedDays.has(dayOf(wall))) return
    const unmoved = stage.shift === 0 && stage.zone === this.main.zone
    this.keep(
      unmoved ? intervalAt(wall, instant, stage.zone, stage.length) : this.interval(wall, stage),
      stage,
    )
  }

  private interval(wall: number, { shift, zone, length }: Stage): Interval {
    return intervalAt(wall + shift, toInstant(wall + shift, zone), zone, length)
  }

  private keep(interval: Interval, { event }: Stage): void {
    if (this.timeline.add(interval, event.status, event)) this.budget.spend(STEPS.interval)
  }
}
