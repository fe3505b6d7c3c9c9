/** Whom a TLS client trusts, and who it says that it is. */
import { createSecureContext, type SecureContext } from "node:tls";

/** All in PEM. Pass the same object again to reuse what was made from it. */
export interface TlsIdentity {
  /** The authorities to trust, in place of the usual ones. */
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
}

const ANONYMOUS: TlsIdentity = {};
const contexts = new WeakMap<TlsIdentity, SecureContext>();

/** Making a context costs more than a handshake, so each identity keeps its own. */
export function secureContextFor(identity: TlsIdentity = ANONYMOUS): SecureContext {
  let context = contexts.get(identity);
  if (!context) {
    context = createSecureContext(identity);
    contexts.set(identity, context);
  }
  return context;
}
