import { styleText } from "node:util";
import { oneLine } from "../base/text.js";

export type Colour = "green" | "yellow" | "red" | "gray" | "bold";

export function wantsColour(stream: NodeJS.WriteStream = process.stdout): boolean {
  return Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

export function paint(colour: Colour, text: string, enabled: boolean = wantsColour()): string {
  return enabled ? styleText(colour, text, { validateStream: false }) : text;
}

/** Rewrites one line on stderr, if that is a terminal. An empty text clears it. */
export function progress(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${oneLine(text).slice(0, (process.stderr.columns || 80) - 1)}`);
}
