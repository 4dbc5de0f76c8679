// Times in units such as "days since 1850-01-01", in the calendars of section 4.4 of the CF conventions.

/**
 * Days count from 1 January 1970.
 * @typedef {object} Calendar
 * @property {(year: number, month: number, day: number) => number} dayOf
 * @property {(day: number) => number[]} dateOf
 */

const DAY = 86400;
/** @type {[RegExp, number][]} */
const SECONDS_IN = [
  [/^weeks?$/, 7 * DAY],
  [/^(d|days?)$/, DAY],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(mins?|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(ms|msecs?|milliseconds?)$/, 1e-3],
  [/^(us|microseconds?)$/, 1e-6],
  [/^(ns|nanoseconds?)$/, 1e-9],
];
const DATE = /(-?\d{1,4})-(\d\d?)(?:-(\d\d?))?/;
const CLOCK = /[ t]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?/;
const ZONE = / ?(?:z|utc|gmt)|(?: ?(-)| ?\+| )(\d\d?):?(\d\d)?/;
const UNITS = new RegExp(`^(\\w+) +since +${DATE.source}(?:${CLOCK.source})?(?:${ZONE.source})?$`);

const sum = (/** @type {number[]} */ numbers) => numbers.reduce((a, b) => a + b, 0);
const monthsWith = (/** @type {number} */ february) => [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/**
 * A calendar whose months come round again.
 * @param {number[]} months Their lengths, from January 1970 on.
 * @param {number} [first] The day on which the first begins.
 * @returns {Calendar}
 */
function cyclic(months, first = 0) {
  const days = sum(months);
  return {
    dayOf(year, month, day) {
      const count = 12 * (year - 1970) + month - 1;
      const cycles = Math.floor(count / months.length);
      return first + cycles * days + sum(months.slice(0, count - cycles * months.length)) + day - 1;
    },
    dateOf(day) {
      const cycles = Math.floor((day - first) / days);
      let [rest, month] = [day - first - cycles * days, 0];
      while (rest >= months[month]) rest -= months[month++];
      return [1970 + (cycles * months.length) / 12 + Math.floor(month / 12), (month % 12) + 1, rest + 1];
    },
  };
}

/** @type {Calendar} */
const GREGORIAN = {
  dayOf: (year, month, day) => new Date(0).setUTCFullYear(year, month - 1, day) / (1000 * DAY),
  dateOf(day) {
    const date = new Date(1000 * DAY * day);
    return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  },
};
const JULIAN = cyclic([28, 28, 29, 28].flatMap(monthsWith), 13);
const REFORM = GREGORIAN.dayOf(1582, 10, 15);
/** @type {Calendar} */
const STANDARD = {
  dayOf: (...date) => (GREGORIAN.dayOf(...date) < REFORM ? JULIAN : GREGORIAN).dayOf(...date),
  dateOf: (day) => (day < REFORM ? JULIAN : GREGORIAN).dateOf(day),
};
const CALENDARS = new Map([
  ["standard", STANDARD],
  ["gregorian", STANDARD],
  ["proleptic_gregorian", GREGORIAN],
  ["julian", JULIAN],
  ["noleap", cyclic(monthsWith(28))],
  ["365_day", cyclic(monthsWith(28))],
  ["all_leap", cyclic(monthsWith(29))],
  ["366_day", cyclic(monthsWith(29))],
  ["360_day", cyclic(new Array(12).fill(30))],
]);

/** @type {(calendar: Calendar, seconds: number) => string} */
function inFull(calendar, seconds) {
  const day = Math.floor(seconds / DAY);
  const date = calendar.dateOf(day).map((part, i) => String(part).padStart(i > 0 ? 2 : part < 0 ? 0 : 4, "0"));
  return `${date.join("-")} ${new Date(Math.round(1000 * (seconds - day * DAY))).toISOString().slice(11, 23)}`;
}

/**
 * @param {number[]} values
 * @param {string} units
 * @param {string} calendarName
 * @returns {{ labels: string[], at: number[] } | undefined} In UTC; `at` counts seconds from 1970 in that calendar.
 */
export function asDates(values, units, calendarName) {
  const [, unit, year, month, day = 1, ...clock] = UNITS.exec(units.trim().toLowerCase()) ?? [];
  const name = calendarName.trim().toLowerCase();
  const calendar = CALENDARS.get(name);
  // Only where all months are equally long is a month a unit.
  const step =
    name === "360_day" && /^months?$/.test(unit) ? 30 * DAY : SECONDS_IN.find(([names]) => names.test(unit))?.[1];
  if (!calendar || !step) return undefined;
  const [hours, minutes, seconds, , zoneHours, zoneMinutes] = clock.map((field) => Number(field ?? 0));
  const zone = (clock[3] ? -1 : 1) * (3600 * zoneHours + 60 * zoneMinutes);
  const origin =
    DAY * calendar.dayOf(Number(year), Number(month), Number(day)) + 3600 * hours + 60 * minutes + seconds - zone;
  const at = values.map((value) => Math.round(1000 * (origin + value * step)) / 1000);
  const latest = 8e12; // Date ends soon after.
  if (!at.every((time) => Math.abs(time) < latest)) return undefined;
  const texts = at.map((time) => inFull(calendar, time));
  const needless = [" 00:00:00.000", ":00.000", ".000"].find((end) => texts.every((text) => text.endsWith(end))) ?? "";
  return { labels: texts.map((text) => text.slice(0, text.length - needless.length)), at };
}
