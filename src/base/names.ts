/** Folds letter case and separators, so that `statusAPI`, `StatusApi` and `status_api` are one name. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The known name that `name` is most likely a misspelling of, if any is close. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const wanted = foldName(name).slice(0, 64);
  let best: string | undefined;
  let least = Math.max(2, wanted.length / 2.5) + 0.5;
  for (const candidate of known) {
    const distance = editDistance(wanted, foldName(candidate).slice(0, 64));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const match = nearest(name, known);
  return match ? `. Did you mean "${match}"?` : "";
}

/** One segment of a path, from any text. */
export function slug(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, "-")
    .slice(0, 60)
    .replace(/^-|-$/g, "");
}

/** Makes a function that adds a suffix to a name that it has seen before. */
export function uniqueNames(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    let unique = name;
    while (counts.has(unique)) {
      counts.set(name, (counts.get(name) as number) + 1);
      unique = `${name}-${counts.get(name)}`;
    }
    counts.set(unique, 1);
    return unique;
  };
}
