/** The top of the page: its title and buttons, and the banner with the headline. */
import { isHTTP, linkable } from "../base/urls.js";
import { type Facts, pageRowsOf, type Viewer } from "./facts.js";
import { type Headline, headlineOf } from "./headline.js";

export interface HeaderView {
  title: string;
  link?: string;
  logo?: string;
  description?: string;
  /** Absent where the browser has no notifications. */
  notify?: { label: string; pressed: boolean };
  refresh: { label: string; busy: boolean };
}

export interface BannerView {
  headline: Headline;
  /** How old the answer is, or how far the round has come. */
  when?: string;
  /** Only during a round. */
  progress?: { checked: number; total: number };
}

export function titleOf({ loaded }: Facts, { language }: Viewer): string {
  return loaded?.list.title ?? language.say("title");
}

function isImageURL(url: string): boolean {
  return isHTTP(url) || url.startsWith("data:image/");
}

export function headerView(facts: Facts, viewer: Viewer): HeaderView {
  const { language } = viewer;
  const list = facts.loaded?.list;
  const { notifications } = facts.browser;
  const notify = { label: language.say("notify"), pressed: notifications === "on" };
  return {
    title: titleOf(facts, viewer),
    link: linkable(list?.link),
    logo: list?.logo && isImageURL(list.logo) ? list.logo : undefined,
    description: list?.description,
    notify: notifications === "unavailable" ? undefined : notify,
    refresh: { label: language.say("refresh"), busy: facts.round.running },
  };
}

export function bannerView(facts: Facts, viewer: Viewer): BannerView {
  const { language, now } = viewer;
  const { running, checked, endedAt } = facts.round;
  const headline = headlineOf(facts, viewer);
  const total = pageRowsOf(facts).length;
  if (running && total)
    return { headline, when: language.say("progress", checked, total), progress: { checked, total } };

  // With no checks of its own, the page is as old as its first witness's snapshot.
  const [snapshot] = facts.snapshots;
  const checkedAt = total ? endedAt : snapshot && Date.parse(snapshot.createdAt);
  return { headline, when: checkedAt ? language.say("checked", language.ago(checkedAt, now)) : undefined };
}
