import { connect, type Socket } from "node:net";
import { type TestPlugin, testPlugin, testVerdict, unanswered, withSlow } from "../../model/test.js";
import { ADDRESS, addressOf, probe } from "./socket.js";

export const tcp: TestPlugin = testPlugin({ runsCommands: false }, ADDRESS, (data) => {
  const address = addressOf(data);
  return {
    url: data.url,
    async run(context) {
      context.log("REQUEST", `TCP ${address.host}:${address.port}`);
      try {
        const open = (): Socket => connect(address);
        const [remote, ms] = await probe(context, open, "connect", (socket) => socket.remoteAddress);
        const result = { address: remote, port: address.port, ms };
        return withSlow(testVerdict("online", "ok", `Port ${address.port} answers`, result), ms, data.slow);
      } catch (error) {
        return unanswered(error);
      }
    },
  };
});
