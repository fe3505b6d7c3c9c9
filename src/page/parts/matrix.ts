import { html, nothing, type TemplateResult } from "lit";
import { isFresh, type Snapshot, type SnapshotCluster, type VersionCell } from "../../status/snapshot.js";
import type { Language } from "../../view/languages/language.js";

function cell(given: VersionCell | null | undefined, language: Language): TemplateResult {
  if (!given) return html`<td></td>`;
  const { version, update, state } = given;
  const [tone, note] =
    state === "unreachable"
      ? ["offline", language.say("hostUnreachable")]
      : state === "stopped" || state === "updating"
        ? ["degraded", language.say(state)]
        : update
          ? ["maintenance", language.say("update", update)]
          : ["unknown", version ? "" : language.status("unknown")];
  return html`<td class="is-${tone}"><bdi>${version ?? "–"}</bdi><small>${note}</small></td>`;
}

function table({ name, hosts, modules }: SnapshotCluster, source: string, language: Language): TemplateResult {
  const title = language.say("versions", name);
  return html`<section part="matrix">
    <div class="heading"><h2 dir="auto">${title}</h2><span class="count">${source}</span></div>
    <div class="card matrix" tabindex="0" role="group" aria-label=${title}>
      <table>
        <tr><td></td>${hosts.map((host) => html`<th scope="col">${host}</th>`)}</tr>
        ${modules.map(
          ({ name, differs, cells }) => html`<tr>
            <th scope="row" class="is-degraded">${name}${differs ? html`<small>${language.say("differs")}</small>` : nothing}</th>
            ${hosts.map((_, index) => cell(cells[index], language))}
          </tr>`,
        )}
      </table>
    </div>
  </section>`;
}

/** Module versions by host. Where several witnesses have a cluster of one name, the first fresh one's is shown. */
export function matrices(snapshots: Snapshot[], language: Language): TemplateResult[] {
  const seen = new Set<string>();
  const fresh = (snapshot: Snapshot): number => Number(isFresh(snapshot, Date.now()));
  return snapshots
    .toSorted((a, b) => fresh(b) - fresh(a))
    .flatMap((snapshot) => {
      const source = fresh(snapshot) ? "" : `${snapshot.name}, ${language.ago(Date.parse(snapshot.createdAt))}`;
      return snapshot.clusters
        .filter(({ name }) => seen.size < seen.add(name).size)
        .map((cluster) => table(cluster, source, language));
    });
}
