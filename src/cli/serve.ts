import { type ServeOptions, serveSite } from "../site/serve.js";

export async function serve(dir: string, options: ServeOptions): Promise<void> {
  const { url } = await serveSite(dir, options);
  console.log(`Serving ${dir} at ${url}`);
}
