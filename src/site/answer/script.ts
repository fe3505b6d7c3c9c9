import { CURRENT_CLASS } from "../../parts/answer-terms.js";

/**
 * Runs inside the answer, before the first frame. Owners may allow it by its hash, so it holds nothing of the site's.
 *
 * 1. It shows the statuses if they have not expired, and the page has not come from the browser's cache.
 * 2. It applies the theme that the visitor has chosen.
 * 3. If the page's script does not load, as at `/status` with no last slash, it tries the folder of that name, and
 *    then says what is wrong.
 */
export const ANSWER_SCRIPT: string = `{
  const answer = document.currentScript.parentNode;
  const [visit] = performance.getEntriesByType("navigation");
  const untilTime = (name) => Date.parse(answer.dataset[name]) - Date.now();
  if (untilTime("until") > 0 && untilTime("from") < 180000 && (visit?.transferSize || visit?.workerStart)) {
    answer.classList.add("${CURRENT_CLASS}");
    setTimeout(() => answer.classList.remove("${CURRENT_CLASS}"), untilTime("until"));
  }
  try {
    document.documentElement.style.colorScheme = JSON.parse(localStorage["crowd-status:theme"]).data.choice;
  } catch {}
  addEventListener("load", () => {
    const script = document.querySelector("script[src*=crowd-status]");
    const isMissing = () => !customElements.get("crowd-status");
    const tell = () => {
      if (isMissing()) answer.querySelector(".waiting .headline").textContent = "Cannot load " + script.src;
    };
    if (!isMissing() || /(\\/|\\.html?)$/.test(location.pathname)) return tell();
    const make = (tag, fields) => Object.assign(document.createElement(tag), fields);
    document.head.prepend(make("base", { href: location.origin + location.pathname + "/" }));
    document.head.append(make("script", { src: script.getAttribute("src"), onload: tell, onerror: tell }));
  });
}`.replace(/\n\s*/g, "");
