import { hasTags, type Row, type Section } from "./layout.js";

function plain(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** What the visitor has typed and ticked. */
export class Filter {
  query = "";
  problemsOnly = false;
  readonly tags = new Set<string>();

  matches({ page, shown }: Row, section: Section): boolean {
    if (this.problemsOnly && (!shown || shown.status === "online")) return false;
    if (this.tags.size && !hasTags(page, this.tags)) return false;
    if (!this.query) return true;
    const text = plain([section.name, page.name, page.url, page.location, page.description, ...page.tags].join(" "));
    return plain(this.query)
      .split(/\s+/)
      .every((word) => text.includes(word));
  }
}
