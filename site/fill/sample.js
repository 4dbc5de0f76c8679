// A made-up week at a weather station: five variables in their own units, with the faults that real loggers have.

const HOURS = 7 * 24;
const START = Date.UTC(2025, 5, 2);
const HEADER = ["Time", "Temperature (°C)", "Humidity (%)", "NO₂ (ppb)", "Ozone (ppb)", "Pressure (hPa)"];
const DECIMALS = [1, 0, 1, 1, 1];
/** For each variable, the first hour of an outage and its length. */
const OUTAGES = [
  [54, 22],
  [100, 14],
  [128, 11],
  [6, 12],
  [80, 7],
];
const FAULTY_HOUR = 125;
const DROPPED_SHARE = 0.05;

export function sampleFile() {
  let seed = 20250602;
  // Park and Miller's generator, so that everyone sees the same table.
  const uniform = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const noise = () => 2 * (uniform() + uniform() + uniform() - 1.5);
  let [cloud, warmth] = [0, 0];
  const rows = Array.from({ length: HOURS }, (_, hour) => {
    const daily = (/** @type {number} */ peak) => Math.cos((2 * Math.PI * (hour - peak)) / 24);
    const front = Math.sin(hour / 19);
    cloud = 0.9 * cloud + 0.06 * noise();
    warmth = 0.9 * warmth + 0.35 * noise();
    const sun = Math.max(0, 0.25 + 0.75 * daily(12)) * (0.75 + 0.15 * front - cloud);
    const temperature = 17 + 4.5 * daily(15) + 2.5 * front + 2 * sun + warmth;
    const readings = [
      hour === FAULTY_HOUR ? 48.5 : temperature + 0.2 * noise(),
      68 - 3.1 * (temperature - 17) + 1.2 * noise(),
      22 + 5 * Math.cos((2 * Math.PI * (hour - 8)) / 12) - 9 * sun - 3 * front - 1.5 * warmth + 0.7 * noise(),
      24 + 1.7 * (temperature - 17) + 14 * sun + 1.2 * noise(),
      1014 + 6 * front + 0.4 * Math.cos((2 * Math.PI * hour) / 12) + 0.1 * noise(),
    ];
    const cells = readings.map((value, k) => {
      const [from, length] = OUTAGES[k];
      return uniform() < DROPPED_SHARE || (hour >= from && hour < from + length) ? "" : value.toFixed(DECIMALS[k]);
    });
    return [new Date(START + 3_600_000 * hour).toISOString().slice(0, 16).replace("T", " "), ...cells];
  });
  return new File([[HEADER, ...rows].map((row) => `${row.join(",")}\n`).join("")], "made-up-weather.csv");
}
