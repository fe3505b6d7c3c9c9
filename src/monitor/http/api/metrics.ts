/** Prometheus's text format. */
import { SECOND } from "../../../base/time.js";
import { isUp, STATUSES } from "../../../status/verdict.js";
import type { MonitorState } from "../../publish/monitor-state.js";
import { currentVerdict } from "../../publish/snapshot.js";

type Sample = [labels: Record<string, string>, value: number | undefined];

function gauge(name: string, help: string, samples: Sample[]): string {
  const lines = samples.flatMap(([labels, value]) => {
    const pairs = Object.entries(labels).map(
      ([key, text]) => `${key}="${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`,
    );
    return value === undefined || Number.isNaN(value)
      ? []
      : `crowd_status_${name}${pairs.length ? `{${pairs}}` : ""} ${value}\n`;
  });
  return `# HELP crowd_status_${name} ${help}\n# TYPE crowd_status_${name} gauge\n${lines.join("")}`;
}

export function metricsOf(
  { tree, history }: MonitorState,
  pending: ReadonlyMap<string, number>,
  worstDelay: number,
): Response {
  const cases = tree.cases.map(({ name, title, key }) => {
    const state = history.state(key);
    return { labels: { case: name, title }, state, verdict: currentVerdict(state, Date.now()) };
  });
  const each = (value: (item: (typeof cases)[number]) => number | boolean | undefined, scale = 1): Sample[] =>
    cases.map((item) => [item.labels, Number(value(item)) / scale]);
  const statuses = cases.flatMap(({ labels, verdict }) =>
    STATUSES.map((status): Sample => [{ ...labels, status }, Number(status === verdict.status)]),
  );
  const text = [
    gauge(
      "up",
      "1 if the case is online or degraded, and 0 if it is offline. Absent when that is not known.",
      each(({ verdict }) => isUp(verdict.status)),
    ),
    gauge("status", "1 for the status that the case has.", statuses),
    gauge(
      "response_seconds",
      "How long the last answer took.",
      each(({ verdict }) => verdict.ms, SECOND),
    ),
    gauge(
      "last_check_timestamp_seconds",
      "When the case was last checked.",
      each(({ state }) => state?.verdict.checkedAt, SECOND),
    ),
    gauge(
      "certificate_expiry_timestamp_seconds",
      "When its certificate expires.",
      each(({ state }) => Date.parse(state?.certificateExpires ?? ""), SECOND),
    ),
    gauge(
      "undelivered",
      "Alerts or results that wait for delivery.",
      [...pending].map(([target, count]) => [{ target }, count]),
    ),
    gauge("worst_schedule_delay_seconds", "The most that a run has started late since the monitor began.", [
      [{}, worstDelay / SECOND],
    ]),
  ].join("");
  return new Response(text, { headers: { "Content-Type": "text/plain; version=0.0.4; charset=utf-8" } });
}
