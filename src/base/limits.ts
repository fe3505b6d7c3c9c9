export const MAX_LIST_BYTES = 5_000_000;
export const MAX_REPLY_BYTES = 2_000_000;
export const MAX_PAGES = 10_000;
export const MAX_DEPTH = 64;
