import { setFlagsFromString } from "node:v8";

/**
 * What a check leaves behind has mostly reached V8's old heap, which V8 would let grow to four times its live size between
 * collections. This is a setting for the whole process, so the commands make it and the library does not.
 */
export const SMALL_HEAP = "--heap-growing-percent=20";

export function keepHeapSmall(): void {
  setFlagsFromString(SMALL_HEAP);
}
