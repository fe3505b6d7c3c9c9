import { html, nothing, type TemplateResult } from "lit";
import { phaseOf } from "../../list/notices.js";
import type { Notice } from "../../list/types.js";
import { keyOf, type Language } from "../../view/languages/language.js";

const TONES: Record<Notice["kind"], string> = { incident: "degraded", maintenance: "maintenance", info: "unknown" };
const RANK: Notice["kind"][] = ["incident", "maintenance", "info"];
const PAST_SHOWN = 5;
const PAST_KEPT = 50;

function period({ start, end }: Notice, upcoming: boolean, language: Language): string | undefined {
  if (start === undefined) return end === undefined ? undefined : language.say("until", language.time(end));
  return end === undefined
    ? language.say(upcoming ? "from" : "since", language.time(start))
    : language.time(start, end);
}

function card(notice: Notice, language: Language): TemplateResult {
  const phase = phaseOf(notice, Date.now());
  const upcoming = phase === "upcoming";
  const names = [...new Set(notice.pages?.map(({ name }) => name))].join(", ");
  const facts = [period(notice, upcoming, language), names && language.say("affects", names)].filter(Boolean);
  const kind = [language.say(keyOf("kind", notice.kind)), ...(upcoming ? [language.say("upcoming")] : [])];
  return html`<article class="notice is-${TONES[notice.kind]} ${phase}" part="notice">
    <div class="heading">
      ${phase === "ended" ? html`<h3 dir="auto">${notice.title}</h3>` : html`<h2 dir="auto">${notice.title}</h2>`}
      <span class="kind">${kind.join(" · ")}</span>
    </div>
    ${facts.length ? html`<p class="muted">${facts.join(" · ")}</p>` : nothing}
    ${notice.body ? html`<p class="body" dir="auto">${notice.body}</p>` : nothing}
    ${
      notice.updates.length
        ? html`<ol>${notice.updates.map(
            ({ at, body }) =>
              html`<li><span class="muted">${at === undefined ? nothing : language.time(at)}</span><p class="body" dir="auto">${body}</p></li>`,
          )}</ol>`
        : nothing
    }
  </article>`;
}

/** Active notices, gravest first, and then the coming ones. */
export function currentNotices(notices: Notice[], language: Language): TemplateResult[] {
  const inPhase = (phase: string): Notice[] => notices.filter((notice) => phaseOf(notice, Date.now()) === phase);
  return [
    ...inPhase("active").sort((a, b) => RANK.indexOf(a.kind) - RANK.indexOf(b.kind)),
    ...inPhase("upcoming").sort((a, b) => (a.start ?? 0) - (b.start ?? 0)),
  ].map((notice) => card(notice, language));
}

export function pastNotices(notices: Notice[], language: Language): TemplateResult | typeof nothing {
  const ended = notices.filter((notice) => phaseOf(notice, Date.now()) === "ended");
  const cards = ended
    .sort((a, b) => (b.end ?? 0) - (a.end ?? 0))
    .slice(0, PAST_KEPT)
    .map((notice) => card(notice, language));
  if (!cards.length) return nothing;
  const earlier = cards.slice(PAST_SHOWN);
  return html`<section class="past" part="past">
    <div class="heading"><h2>${language.say("past")}</h2></div>
    <div class="card">
      ${cards.slice(0, PAST_SHOWN)}
      ${earlier.length ? html`<details><summary>${language.say("more", earlier.length)}</summary>${earlier}</details>` : nothing}
    </div>
  </section>`;
}
