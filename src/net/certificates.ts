/** A certificate that a connection relied on. Times are epoch milliseconds. */
export interface SeenCertificate {
  fingerprint: string;
  subject: string;
  /** The server that showed it, as `name` or `name:port`. */
  host: string;
  /** It is the server's own, and not one further up its chain. */
  isLeaf: boolean;
  validFrom: number;
  expires: number;
}
