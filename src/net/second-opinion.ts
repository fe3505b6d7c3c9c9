/** Decides when a request that went over HTTP/1.1 is also sent over HTTP/2, and which answer counts. */
import { runningTime } from "../system/running-time.js";
import { networkFailure } from "./failure.js";
import { NotHttp1 } from "./http1-head.js";
import type { Answer, Message } from "./message.js";

/** Sends the request over HTTP/2. Gives undefined if the server does not offer that. */
type AskAgain<T> = () => Promise<T | undefined>;

/** With these, a server says that it has not acted on a request because of how it came. 464 is that of AWS's balancers. */
const WRONG_PROTOCOL_CODES = [421, 426, 464, 505];

/** Any other request may have done its work, so it is sent again only when the server has plainly turned it away. */
function isRepeatable({ method }: Message): boolean {
  return method === "GET" || method === "HEAD";
}

/** These are what a gateway gives when one of its protocols is broken or barred. */
function isDoubtful(code: number): boolean {
  return code === 400 || code === 403 || code >= 500;
}

/** Gives undefined once half of the time until `deadline` has gone. */
function withinHalfTime<T>(work: Promise<T>, deadline: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(0, Math.round((deadline - runningTime()) / 2)), undefined);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Gives `first` half of the time to itself, and then takes whichever answer comes sooner. */
async function unlessSilent<T>(first: Promise<T>, deadline: number, askAgain: AskAgain<T>): Promise<T> {
  const prompt = await withinHalfTime(first, deadline);
  if (prompt) return prompt;
  const second = askAgain().catch(() => undefined);
  return Promise.race([first, second.then((other) => other ?? first)]);
}

/** `first` is the exchange over HTTP/1.1, which is under way. `overHttp2` is called once at most. */
export async function withSecondOpinion<T extends { answer: Answer }>(
  request: Message,
  deadline: number,
  first: Promise<T>,
  overHttp2: AskAgain<T>,
): Promise<T> {
  // Only HTTP/1.1 can switch to another protocol.
  if (request.headers.upgrade) return first;
  let second: Promise<T | undefined> | undefined;
  const askAgain: AskAgain<T> = () => {
    second ??= overHttp2();
    return second;
  };

  let exchange: T;
  try {
    exchange = await (isRepeatable(request) ? unlessSilent(first, deadline, askAgain) : first);
  } catch (error) {
    const mayRepeat = isRepeatable(request) || error instanceof NotHttp1;
    // In TLS 1.3 a client certificate is refused only now, and would be over HTTP/2 as well.
    if (!mayRepeat || networkFailure(error).kind === "tls") throw error;
    const other = await askAgain();
    if (!other) throw error;
    return other;
  }

  const { code } = exchange.answer;
  if (WRONG_PROTOCOL_CODES.includes(code)) return (await askAgain()) ?? exchange;
  if (!isRepeatable(request) || !isDoubtful(code)) return exchange;
  // The code may be the very one that is expected, so a failure of the second request must not replace it.
  const other = await withinHalfTime(askAgain(), deadline).catch(() => undefined);
  return other ?? exchange;
}
