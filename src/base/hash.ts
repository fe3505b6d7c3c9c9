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
