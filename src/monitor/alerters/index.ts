import type { Alerter } from "../model/alert.js";
import type { Plugin } from "../model/plugin.js";
import { discord } from "./discord.js";
import { email } from "./email.js";
import { log } from "./log.js";
import { ntfy } from "./ntfy.js";
import { slack } from "./slack.js";
import { teams } from "./teams.js";
import { webhook } from "./webhook.js";

export const ALERTERS: ReadonlyMap<string, Plugin<Alerter>> = new Map(
  Object.entries({ log, email, teams, slack, discord, ntfy, webhook }),
);
