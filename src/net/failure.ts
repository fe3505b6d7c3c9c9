export type FailureKind = "dns" | "refused" | "reset" | "tls" | "timeout" | "redirects" | "proxy" | "unreachable";

/** A request that got no usable answer. Its message names the cause and holds no URL, since that may be a secret. */
export class NetworkFailure extends Error {
  override name = "NetworkFailure";
  readonly kind: FailureKind;

  constructor(kind: FailureKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

const KINDS: [code: RegExp, kind: FailureKind, message: string][] = [
  [/^(ENOTFOUND|EAI_)/, "dns", "DNS lookup failed"],
  [/^ECONNREFUSED$/, "refused", "Connection refused"],
  [/^(ECONNRESET|EPIPE)$/, "reset", "Connection reset"],
  [/TIMEDOUT|TIMEOUT/, "timeout", "Timed out"],
  [
    /CERT|^INVALID_(CA|PURPOSE)$|^PATH_LENGTH|^HOSTNAME_MISMATCH$|^ERR_(TLS|SSL)|^UNABLE_TO_|^EPROTO$/,
    "tls",
    "TLS failed",
  ],
];

export function networkFailure(error: unknown): NetworkFailure {
  if (error instanceof NetworkFailure) return error;
  // A host with several addresses fails with one error for each.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = String((first as NodeJS.ErrnoException | undefined)?.code ?? "");
  const [, kind, message] = KINDS.find(([pattern]) => pattern.test(code)) ?? [];
  if (kind && message)
    return new NetworkFailure(kind, kind === "tls" || kind === "dns" ? `${message} (${code})` : message);
  return new NetworkFailure("unreachable", `No usable answer (${code || (first as Error | undefined)?.name})`);
}

export function timedOut(ms: number): NetworkFailure {
  return new NetworkFailure("timeout", `No answer within ${ms} ms`);
}
