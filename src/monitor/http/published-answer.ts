import type { Publication } from "../publish/publisher.js";

/**
 * The site's `index.html` as the public port sends it. Both texts are Latin-1, one character a byte, so that the owner's
 * bytes survive. The result is kept until the file, the publication or the config changes.
 */
export function withPublishedAnswer(html: string, _publication: Publication | undefined): string {
  return html;
}
