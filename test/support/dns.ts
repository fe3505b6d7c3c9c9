/** A DNS server on loopback, and the means to make the code under test ask only that. */
import dns2 from "dns2";

/** A record's addresses, or how the server fails to give them. */
type Answer = string[] | "hang" | "servfail";

/** A name that is not listed does not exist, unless it starts with `hung`. */
export type Zone = Record<string, { A?: Answer; AAAA?: Answer }>;

export interface NameServer {
  /** With its port. */
  address: string;
  /** The names of the A queries, in order. */
  asked: string[];
  close(): void;
}

const SERVFAIL = 2;
const NXDOMAIN = 3;

export async function startNameServer(zone: Zone, port = 0): Promise<NameServer> {
  const asked: string[] = [];
  const server = dns2.createUDPServer((request, send) => {
    const [question] = request.questions;
    if (!question) return;
    const name = question.name.toLowerCase();
    const type = question.type === dns2.Packet.TYPE.A ? "A" : "AAAA";
    if (type === "A") asked.push(name);
    const answer = zone[name]?.[type] ?? [];
    if (answer === "hang" || name.startsWith("hung")) return;
    const response = dns2.Packet.createResponseFromRequest(request);
    if (answer === "servfail") response.header.rcode = SERVFAIL;
    else if (zone[name])
      response.answers.push(...answer.map((address) => new dns2.Packet.Resource({ ...question, ttl: 0, address })));
    else response.header.rcode = NXDOMAIN;
    send(response);
  });
  await server.listen(port, "127.0.0.1");
  return { address: `127.0.0.1:${server.address().port}`, asked, close: () => server.close() };
}
