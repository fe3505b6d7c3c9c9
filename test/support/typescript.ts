import { resolve } from "node:path";

/** The compiler options of a strict project that uses the package. */
export const compilerOptions = {
  strict: true,
  module: "nodenext",
  target: "es2022",
  lib: ["es2022", "dom"],
  types: ["node"],
  typeRoots: [resolve("node_modules/@types")],
};
