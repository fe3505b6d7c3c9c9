/** Folds letter case and separators, so that `statusAPI`, `StatusApi` and `status_api` are one name. */
export function fold(name: string): string {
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
  const wanted = fold(name).slice(0, 64);
  let best: string | undefined;
  let least = Math.max(2, wanted.length / 2.5) + 0.5;
  for (const candidate of known) {
    const distance = editDistance(wanted, fold(candidate).slice(0, 64));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const match = nearest(name, known);
  return match ? `. Did you mean "${match}"?` : "";
}

/** A short, stable id for any text: two 32-bit FNV-style lanes. Not for secrets. */
export function shortHash(text: string): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    a = Math.imul(a ^ code, 0x01000193);
    b = Math.imul(b ^ code, 0x85ebca6b);
    b ^= b >>> 15;
  }
  return ((a >>> 0) * 0x80000 + (b >>> 13)).toString(36).padStart(10, "0");
}
