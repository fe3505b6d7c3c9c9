/** Certificates with real chains. */
import { isIP } from "node:net";
import { generate } from "selfsigned";

const DAY = 86_400_000;

export interface Issued {
  key: string;
  publicKey: string;
  cert: string;
}

interface Order {
  /** Self-signed without one. */
  issuer?: Issued;
  /** The host names and addresses of a server's or a client's certificate. Without them it is an authority's. */
  names?: string[];
  /** The start and the end of its life, in days from now. */
  days?: [from: number, until: number];
  /** An earlier certificate whose key it shares. */
  keyOf?: Issued;
}

export async function issue(commonName: string, order: Order = {}): Promise<Issued> {
  const { issuer, names, days: [from, until] = [-30, 90], keyOf } = order;
  const altNames = names?.map((value) => (isIP(value) ? { type: 7 as const, ip: value } : { type: 2 as const, value }));
  const made = await generate([{ name: "commonName", value: commonName }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() + from * DAY),
    notAfterDate: new Date(Date.now() + until * DAY),
    ca: issuer,
    keyPair: keyOf && { privateKey: keyOf.key, publicKey: keyOf.publicKey },
    extensions: [altNames ? { name: "subjectAltName", altNames } : { name: "basicConstraints", cA: true }],
  });
  return { key: made.private, publicKey: made.public, cert: `${made.cert}\n` };
}

/** The options of a TLS server that sends these certificates, in this order. */
export function chainOf(leaf: Issued, ...others: Issued[]): { key: string; cert: string } {
  return { key: leaf.key, cert: [leaf, ...others].map(({ cert }) => cert).join("") };
}
