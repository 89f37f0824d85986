/** Reading and writing the bytes of calendars, which both platforms do. index.ts adds what only Node can reach. */
export { unwrapMail } from './mail.ts'
export { checkCalendar, openFile } from './open.ts'
export { readCalendars, readInSteps, type CalendarFile, type CalendarQuery, type Reading } from './read.ts'
export { stripCalendar, stripInSteps } from './strip.ts'
export { writeCalendar, type CalendarExport } from './write.ts'
