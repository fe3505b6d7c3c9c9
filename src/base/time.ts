export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function showSpan(ms: number): string {
  const units = [
    [DAY, "d"],
    [HOUR, "h"],
    [MINUTE, "min"],
    [SECOND, "s"],
  ] as const;
  const first = units.findIndex(([unit]) => ms >= unit);
  const parts = (first < 0 ? [] : units.slice(first, first + 2)).map(([unit, name], index) => {
    const amount = Math.floor((index ? ms % (units[first]?.[0] as number) : ms) / unit);
    return amount ? `${amount} ${name}` : "";
  });
  return parts.join(" ").trim() || "0 s";
}
