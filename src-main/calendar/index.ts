export { readCalendars, type CalendarFile, type CalendarQuery } from './read.ts'
export { stripCalendar } from './strip.ts'
export { writeCalendar, type CalendarExport } from './write.ts'
