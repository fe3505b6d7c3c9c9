/** The entry of `dashboard.js`. */
import { Dashboard } from "./dashboard.js";

Object.assign(globalThis, { Dashboard });
