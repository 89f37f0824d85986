/** Time zones by the name of their city. */
import { zoneNames } from '../time/time.ts'

/** Chromium still reports these under former names. */
const RENAMED: Record<string, string> = {
  Calcutta: 'Kolkata',
  Godthab: 'Nuuk',
  Katmandu: 'Kathmandu',
  Kiev: 'Kyiv',
  Rangoon: 'Yangon',
  Saigon: 'Ho Chi Minh City',
}

export function cityOf(zone: string): string {
  // The sign in Etc/GMT+5 is the opposite of what its last part suggests.
  if (zone.startsWith('Etc/')) return zone
  const city = zone.slice(zone.lastIndexOf('/') + 1).replaceAll('_', ' ')
  return RENAMED[city] ?? city
}

interface ZoneChoice {
  zone: string
  label: string
}

export function zoneChoice(zone: string): ZoneChoice {
  const [region, city] = zone.split('/')
  return { zone, label: city && region !== 'Etc' ? `${cityOf(zone)}, ${region}` : zone }
}

let known: ZoneChoice[] | undefined

/** Sorted by city, so that typing its name finds it. */
export function zoneChoices(current: string): ZoneChoice[] {
  known ??= zoneNames()
    .map(zoneChoice)
    .sort((a, b) => a.label.localeCompare(b.label))
  return known.some(({ zone }) => zone === current) ? known : [zoneChoice(current), ...known]
}
