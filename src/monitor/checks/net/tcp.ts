import { connect } from "node:net";
import { type TestPlugin, testPlugin, testVerdict, unanswered, withSlow } from "../../model/test.js";
import { ADDRESS, addressOf, probe } from "./socket.js";

export const tcp: TestPlugin = testPlugin({ runsCommands: false }, ADDRESS, (data) => {
  const address = addressOf(data);
  return {
    url: data.url,
    run(context) {
      context.log("REQUEST", `TCP ${address.host}:${address.port}`);
      return probe(
        context,
        () => connect(address),
        "connect",
        (socket) => socket.remoteAddress,
      ).then(
        ([remote, ms]) =>
          withSlow(
            testVerdict("online", "ok", `Port ${address.port} answers`, { address: remote, port: address.port, ms }),
            ms,
            data.slow,
          ),
        unanswered,
      );
    },
  };
});
